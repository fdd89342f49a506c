// What the tests of the EQ share.

#ifndef TWIDDLE_TESTS_EQ_COMMON_H
#define TWIDDLE_TESTS_EQ_COMMON_H

#include "dsp/effects/eq/eq.h"
#include "tests/support/convolution.h"
#include "tests/support/isas.h"
#include "tests/support/random.h"
#include "tests/support/runner.h"
#include "tests/unit/support/failing_alloc.h"

#include <math.h>

enum { RATE = 48000, DEFAULT_LENGTH = 4096, FRAMES = 65536 };

static const double two_pi = 6.283185307179586477;
static const float flat_q = 0.70710678f;

extern float in[2][FRAMES];
extern float out[2][FRAMES];

TwiddleEqSettings with_band(TwiddleEqBand band, bool minimum_phase);
TwiddleEqBand bell(float frequency, float gain, float q);
TwiddleEqBand pass(TwiddleEqType type, float frequency, float slope);
TwiddleEq* new_eq(double rate, size_t channels);
void run(TwiddleEq* eq, size_t start, size_t frames);
void render(TwiddleEq* eq, const TwiddleEqSettings* settings, size_t frames);
void set_impulse(float left, float right);
void set_sine(double frequency);
double band_db(TwiddleEqBand band, double frequency);

void add_band_tests(Suite* suite);
void add_survey_tests(Suite* suite);
void add_correction_tests(Suite* suite);

#endif
