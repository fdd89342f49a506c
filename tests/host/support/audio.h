// Test signals for every audio port of a plugin, and ways to compare what comes out.

#ifndef TWIDDLE_TESTS_AUDIO_H
#define TWIDDLE_TESTS_AUDIO_H

#include <stdbool.h>
#include <stddef.h>

enum { AUDIO_CHANNELS = 4 }; ///< Stereo with a sidechain

typedef struct {
  float* channels[AUDIO_CHANNELS];
  size_t frames;
} Audio;

/// Silence, with every page touched.
Audio audio_new(size_t frames);
void audio_free(Audio* audio);

/// Steady hiss of the same density at any rate. The second channel's is 12 dB below the first's.
Audio audio_hiss(size_t frames, double rate);

/// Something for every effect to work on: that hiss, under notes that differ between the channels.
Audio audio_programme(size_t frames, double rate);

/// A sine that fades in, on all channels.
Audio audio_tone(size_t frames, double rate, double frequency);

/// The channels from a frame on, for host_run().
Audio audio_from(const Audio* audio, size_t frame);

static inline const float* const* audio_inputs(const Audio* audio) {
  return (const float* const*)audio->channels;
}

/// The first frame in which the bits differ, or `a->frames`.
size_t audio_first_difference(const Audio* a, const Audio* b);

bool audio_is_finite(const Audio* audio);

/// The mean power of a channel, in dB.
double audio_level(const Audio* audio, size_t channel);

/// A WAV file of floats.
void audio_write(const Audio* audio, size_t channels, double rate, const char* path);
Audio audio_read(const char* path);

#endif
