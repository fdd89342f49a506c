// libebur128 weights the sound and gives the loudness of each 100 ms. Its own gating would sum every sample
// four times, for a third of the meter's cost, so the blocks of ITU-R BS.1770 are made from those steps.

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
  STEP_MS = 100,
  STEPS_IN_A_BLOCK = 4,
  ABSOLUTE_GATE_LUFS = -70,
  RELATIVE_GATE_LU = -10,
  BINS_IN_A_LU = 20,
  BINS = 100 * BINS_IN_A_LU, ///< Up from the absolute gate
};

struct Meter {
  ebur128_state* loudness;
  size_t channels;
  size_t window; ///< In samples
  size_t filled;
  double energy;
  float peak;
  int64_t windows[LEVEL_STEPS];

  size_t step; ///< In frames
  size_t step_filled;
  size_t steps;
  double step_powers[STEPS_IN_A_BLOCK];
  int64_t blocks[BINS];
  double block_powers[BINS]; ///< Their sum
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
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; // libebur128 sets shared constants without one
  pthread_mutex_lock(&lock);
  meter->loudness = ebur128_init((unsigned)channels, (unsigned long)rate, EBUR128_MODE_M);
  pthread_mutex_unlock(&lock);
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
  meter->step = ((size_t)rate * STEP_MS + 999) / 1000;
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

static size_t bin_of(double loudness) {
  return (size_t)fmin(fmax((loudness - ABSOLUTE_GATE_LUFS) * BINS_IN_A_LU, 0), BINS - 1);
}

static void end_step(Meter* meter) {
  double loudness = -INFINITY;
  ebur128_loudness_window(meter->loudness, STEP_MS, &loudness);
  meter->step_powers[meter->steps++ % STEPS_IN_A_BLOCK] = pow(10, loudness / 10);
  double power = 0;
  for (size_t i = 0; i < STEPS_IN_A_BLOCK; ++i) {
    power += meter->step_powers[i] / STEPS_IN_A_BLOCK;
  }
  loudness = 10 * log10(power);
  if (meter->steps >= STEPS_IN_A_BLOCK && loudness > ABSOLUTE_GATE_LUFS) {
    ++meter->blocks[bin_of(loudness)];
    meter->block_powers[bin_of(loudness)] += power;
  }
}

static bool weigh(Meter* meter, const float* samples, size_t frames) {
  for (size_t at = 0, count = 0; at < frames; at += count) {
    count = meter->step - meter->step_filled < frames - at ? meter->step - meter->step_filled : frames - at;
    if (ebur128_add_frames_float(meter->loudness, samples + at * meter->channels, count) != EBUR128_SUCCESS) {
      return false;
    }
    meter->step_filled += count;
    if (meter->step_filled == meter->step) {
      meter->step_filled = 0;
      end_step(meter);
    }
  }
  return true;
}

static double mean_above(const Meter* meter, double gate) {
  double power = 0;
  int64_t count = 0;
  for (size_t bin = bin_of(gate); bin < BINS; ++bin) {
    power += meter->block_powers[bin];
    count += meter->blocks[bin];
  }
  return count > 0 ? 10 * log10(power / (double)count) : -INFINITY;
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
  return weigh(meter, samples, frames) || HOST_FAIL(error, HOST_OUT_OF_MEMORY);
}

Levels meter_levels(const Meter* meter) {
  const double gate = mean_above(meter, ABSOLUTE_GATE_LUFS) + RELATIVE_GATE_LU;
  Levels levels = {mean_above(meter, gate), -INFINITY, meter->peak, 0};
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
