#include "tests/host/support/audio.h"

#include "dsp/simd/memory.h"
#include "tests/support/random.h"

#include <check.h>
#include <sndfile.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TURN 6.283185307179586
#define HISS_RATE 48000.0
#define HISS_PEAK 0.02
#define QUIET_CHANNEL 0.25
#define NOTE_PEAK 0.3
#define NOTE_SECONDS 0.11
#define NOTE_DECAY_SECONDS 0.03
#define LOWEST_NOTE_HZ 200.0
#define HIGHEST_NOTE_HZ 3500.0
#define TONE_PEAK 0.25
#define TONE_FADE_SECONDS 0.05

Audio audio_new(size_t frames) {
  Audio audio = {.frames = frames};
  for (size_t c = 0; c < AUDIO_CHANNELS; ++c) {
    audio.channels[c] = twiddle_alloc(frames, sizeof(float));
    ck_assert_ptr_nonnull(audio.channels[c]);
  }
  return audio;
}

void audio_free(Audio* audio) {
  for (size_t c = 0; c < AUDIO_CHANNELS; ++c) {
    free(audio->channels[c]);
  }
}

Audio audio_hiss(size_t frames, double rate) {
  Audio audio = audio_new(frames);
  for (size_t c = 0; c < AUDIO_CHANNELS; ++c) {
    Random random = {c + 1};
    const double peak = HISS_PEAK * sqrt(rate / HISS_RATE) * (c == 1 ? QUIET_CHANNEL : 1.0);
    random_fill_uniform(&random, audio.channels[c], frames, peak);
  }
  return audio;
}

Audio audio_programme(size_t frames, double rate) {
  Audio audio = audio_hiss(frames, rate);
  const size_t note_length = (size_t)(NOTE_SECONDS * rate);
  const double decay = exp(-1.0 / (NOTE_DECAY_SECONDS * rate));
  for (size_t c = 0; c < AUDIO_CHANNELS; ++c) {
    Random random = {AUDIO_CHANNELS + c + 1};
    for (size_t start = 0; start < frames; start += note_length) {
      const double pitch =
          LOWEST_NOTE_HZ * pow(HIGHEST_NOTE_HZ / LOWEST_NOTE_HZ, random_uniform(&random, 0.0, 1.0));
      const double step = TURN * pitch / rate;
      const double feedback = 2.0 * decay * cos(step);
      double now = 0.0;
      double next = NOTE_PEAK * sin(step);
      for (size_t i = start; i < frames && i < start + note_length; ++i) {
        audio.channels[c][i] += (float)now;
        const double after = feedback * next - decay * decay * now;
        now = next;
        next = after;
      }
    }
  }
  return audio;
}

Audio audio_tone(size_t frames, double rate, double frequency) {
  Audio audio = audio_new(frames);
  for (size_t i = 0; i < frames; ++i) {
    const double time = (double)i / rate;
    const double fade = time < TONE_FADE_SECONDS ? pow(sin(TURN / 4 * time / TONE_FADE_SECONDS), 2.0) : 1.0;
    const float sample = (float)(TONE_PEAK * fade * sin(TURN * frequency * time));
    for (size_t c = 0; c < AUDIO_CHANNELS; ++c) {
      audio.channels[c][i] = sample;
    }
  }
  return audio;
}

Audio audio_from(const Audio* audio, size_t frame) {
  Audio rest = {.frames = audio->frames - frame};
  for (size_t c = 0; c < AUDIO_CHANNELS; ++c) {
    rest.channels[c] = audio->channels[c] + frame;
  }
  return rest;
}

size_t audio_first_difference(const Audio* a, const Audio* b) {
  size_t first = a->frames;
  for (size_t c = 0; c < AUDIO_CHANNELS; ++c) {
    const unsigned char* left = (const unsigned char*)a->channels[c];
    const unsigned char* right = (const unsigned char*)b->channels[c];
    if (memcmp(left, right, first * sizeof(float)) != 0) {
      size_t byte = 0;
      while (left[byte] == right[byte]) {
        ++byte;
      }
      first = byte / sizeof(float);
    }
  }
  return first;
}

double audio_level(const Audio* audio, size_t channel) {
  double energy = 0.0;
  for (size_t i = 0; i < audio->frames; ++i) {
    energy += (double)audio->channels[channel][i] * audio->channels[channel][i];
  }
  return 10.0 * log10(energy / (double)audio->frames);
}

bool audio_is_finite(const Audio* audio) {
  bool is_finite = true;
  for (size_t c = 0; c < AUDIO_CHANNELS; ++c) {
    is_finite = is_finite && audio_level(audio, c) < INFINITY;
  }
  return is_finite;
}

void audio_write(const Audio* audio, size_t channels, double rate, const char* path) {
  SF_INFO info = {
      .samplerate = (int)rate, .channels = (int)channels, .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
  SNDFILE* file = sf_open(path, SFM_WRITE, &info);
  ck_assert_msg(file, "%s: %s", path, sf_strerror(NULL));
  float* samples = twiddle_alloc(audio->frames * channels, sizeof(float));
  ck_assert_ptr_nonnull(samples);
  for (size_t i = 0; i < audio->frames * channels; ++i) {
    samples[i] = audio->channels[i % channels][i / channels];
  }
  ck_assert_int_eq(sf_writef_float(file, samples, (sf_count_t)audio->frames), (sf_count_t)audio->frames);
  ck_assert_int_eq(sf_close(file), 0);
  free(samples);
}

Audio audio_read(const char* path) {
  SF_INFO info = {0};
  SNDFILE* file = sf_open(path, SFM_READ, &info);
  ck_assert_msg(file, "%s: %s", path, sf_strerror(NULL));
  ck_assert_int_le(info.channels, AUDIO_CHANNELS);
  const size_t channels = (size_t)info.channels;
  Audio audio = audio_new((size_t)info.frames);
  float* samples = twiddle_alloc(audio.frames * channels, sizeof(float));
  ck_assert_ptr_nonnull(samples);
  ck_assert_int_eq(sf_readf_float(file, samples, info.frames), info.frames);
  for (size_t i = 0; i < audio.frames * channels; ++i) {
    audio.channels[i % channels][i / channels] = samples[i];
  }
  sf_close(file);
  free(samples);
  return audio;
}
