#include "dsp/effects/freeze/sound.h"

#include "dsp/stream/curve.h"
#include "dsp/stream/sizes.h"

#include <math.h>
#include <string.h>

// The bands are evenly spaced in the logarithm of frequency plus an offset, which widens the lowest.
#define BANDS_PER_OCTAVE 42.0f
#define BAND_OFFSET (0.5f / 255.0f) // So that the last band ends at half the rate

#define FAINTEST_OCTAVE (-60.0f) // Of power: fainter partials are dropped
#define LOUDEST_OCTAVE 40.0f

#define DRAWN_FALL 0.6f // The noise is drawn at least this high, of the band below

enum {
  BISECTIONS = 14,
  DRAWN_REACH = 4, ///< Bands on each side that smooth the drawn noise
};

float twiddle_sound_band_edge(size_t band) {
  return BAND_OFFSET * (exp2f((float)band / BANDS_PER_OCTAVE) - 1.0f);
}

/// In bands, with a fraction.
static float place_of(double cycles_per_sample) {
  return BANDS_PER_OCTAVE * log2f(1.0f + (float)cycles_per_sample / BAND_OFFSET);
}

static size_t band_of(double cycles_per_sample) {
  return twiddle_min_size((size_t)place_of(cycles_per_sample), TWIDDLE_SOUND_BANDS - 1);
}

static float power_of(const TwiddlePartial* partial) {
  TwiddleCovariance sum = {0};
  twiddle_covariance_add_pair(&sum, partial->re, partial->im, 1.0f);
  return sum.left + sum.right;
}

void twiddle_sound_clear(TwiddleSound* sound) {
  memset(sound->noise, 0, sizeof sound->noise);
  sound->count = 0;
}

void twiddle_sound_copy(TwiddleSound* sound, const TwiddleSound* source) {
  memcpy(sound, source, offsetof(TwiddleSound, partials) + source->count * sizeof(TwiddlePartial));
}

void twiddle_sound_resample(TwiddleSound* sound, double ratio) {
  TwiddleCovariance noise[TWIDDLE_SOUND_BANDS] = {0};
  for (size_t from = 0; from < TWIDDLE_SOUND_BANDS; ++from) {
    const float low = place_of(twiddle_sound_band_edge(from) * ratio);
    const float high = place_of(twiddle_sound_band_edge(from + 1) * ratio);
    for (size_t to = (size_t)low; (float)to < high && to < TWIDDLE_SOUND_BANDS; ++to) {
      const float overlap = fminf(high, (float)to + 1.0f) - fmaxf(low, (float)to);
      twiddle_covariance_add(&noise[to], &sound->noise[from], overlap / (high - low));
    }
  }
  memcpy(sound->noise, noise, sizeof noise);

  const size_t count = sound->count;
  sound->count = 0;
  for (size_t p = 0; p < count; ++p) {
    const double step = sound->partials[p].step * ratio;
    if (step < 0.5 * TWIDDLE_TURN) {
      sound->partials[sound->count] = sound->partials[p];
      sound->partials[sound->count++].step = (uint32_t)step;
    }
  }
}

void twiddle_sound_spread(TwiddleSound* sound) {
  for (size_t b = 0; b < TWIDDLE_SOUND_BANDS; ++b) {
    const float power = sound->noise[b].left;
    sound->noise[b] = (TwiddleCovariance){power, power, power, 0.0f};
  }
  for (size_t p = 0; p < sound->count; ++p) {
    sound->partials[p].re[1] = sound->partials[p].re[0];
    sound->partials[p].im[1] = sound->partials[p].im[0];
  }
}

void twiddle_sound_dissolve(const TwiddlePartial* partial, float share, TwiddleCovariance* noise) {
  twiddle_covariance_add_pair(&noise[band_of(partial->step / TWIDDLE_TURN)], partial->re, partial->im,
                              0.5f * share);
}

/// A power that no more than TWIDDLE_SOUND_PARTIALS exceed.
static float find_threshold(const float* powers, size_t count) {
  float low = FAINTEST_OCTAVE;
  float high = count > TWIDDLE_SOUND_PARTIALS ? LOUDEST_OCTAVE : low;
  for (size_t round = 0; round < BISECTIONS && low < high; ++round) {
    const float middle = 0.5f * (low + high);
    const float threshold = exp2f(middle);
    size_t above = 0;
    for (size_t p = 0; p < count; ++p) {
      above += powers[p] > threshold;
    }
    *(above > TWIDDLE_SOUND_PARTIALS ? &low : &high) = middle;
  }
  return exp2f(high);
}

void twiddle_sound_prune(TwiddleSound* sound) {
  float powers[2 * TWIDDLE_SOUND_PARTIALS] = {0};
  const size_t count = sound->count;
  for (size_t p = 0; p < count; ++p) {
    powers[p] = power_of(&sound->partials[p]);
  }
  const float threshold = find_threshold(powers, count);
  sound->count = 0;
  for (size_t p = 0; p < count; ++p) {
    if (powers[p] > threshold && sound->count < TWIDDLE_SOUND_PARTIALS) {
      sound->partials[sound->count++] = sound->partials[p];
    } else {
      twiddle_sound_dissolve(&sound->partials[p], 1.0f, sound->noise);
    }
  }
}

static TwiddlePartial scaled(TwiddlePartial partial, float gain) {
  for (size_t c = 0; c < TWIDDLE_SOUND_CHANNELS; ++c) {
    partial.re[c] *= gain;
    partial.im[c] *= gain;
  }
  return partial;
}

void twiddle_sound_mix(TwiddleSound* sound, float gain, const TwiddleSound* other, float other_gain) {
  for (size_t b = 0; b < TWIDDLE_SOUND_BANDS; ++b) {
    TwiddleCovariance sum = {0};
    twiddle_covariance_add(&sum, &sound->noise[b], gain * gain);
    twiddle_covariance_add(&sum, &other->noise[b], other_gain * other_gain);
    sound->noise[b] = sum;
  }
  for (size_t p = 0; p < sound->count; ++p) {
    sound->partials[p] = scaled(sound->partials[p], gain);
  }
  for (size_t p = 0; p < other->count; ++p) {
    sound->partials[sound->count++] = scaled(other->partials[p], other_gain);
  }
}

/// The power of the noise in each cycle per sample, smoothed. Partials leave holes in it, which are bridged.
static void find_densities(const TwiddleSound* sound, float* densities) {
  float powers[TWIDDLE_SOUND_BANDS];
  float widths[TWIDDLE_SOUND_BANDS];
  float edge = 0.0f;
  for (size_t b = 0; b < TWIDDLE_SOUND_BANDS; ++b) {
    const float next = twiddle_sound_band_edge(b + 1);
    powers[b] = sound->noise[b].left + sound->noise[b].right;
    widths[b] = powers[b] > 0.0f ? next - edge : 0.0f;
    edge = next;
  }
  float density = 0.0f;
  for (size_t b = 0; b < TWIDDLE_SOUND_BANDS; ++b) {
    float power = 0.0f;
    float width = 0.0f;
    const size_t end = twiddle_min_size(b + DRAWN_REACH + 1, TWIDDLE_SOUND_BANDS);
    for (size_t n = b - twiddle_min_size(b, DRAWN_REACH); n < end; ++n) {
      const float share = (float)(DRAWN_REACH + 1 - (n > b ? n - b : b - n));
      power += share * powers[n];
      width += share * widths[n];
    }
    // A band that a partial has all but emptied would show as a dip.
    const float fall = density * DRAWN_FALL;
    density = width > 0.0f ? fmaxf(power / width, fall) : density;
    densities[b] = density;
  }
}

void twiddle_sound_draw(const TwiddleSound* sound, double rate, float weight, float* powers) {
  float densities[TWIDDLE_SOUND_BANDS];
  find_densities(sound, densities);
  const float scale =
      weight * (float)(2.0 * TWIDDLE_CURVE_BANDWIDTH_HZ / rate); // A sine reads twice its variance
  const double ratio = twiddle_curve_frequency(1.0) / TWIDDLE_CURVE_LOW_HZ;
  double cycles = TWIDDLE_CURVE_LOW_HZ / rate;
  for (size_t point = 0; point < TWIDDLE_CURVE_POINTS && cycles < 0.5; ++point) {
    const float place = fmaxf(place_of(cycles) - 0.5f, 0.0f);
    const size_t b = twiddle_min_size((size_t)place, TWIDDLE_SOUND_BANDS - 2);
    const float share = fminf(place - (float)b, 1.0f);
    powers[point] += scale * ((1.0f - share) * densities[b] + share * densities[b + 1]);
    cycles *= ratio;
  }
  for (size_t p = 0; p < sound->count; ++p) {
    const double point = twiddle_curve_point(sound->partials[p].step / TWIDDLE_TURN * rate) + 0.5;
    if (point >= 0.0 && point < TWIDDLE_CURVE_POINTS) {
      powers[(size_t)point] += weight * power_of(&sound->partials[p]);
    }
  }
}
