// Real talk and music in noise at 48 kHz, edited as people edit them, and what a plugin makes of it.

#ifndef TWIDDLE_TESTS_RECORDING_H
#define TWIDDLE_TESTS_RECORDING_H

#include "tests/host/support/fixture.h"

enum { RECORDING_RATE = 48000, RECORDING_PHRASES = 8 };

#define RECORDING_TURN 2.0 // Seconds of a pause and the phrase after it

typedef struct {
  size_t frames;
  float* clean;
  float* noisy; ///< With the clean sound in it
  float* out;
} Recording;

/// Silence.
Recording recording_new(double seconds);
void recording_free(Recording* recording);

static inline size_t recording_frame(double seconds) {
  return (size_t)(seconds * RECORDING_RATE);
}

/// One of ALSA's spoken phrases, from its first loud sample on. Its RMS is about 0.08.
void recording_add_phrase(Recording* recording, double start, size_t phrase);

/// Turns from `start` to the end, each a pause of 0.7 s and then a phrase.
void recording_add_talk(Recording* recording, double start, size_t first_phrase);

/// One of Sonic Pi's samples, looped at the RMS 0.05, as sound or as noise times `gain`.
void recording_add_sample(Recording* recording, double start, double end, const char* name,
                          double noise_gain);

/// Noise that falls by 6 dB an octave above `corner` hertz, on a hiss 30 dB weaker.
void recording_add_noise(Recording* recording, double start, double end, double rms, double corner,
                         unsigned seed);

/// Multiplies sound and noise by a gain that goes from `from` to `to` as the cube of time.
void recording_scale(Recording* recording, double start, double end, double from, double to);

/// Through a new mono instance, with one control set unless `symbol` is NULL.
void recording_render(Recording* recording, const char* plugin, const char* symbol, float value);

/// The dB by which the middle of the pauses of recording_add_talk(0) has fallen, from the turn at `start` on.
double recording_removed(const Recording* recording, double start);

/// The dB by which the error has fallen.
double recording_gained(const Recording* recording, double start, double end);

/// The gain in dB of the clean sound within the output.
double recording_kept(const Recording* recording, double start, double end);

#endif
