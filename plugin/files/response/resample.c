// A resampled impulse rings before its own time. If it stands at the very start of the file, cutting that
// ringing off would change the gain by decibels, and keeping it would delay the sound. Such a file goes
// through a minimum-phase filter instead, which rings only afterwards and is a few samples late.

#include "plugin/files/response/resample.h"

#include <soxr.h>

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
  RING_SAMPLES = 256,    ///< More than the filter rings for, at the lower rate
  MOST_IN_ONE_STEP = 16, ///< Going up by much more, libsoxr's minimum-phase filter is half a decibel off
  FIRST_STEP = 4,
};

// The edges lie evenly about the lower Nyquist frequency. That halves the ringing, and what it lets alias
// or mirror stays above the pass band.
static const double pass_edge = 0.91;
static const double stop_edge = 1.089;

/// The most that dropping an end may change the gain, as a share of its mean.
static const double tolerance = 0.002;

static unsigned long greatest_divisor(unsigned long a, unsigned long b) {
  return b ? greatest_divisor(b, a % b) : a;
}

// Silence for each end. Between whole rates it lasts whole samples at both, so that nothing shifts.
static size_t padding(double from, double to) {
  const double period = from / (double)greatest_divisor((unsigned long)from, (unsigned long)lround(to));
  return (size_t)(period * ceil(RING_SAMPLES * from / fmin(from, to) / period));
}

static bool convert(const Sound* from, Sound* to, size_t pad, unsigned long phase) {
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; // libsoxr sets up shared tables without one
  soxr_quality_spec_t quality = soxr_quality_spec(SOXR_HQ | phase, SOXR_ROLLOFF_NONE);
  quality.passband_end = pass_edge;
  quality.stopband_begin = stop_edge;
  soxr_io_spec_t format = soxr_io_spec(SOXR_FLOAT32_I, SOXR_FLOAT32_I);
  format.scale = from->rate / to->rate; // Twice as many taps must each be half as high
  const size_t padded_frames = from->frames + 2 * pad;
  float* const padded = calloc(padded_frames, sizeof(float));
  bool ok = padded;
  for (size_t c = 0; ok && c < from->channel_count; ++c) {
    memcpy(padded + pad, from->channels[c], from->frames * sizeof(float));
    pthread_mutex_lock(&lock);
    ok = !soxr_oneshot(from->rate, to->rate, 1, padded, padded_frames, NULL, to->channels[c], to->frames,
                       NULL, &format, &quality, NULL);
    pthread_mutex_unlock(&lock);
  }
  free(padded);
  return ok;
}

static double mean_gain(const Sound* sound) {
  double energy = 0.0;
  for (size_t c = 0; c < sound->channel_count; ++c) {
    for (size_t n = 0; n < sound->frames; ++n) {
      energy += (double)sound->channels[c][n] * sound->channels[c][n];
    }
  }
  return sqrt(energy / (double)sound->channel_count);
}

// How many samples at one end, `most` at the most, together stay within `limit` in every channel.
static size_t count_negligible(const Sound* sound, bool at_end, size_t most, double limit) {
  for (size_t c = 0; c < sound->channel_count; ++c) {
    double sum = 0.0;
    for (size_t n = 0; n < most; ++n) {
      sum += fabsf(sound->channels[c][at_end ? sound->frames - 1 - n : n]);
      most = sum > limit ? n : most;
    }
  }
  return most;
}

static bool resample_once(Sound* sound, double rate) {
  const double ratio = rate / sound->rate;
  const size_t pad = padding(sound->rate, rate);
  const size_t margin = (size_t)lround((double)pad * ratio);
  Sound result = {
      rate, (size_t)ceil((double)sound->frames * ratio) + 2 * margin, sound->channel_count, {NULL}};
  bool ok = true;
  for (size_t c = 0; ok && c < result.channel_count; ++c) {
    result.channels[c] = calloc(result.frames, sizeof(float));
    ok = result.channels[c];
  }
  ok = ok && convert(sound, &result, pad, SOXR_LINEAR_PHASE);
  const double limit = ok ? tolerance * mean_gain(&result) * sqrt(fmax(ratio, 1.0)) : 0.0;
  if (ok && count_negligible(&result, false, margin, limit) < margin) {
    ok = convert(sound, &result, pad, SOXR_MINIMUM_PHASE);
  }
  if (!ok) {
    sound_free(&result);
    return false;
  }
  const size_t start = count_negligible(&result, false, margin, limit);
  result.frames -= start + count_negligible(&result, true, margin, limit);
  for (size_t c = 0; c < result.channel_count; ++c) {
    memmove(result.channels[c], result.channels[c] + start, result.frames * sizeof(float));
  }
  sound_free(sound);
  *sound = result;
  return true;
}

bool sound_resample(Sound* sound, double rate) {
  while (rate > MOST_IN_ONE_STEP * sound->rate) {
    if (!resample_once(sound, sound->rate * FIRST_STEP)) {
      return false;
    }
  }
  return sound->rate == rate || resample_once(sound, rate);
}
