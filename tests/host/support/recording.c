#include "tests/host/support/recording.h"

#include "dsp/stream/sizes.h"
#include "tests/host/support/audio.h"
#include "tests/host/support/scratch.h"
#include "tests/support/random.h"

#include <check.h>
#include <math.h>
#include <stdlib.h>

#define PAUSE_SECONDS 0.7

Recording recording_new(double seconds) {
  const size_t frames = recording_frame(seconds);
  float* samples = calloc(3 * frames, sizeof(float));
  ck_assert_ptr_nonnull(samples);
  return (Recording){frames, samples, samples + frames, samples + 2 * frames};
}

void recording_free(Recording* recording) {
  free(recording->clean);
}

void recording_add_phrase(Recording* recording, double start, size_t phrase) {
  static const char* const names[RECORDING_PHRASES] = {"Front_Center", "Rear_Left",   "Side_Right",
                                                       "Front_Left",   "Rear_Center", "Front_Right",
                                                       "Side_Left",    "Rear_Right"};
  Audio words =
      audio_read(text_format("/usr/share/sounds/alsa/%s.wav", names[phrase % RECORDING_PHRASES]).text);
  size_t first = 0;
  while (fabsf(words.channels[0][first]) < 0.04f) {
    ++first;
  }
  const size_t at = recording_frame(start);
  const size_t length =
      twiddle_min_size(words.frames - first, recording_frame(RECORDING_TURN - PAUSE_SECONDS));
  for (size_t n = 0; n < length && at + n < recording->frames; ++n) {
    recording->clean[at + n] += words.channels[0][first + n];
    recording->noisy[at + n] += words.channels[0][first + n];
  }
  audio_free(&words);
}

void recording_add_talk(Recording* recording, double start, size_t first_phrase) {
  for (size_t turn = 0; recording_frame(start + RECORDING_TURN * (double)turn) < recording->frames; ++turn) {
    recording_add_phrase(recording, start + RECORDING_TURN * (double)turn + PAUSE_SECONDS,
                         first_phrase + turn);
  }
}

void recording_add_sample(Recording* recording, double start, double end, const char* name,
                          double noise_gain) {
  Audio sample = audio_read(text_format("/usr/share/sonic-pi/samples/%s.flac", name).text);
  const double gain =
      0.05 * pow(10.0, -audio_level(&sample, 0) / 20.0) * (noise_gain > 0.0 ? noise_gain : 1.0);
  for (size_t n = recording_frame(start), i = 0; n < recording_frame(end); ++n, ++i) {
    const float value = (float)gain * sample.channels[0][i % sample.frames];
    recording->noisy[n] += value;
    recording->clean[n] += noise_gain > 0.0 ? 0.0f : value;
  }
  audio_free(&sample);
}

void recording_add_noise(Recording* recording, double start, double end, double rms, double corner,
                         unsigned seed) {
  Random random = {seed};
  const double pole = exp(-2.0 * M_PI * corner / RECORDING_RATE);
  const double drive = sqrt(1.0 - pole * pole);
  double low = 0.0;
  for (size_t n = recording_frame(start); n < recording_frame(end); ++n) {
    const double white = random_uniform(&random, -sqrt(3.0), sqrt(3.0));
    low = pole * low + drive * white;
    recording->noisy[n] += (float)(rms * (low + 0.03 * white));
  }
}

void recording_scale(Recording* recording, double start, double end, double from, double to) {
  for (size_t n = recording_frame(start); n < recording_frame(end); ++n) {
    const double time = ((double)n / RECORDING_RATE - start) / (end - start);
    const float gain = (float)(from + (to - from) * time * time * time);
    recording->clean[n] *= gain;
    recording->noisy[n] *= gain;
  }
}

void recording_render(Recording* recording, const char* plugin, const char* symbol, float value) {
  HostInstance* instance = fixture_instance(plugin, RECORDING_RATE);
  if (symbol) {
    fixture_set(instance, symbol, value);
  }
  fixture_render(instance, (const float*[]){recording->noisy}, &recording->out, recording->frames);
  host_instance_free(instance);
}

static double product(const float* a, const float* b, double start, double end) {
  double sum = 0.0;
  for (size_t n = recording_frame(start); n < recording_frame(end); ++n) {
    sum += (double)a[n] * b[n];
  }
  return sum;
}

double recording_removed(const Recording* recording, double start) {
  double before = 0.0;
  double after = 0.0;
  for (int turn = 0; recording_frame(start + RECORDING_TURN * turn + PAUSE_SECONDS) < recording->frames;
       ++turn) {
    const double at = start + RECORDING_TURN * turn;
    before += product(recording->noisy, recording->noisy, at + 0.2, at + 0.5);
    after += product(recording->out, recording->out, at + 0.2, at + 0.5);
  }
  return 10.0 * log10(before / after);
}

static double error(const float* clean, const float* other, double start, double end) {
  return product(clean, clean, start, end) - 2.0 * product(clean, other, start, end) +
         product(other, other, start, end);
}

double recording_gained(const Recording* recording, double start, double end) {
  return 10.0 * log10(error(recording->clean, recording->noisy, start, end) /
                      error(recording->clean, recording->out, start, end));
}

double recording_kept(const Recording* recording, double start, double end) {
  return 20.0 * log10(product(recording->clean, recording->out, start, end) /
                      product(recording->clean, recording->clean, start, end));
}
