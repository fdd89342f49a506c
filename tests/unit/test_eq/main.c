#include "tests/unit/test_eq/common.h"

#include <string.h>

float in[2][FRAMES];
float out[2][FRAMES];

TwiddleEqSettings with_band(TwiddleEqBand band, bool minimum_phase) {
  TwiddleEqSettings settings = {.length = DEFAULT_LENGTH, .minimum_phase = minimum_phase, .bands = {band}};
  for (size_t n = 1; n < TWIDDLE_EQ_BANDS; ++n) {
    settings.bands[n] = TWIDDLE_EQ_NO_BAND;
  }
  return settings;
}

TwiddleEqBand bell(float frequency, float gain, float q) {
  return (TwiddleEqBand){.type = TWIDDLE_EQ_BELL, .frequency = frequency, .gain = gain, .q = q};
}

TwiddleEqBand pass(TwiddleEqType type, float frequency, float slope) {
  return (TwiddleEqBand){.type = type, .frequency = frequency, .q = flat_q, .slope = slope};
}

TwiddleEq* new_eq(double rate, size_t channels) {
  TwiddleEq* const eq = twiddle_eq_new(rate, channels);
  ck_assert_ptr_nonnull(eq);
  return eq;
}

void run(TwiddleEq* eq, size_t start, size_t frames) {
  twiddle_eq_run(eq, (const float* const[]){in[0] + start, in[1] + start},
                 (float* const[]){out[0] + start, out[1] + start}, frames);
}

void render(TwiddleEq* eq, const TwiddleEqSettings* settings, size_t frames) {
  twiddle_eq_reset(eq);
  twiddle_eq_set(eq, settings);
  run(eq, 0, frames);
}

void set_impulse(float left, float right) {
  memset(in, 0, sizeof in);
  in[0][0] = left;
  in[1][0] = right;
}

void set_sine(double frequency) {
  for (size_t n = 0; n < FRAMES; ++n) {
    in[0][n] = in[1][n] = (float)(0.5 * sin(two_pi * frequency * (double)n / RATE));
  }
}

double band_db(TwiddleEqBand band, double frequency) {
  return 20.0 * log10(twiddle_eq_band_magnitude(&band, frequency));
}

int main(void) {
  Suite* const suite = suite_create("eq");
  add_band_tests(suite);
  add_survey_tests(suite);
  add_correction_tests(suite);
  return run_suite(suite);
}
