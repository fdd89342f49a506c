// A held sound: steady partials, and noise in bands. It does not depend on any frame size, and playing it
// does not wear it. All of this is real-time safe.

#ifndef TWIDDLE_FREEZE_SOUND_H
#define TWIDDLE_FREEZE_SOUND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
  TWIDDLE_SOUND_CHANNELS = 2,
  TWIDDLE_SOUND_PARTIALS = 384,
  TWIDDLE_SOUND_BANDS = 336, ///< From 0 to half the rate; a quarter tone wide or less but in the bass
};

#define TWIDDLE_TURN 4294967296.0 ///< Phases are integers that wrap, and so never lose precision

typedef struct {
  uint32_t step;                    ///< Phase per sample
  uint32_t phase;                   ///< At sample 0
  float re[TWIDDLE_SOUND_CHANNELS]; ///< The amplitude and relative phase in each channel
  float im[TWIDDLE_SOUND_CHANNELS];
} TwiddlePartial;

/// The variance of each channel and their covariance, which is the stereo image.
typedef struct {
  float left;
  float right;
  float cross_re;
  float cross_im;
} TwiddleCovariance;

typedef struct {
  TwiddleCovariance noise[TWIDDLE_SOUND_BANDS];
  size_t count;
  TwiddlePartial partials[2 * TWIDDLE_SOUND_PARTIALS]; ///< The second half is used only until a prune
} TwiddleSound;

/// Adds `weight` times the covariance of two channels' complex amplitudes.
static inline void twiddle_covariance_add_pair(TwiddleCovariance* sum, const float* re, const float* im,
                                               float weight) {
  sum->left += weight * (re[0] * re[0] + im[0] * im[0]);
  sum->right += weight * (re[1] * re[1] + im[1] * im[1]);
  sum->cross_re += weight * (re[1] * re[0] + im[1] * im[0]);
  sum->cross_im += weight * (im[1] * re[0] - re[1] * im[0]);
}

static inline void twiddle_covariance_add(TwiddleCovariance* sum, const TwiddleCovariance* term,
                                          float weight) {
  sum->left += weight * term->left;
  sum->right += weight * term->right;
  sum->cross_re += weight * term->cross_re;
  sum->cross_im += weight * term->cross_im;
}

/// Where a band begins, in cycles per sample.
float twiddle_sound_band_edge(size_t band);

void twiddle_sound_clear(TwiddleSound* sound);

void twiddle_sound_copy(TwiddleSound* sound, const TwiddleSound* source);

/// It must be pruned before another partial is added.
static inline bool twiddle_sound_is_full(const TwiddleSound* sound) {
  return sound->count == 2 * TWIDDLE_SOUND_PARTIALS;
}

/// Gives a sound that was captured at another sample rate the same pitches. `ratio` is that rate over the
/// present one. What would lie above half the rate is dropped.
void twiddle_sound_resample(TwiddleSound* sound, double ratio);

/// Copies the left channel to the right.
void twiddle_sound_spread(TwiddleSound* sound);

/// Keeps at most the TWIDDLE_SOUND_PARTIALS strongest partials. The others become noise.
void twiddle_sound_prune(TwiddleSound* sound);

/// Adds `share` of a partial's power to the band of `noise` that it lies in.
void twiddle_sound_dissolve(const TwiddlePartial* partial, float share, TwiddleCovariance* noise);

/// Makes `sound` the sum of itself and `other`, each at a gain. Prune it afterwards.
void twiddle_sound_mix(TwiddleSound* sound, float gain, const TwiddleSound* other, float other_gain);

/// Adds the sound's power, times `weight`, to the points of a level curve that is not yet in decibels.
void twiddle_sound_draw(const TwiddleSound* sound, double rate, float weight, float* powers);

#endif
