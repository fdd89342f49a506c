#include "tools/cli/flow/meter.h"

#include <ebur128.h>

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

enum {
  WINDOWS_IN_A_SECOND = 20, ///< Short enough to fit between words
  STEPS_IN_A_DB = 4,
  LEVEL_STEPS =
      160 * STEPS_IN_A_DB, ///< Down from full scale. Below them is digital silence, which is no noise.
  QUIET_SHARE = 10,
  LANES = 8,
};

/// libebur128 fills in shared tables whenever it starts a meter, and others read them as they run.
static pthread_rwlock_t tables = PTHREAD_RWLOCK_INITIALIZER;

struct Meter {
  ebur128_state* loudness;
  size_t channels;
  size_t window; ///< In samples
  size_t filled;
  double energy;
  float peak;
  int64_t windows[LEVEL_STEPS];
};

/// ITU-R BS.1770 leaves out the subwoofer, and gives 1.5 dB more to the speakers beside the listener.
static int weight_of(uint32_t bit, uint32_t mask) {
  const bool is_beside = bit & (mask & SPEAKERS_SIDE ? SPEAKERS_SIDE : SPEAKERS_REAR);
  return bit == SPEAKER_BASS ? EBUR128_UNUSED : is_beside ? EBUR128_LEFT_SURROUND : EBUR128_CENTER;
}

Meter* meter_new(int rate, size_t channels, const Speakers* speakers) {
  Meter* meter = calloc(1, sizeof *meter);
  if (!meter) {
    return NULL;
  }
  pthread_rwlock_wrlock(&tables);
  meter->loudness =
      ebur128_init((unsigned)channels, (unsigned long)rate, EBUR128_MODE_I | EBUR128_MODE_HISTOGRAM);
  pthread_rwlock_unlock(&tables);
  if (!meter->loudness) {
    free(meter);
    return NULL;
  }
  const uint32_t mask = channels > 2 ? speakers_mask(speakers, channels) : 0;
  for (size_t channel = 0; channel < channels; ++channel) {
    ebur128_set_channel(meter->loudness, (unsigned)channel,
                        weight_of(mask & speakers_bit(speakers, channel), mask));
  }
  meter->channels = channels;
  meter->window = (size_t)(rate / WINDOWS_IN_A_SECOND + 1) * channels;
  return meter;
}

void meter_free(Meter* meter) {
  if (meter) {
    ebur128_destroy(&meter->loudness);
    free(meter);
  }
}

static void add_energy(Meter* meter, const float* samples, size_t count) {
  float sums[LANES] = {0};
  float highest[LANES] = {0};
  size_t at = 0;
  for (; at + LANES <= count; at += LANES) {
    for (size_t i = 0; i < LANES; ++i) {
      const float square = samples[at + i] * samples[at + i];
      sums[i] += square;
      highest[i] = square > highest[i] ? square : highest[i];
    }
  }
  for (size_t i = 0; i < LANES; ++i) {
    const float rest = at + i < count ? samples[at + i] : 0;
    meter->energy += sums[i] + rest * rest;
    meter->peak = fmaxf(meter->peak, fmaxf(sqrtf(highest[i]), fabsf(rest)));
  }
}

bool meter_feed(void* context, const float* samples, size_t frames, HostError* error) {
  Meter* meter = context;
  for (size_t at = 0, count = 0; at < frames * meter->channels; at += count) {
    const size_t left = frames * meter->channels - at;
    count = meter->window - meter->filled < left ? meter->window - meter->filled : left;
    add_energy(meter, samples + at, count);
    meter->filled += count;
    if (meter->filled == meter->window) {
      const double step = fmax(0, -10 * STEPS_IN_A_DB * log10(meter->energy / (double)meter->window));
      if (step < LEVEL_STEPS) {
        ++meter->windows[(size_t)step];
      }
      meter->energy = 0;
      meter->filled = 0;
    }
  }
  pthread_rwlock_rdlock(&tables);
  const int status = ebur128_add_frames_float(meter->loudness, samples, frames);
  pthread_rwlock_unlock(&tables);
  return status == EBUR128_SUCCESS || HOST_FAIL(error, HOST_OUT_OF_MEMORY);
}

Levels meter_levels(const Meter* meter) {
  Levels levels = {-INFINITY, -INFINITY, meter->peak};
  pthread_rwlock_rdlock(&tables);
  ebur128_loudness_global(meter->loudness, &levels.loudness);
  pthread_rwlock_unlock(&tables);
  int64_t total = 0;
  for (size_t step = 0; step < LEVEL_STEPS; ++step) {
    total += meter->windows[step];
  }
  int64_t quieter = 0;
  for (size_t step = LEVEL_STEPS; total > 0 && quieter * QUIET_SHARE < total;) {
    quieter += meter->windows[--step];
    levels.noise = -((double)step + 0.5) / STEPS_IN_A_DB;
  }
  return levels;
}
