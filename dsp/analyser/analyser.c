#include "dsp/analyser/analyser.h"

#include "dsp/analyser/spectrum.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/bank.h"
#include "dsp/stream/sizes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FRAMES_PER_SECOND 30.0

enum {
  MAX_CHANNELS = 2,
  MAX_SIZE = 1 << 18, ///< A longer transform would not fit into a short block
  MAX_OVERLAP = 16,
  MAX_SPACING = 64, ///< Samples between the steps of a frame's work, so that a short block gets only one
  MAX_LEAD = MAX_CHANNELS * TWIDDLE_SPECTRUM_STEPS * MAX_SPACING,
};

struct TwiddleAnalyser {
  double rate;
  size_t channels;
  TwiddleRing past[MAX_CHANNELS];
  TwiddleSpectrum* spectrum;
  TwiddleAnalyserSettings settings;
  TwiddleLook look;
  size_t hop;
  size_t step; ///< The next one. Those of the spectrum are followed by one that takes the frame.
  size_t until_step;
  size_t heard;    ///< Samples since the reset, up to the longest frame and its lead
  size_t averaged; ///< Frames in the average so far
  TwiddleReading average;
  float held[TWIDDLE_CURVE_POINTS];
  float peak_frequency;
  float peak_level;
};

static size_t real_size(size_t nominal, double rate) {
  return twiddle_min_size(twiddle_scaled_size(nominal, rate), MAX_SIZE);
}

static size_t spectrum_steps(const TwiddleAnalyser* analyser) {
  return analyser->channels * TWIDDLE_SPECTRUM_STEPS;
}

/// The samples from a frame's last one until it is taken.
static size_t lead(const TwiddleAnalyser* analyser) {
  return spectrum_steps(analyser) * analyser->look.spacing;
}

static void await_frame(TwiddleAnalyser* analyser) {
  analyser->step = 0;
  analyser->until_step = analyser->hop - lead(analyser);
}

TwiddleAnalyser* twiddle_analyser_new(double rate, size_t channels, size_t min_size, size_t max_size) {
  TwiddleAnalyser* analyser = channels <= MAX_CHANNELS ? twiddle_alloc(1, sizeof(TwiddleAnalyser)) : NULL;
  if (!analyser) {
    return NULL;
  }
  analyser->rate = rate;
  analyser->channels = channels;
  analyser->spectrum = twiddle_spectrum_new(rate, real_size(min_size, rate), real_size(max_size, rate));
  bool whole = analyser->spectrum != NULL;
  for (size_t c = 0; whole && c < channels; ++c) {
    whole = twiddle_ring_init(&analyser->past[c], real_size(max_size, rate) + MAX_LEAD);
  }
  if (!whole) {
    twiddle_analyser_free(analyser);
    return NULL;
  }
  twiddle_analyser_reset(analyser);
  return analyser;
}

void twiddle_analyser_free(TwiddleAnalyser* analyser) {
  if (analyser) {
    for (size_t c = 0; c < analyser->channels; ++c) {
      twiddle_ring_destroy(&analyser->past[c]);
    }
    twiddle_spectrum_free(analyser->spectrum);
    free(analyser);
  }
}

void twiddle_analyser_reset(TwiddleAnalyser* analyser) {
  for (size_t c = 0; c < analyser->channels; ++c) {
    twiddle_ring_clear(&analyser->past[c]);
  }
  memset(&analyser->average, 0, sizeof(analyser->average));
  memset(analyser->held, 0, sizeof(analyser->held));
  await_frame(analyser);
  analyser->heard = analyser->averaged = 0;
  analyser->peak_frequency = 0.0f;
  analyser->peak_level = TWIDDLE_CURVE_FLOOR_DB;
}

void twiddle_analyser_configure(TwiddleAnalyser* analyser, const TwiddleAnalyserSettings* settings) {
  const bool reshaped =
      settings->size != analyser->settings.size || settings->window != analyser->settings.window;
  if (reshaped || !settings->hold) {
    memset(analyser->held, 0, sizeof(analyser->held));
  }
  if (reshaped) {
    // Short frames come often enough to miss no sound, and long ones no oftener than they can change.
    const size_t period = (size_t)(analyser->rate / FRAMES_PER_SECOND);
    const size_t size = real_size(settings->size, analyser->rate);
    analyser->hop = twiddle_max_size(twiddle_min_size(period, size / 2), size / MAX_OVERLAP);
    const size_t spacing = twiddle_min_size(analyser->hop / (spectrum_steps(analyser) + 1), MAX_SPACING);
    analyser->look = (TwiddleLook){analyser->past, size, settings->window, spacing};
    await_frame(analyser);
    analyser->averaged = 0;
  }
  analyser->settings = *settings;
}

static void find_strongest(TwiddleAnalyser* analyser) {
  const TwiddleReading* average = &analyser->average;
  size_t best = 0;
  for (size_t slot = 1; slot < TWIDDLE_READING_SLOTS; ++slot) {
    best = average->tone_power[slot] > average->tone_power[best] ? slot : best;
  }
  analyser->peak_level = twiddle_curve_decibels(average->tone_power[best]);
  const bool is_silent = analyser->peak_level <= TWIDDLE_CURVE_FLOOR_DB;
  analyser->peak_frequency = is_silent ? 0.0f : average->tone_moment[best] / average->tone_power[best];
}

static void approach(float* restrict average, const float* restrict now, size_t count, float weight) {
  for (size_t i = 0; i < count; ++i) {
    average[i] = (1.0f - weight) * average[i] + weight * now[i];
  }
}

static void take_frame(TwiddleAnalyser* analyser) {
  const TwiddleReading* now = twiddle_spectrum_reading(analyser->spectrum);

  // A frame that reaches back before the stream is shown, but neither averaged nor held. After that the
  // average starts as a plain mean, so that it is right from its first frame.
  const bool is_whole = analyser->heard >= analyser->look.size + lead(analyser);
  const double span = analyser->settings.averaging * analyser->rate;
  const float steady_weight = span > 0.0 ? (float)-expm1(-(double)analyser->hop / span) : 1.0f;
  const float weight = is_whole ? fmaxf(steady_weight, 1.0f / (float)++analyser->averaged) : 1.0f;
  TwiddleReading* average = &analyser->average;
  approach(average->power, now->power, TWIDDLE_CURVE_POINTS, weight);
  approach(average->tone_power, now->tone_power, TWIDDLE_READING_SLOTS, weight);
  approach(average->tone_moment, now->tone_moment, TWIDDLE_READING_SLOTS, weight);
  for (size_t i = 0; analyser->settings.hold && is_whole && i < TWIDDLE_CURVE_POINTS; ++i) {
    analyser->held[i] = now->power[i] > analyser->held[i] ? now->power[i] : analyser->held[i];
  }
  find_strongest(analyser);
}

static void do_step(TwiddleAnalyser* analyser) {
  if (analyser->step < spectrum_steps(analyser)) {
    twiddle_spectrum_step(analyser->spectrum, &analyser->look, analyser->step++);
    analyser->until_step = analyser->look.spacing;
  } else {
    take_frame(analyser);
    await_frame(analyser);
  }
}

void twiddle_analyser_feed(TwiddleAnalyser* analyser, const float* const* in, size_t frames) {
  for (size_t done = 0, count = 0; done < frames; done += count) {
    count = twiddle_min_size(frames - done, analyser->until_step);
    for (size_t c = 0; c < analyser->channels; ++c) {
      twiddle_ring_write(&analyser->past[c], in[c] + done, count);
    }
    analyser->heard = twiddle_min_size(analyser->heard + count, MAX_SIZE + MAX_LEAD);
    analyser->until_step -= count;
    while (!analyser->until_step) {
      do_step(analyser);
    }
  }
}

static void to_decibels(const float* powers, float* curve) {
  for (size_t i = 0; i < TWIDDLE_CURVE_POINTS; ++i) {
    curve[i] = twiddle_curve_decibels(powers[i]);
  }
}

void twiddle_analyser_levels(const TwiddleAnalyser* analyser, float* curve) {
  to_decibels(analyser->average.power, curve);
}

bool twiddle_analyser_held(const TwiddleAnalyser* analyser, float* curve) {
  if (analyser->settings.hold) {
    to_decibels(analyser->held, curve);
  }
  return analyser->settings.hold;
}

void twiddle_analyser_peak(const TwiddleAnalyser* analyser, float* frequency, float* level) {
  *frequency = analyser->peak_frequency;
  *level = analyser->peak_level;
}
