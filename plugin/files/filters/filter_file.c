#include "plugin/files/filters/filter_file.h"

#include "plugin/files/filters/script.h"

#include <math.h>
#include <stdlib.h>

static const double most_gain_db = 100.0;
static const double tolerance_db = 0.1;

// The sum is judged after each filter, as a later cut cannot undo an overflow.
static double highest_gain(const TwiddleFilterChain* chain, double frequency) {
  double gain = chain->preamp;
  double highest = gain;
  for (size_t n = 0; n < chain->biquad_count; ++n) {
    gain += twiddle_biquad_decibels(&chain->biquads[n], frequency);
    highest = fmax(highest, gain);
  }
  return highest;
}

// A biquad's gain peaks at an end of the spectrum, or near the natural frequency of its poles.
static double peak_gain(const TwiddleFilterChain* chain) {
  double peak = fmax(highest_gain(chain, 0.0), highest_gain(chain, 0.5));
  for (const TwiddleBiquad* own = chain->biquads; own < chain->biquads + chain->biquad_count; ++own) {
    peak = fmax(peak, highest_gain(chain, acos(-own->a1 / (1.0 + own->a2)) / (2.0 * M_PI)));
  }
  for (const TwiddleGraphicCurve* curve = chain->curves; curve < chain->curves + chain->curve_count;
       ++curve) {
    double boost = 0.0;
    for (size_t n = 0; n < curve->count; ++n) {
      boost = fmax(boost, curve->points[n].gain);
    }
    peak += boost;
  }
  return peak;
}

static TwiddleCorrection* make_correction(const FilterScript* script, size_t channels, Refusal* refusal) {
  for (size_t c = 0; c < channels; ++c) {
    if (peak_gain(&script->chains[c]) > most_gain_db) {
      refuse(refusal, FILE_OUT_OF_RANGE, "its filters together boost by more than %g dB", most_gain_db);
      return NULL;
    }
  }
  TwiddleCorrection* const correction = twiddle_correction_new(script->chains, channels, script->rate);
  if (!correction) {
    refuse_for_memory(refusal);
  } else if (twiddle_correction_error(correction) > tolerance_db) {
    remark(refusal, "the graphic curve is too steep to follow closely: it is off by up to %.1f dB",
           twiddle_correction_error(correction));
  }
  return correction;
}

TwiddleCorrection* filter_file_load(const char* path, double rate, size_t channels, Refusal* refusal) {
  FilterScript* const script = calloc(1, sizeof *script);
  if (!script) {
    refuse_for_memory(refusal);
    return NULL;
  }
  script->rate = rate;
  script->channels = channels;
  TwiddleCorrection* const correction =
      filter_script_read(script, path, refusal) ? make_correction(script, channels, refusal) : NULL;
  filter_script_destroy(script);
  free(script);
  return correction;
}
