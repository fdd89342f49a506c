// The modules behind Tame, Unmask and Freeze: every instruction set, their curves, and failed allocations.

#include "dsp/effects/dynamics/dynamics.h"
#include "dsp/effects/freeze/freeze.h"
#include "dsp/stream/curve.h"
#include "tests/support/isas.h"
#include "tests/support/random.h"
#include "tests/support/runner.h"
#include "tests/unit/support/failing_alloc.h"

#include <math.h>

#define RATE 12000.0
#define TONE_HZ 1000.0
#define TONE_DB (-20.0)
#define NOISE_RMS 0.01

enum { FRAMES = 12000, CHANNELS = 2, FREEZE = TWIDDLE_DYNAMICS_UNMASK + 1, EFFECTS };

typedef struct {
  float out[CHANNELS][FRAMES];
  float gain[TWIDDLE_CURVE_POINTS];
  float level[TWIDDLE_CURVE_POINTS];
} Result;

/// Runs on a tone in noise. For Unmask the tone is in the sidechain.
static void run_effect(int effect, Result* result) {
  static float in[2 * CHANNELS][FRAMES];
  Random random = {1};
  for (int c = 0; c < 2 * CHANNELS; ++c) {
    random_fill_gaussian(&random, in[c], FRAMES, NOISE_RMS);
    for (int n = 0; n < FRAMES && (effect != TWIDDLE_DYNAMICS_UNMASK || c >= CHANNELS); ++n) {
      in[c][n] += (float)(pow(10.0, TONE_DB / 20.0) * sin(2.0 * acos(-1.0) * TONE_HZ * n / RATE + c));
    }
  }
  const float* inputs[] = {in[0], in[1], in[2], in[3]};
  float* outputs[] = {result->out[0], result->out[1]};
  if (effect == FREEZE) {
    TwiddleFreeze* freeze = twiddle_freeze_new(RATE, CHANNELS);
    twiddle_freeze_configure(
        freeze, &(TwiddleFreezeSettings){
                    .fade_in = 0.05f, .fade_out = 1, .held = 1, .blur = 0.1f, .size = 2048, .freeze = true});
    ck_assert(!twiddle_freeze_curve(freeze, result->level));
    twiddle_freeze_run(freeze, inputs, outputs, FRAMES);
    ck_assert(twiddle_freeze_curve(freeze, result->level));
    twiddle_freeze_free(freeze);
    return;
  }
  const TwiddleDynamicsSettings settings = {.depth = 1,
                                            .sharpness = 0.7f,
                                            .attack = 0.01f,
                                            .release = 0.1f,
                                            .low = 500,
                                            .high = 2000,
                                            .max_cut = 9,
                                            .link = 0.5f,
                                            .size = 2048};
  TwiddleDynamics* dynamics = twiddle_dynamics_new((TwiddleDynamicsKind)effect, RATE, CHANNELS);
  twiddle_dynamics_configure(dynamics, &settings);
  twiddle_dynamics_run(dynamics, inputs, outputs, FRAMES);
  ck_assert(twiddle_dynamics_gain_curve(dynamics, result->gain));
  ck_assert(twiddle_dynamics_side_curve(dynamics, result->level) == (effect == TWIDDLE_DYNAMICS_UNMASK));
  twiddle_dynamics_free(dynamics);
}

START_TEST(every_instruction_set_gives_the_same_sound) {
  static Result plain;
  static Result result;
  isas_use(0);
  run_effect(_i, &plain);
  for (int isa = 1; isa < isas_count(); ++isa) {
    const char* name = isas_use(isa);
    run_effect(_i, &result);
    float error = 0.0f;
    for (int n = 0; n < FRAMES; ++n) {
      error += fabsf(result.out[0][n] - plain.out[0][n]) + fabsf(result.out[1][n] - plain.out[1][n]);
    }
    ck_assert_msg(error / FRAMES < 1e-6f, "%s is off by %g", name, (double)error / FRAMES);
  }
  isas_use_best();
}
END_TEST

static float at(const float* curve, double hertz) {
  return curve[lround(twiddle_curve_point(hertz))];
}

START_TEST(curves_show_cuts_and_levels) {
  static Result result;
  run_effect(_i, &result);
  if (_i != FREEZE) {
    ck_assert_float_eq_tol(at(result.gain, TONE_HZ), -9.0f, 0.1f);
    ck_assert_float_eq(at(result.gain, 4.0 * TONE_HZ), 0.0f);
  }
  if (_i != TWIDDLE_DYNAMICS_TAME) {
    const double noise_db = 10.0 * log10(4.0 * NOISE_RMS * NOISE_RMS * TWIDDLE_CURVE_BANDWIDTH_HZ / RATE);
    ck_assert_double_eq_tol(at(result.level, 4.0 * TONE_HZ), noise_db, 2.5);
    ck_assert_float_eq(at(result.level, RATE), TWIDDLE_CURVE_FLOOR_DB);
  }
  if (_i == FREEZE) {
    ck_assert_double_eq_tol(at(result.level, TONE_HZ), TONE_DB, 0.2);
    for (size_t p = (size_t)twiddle_curve_point(TONE_HZ / 4); p < (size_t)twiddle_curve_point(4 * TONE_HZ);
         ++p) {
      ck_assert_float_ge(result.level[p], at(result.level, 4.0 * TONE_HZ) - 6.0f); // No hole beside the tone
    }
  }
}
END_TEST

static void* make_dynamics(const void* argument) {
  (void)argument;
  return twiddle_dynamics_new(TWIDDLE_DYNAMICS_UNMASK, RATE / 2, CHANNELS);
}

static void free_dynamics(void* dynamics) {
  twiddle_dynamics_free(dynamics);
}

static void* make_freeze(const void* argument) {
  (void)argument;
  return twiddle_freeze_new(RATE / 2, CHANNELS);
}

static void free_freeze(void* freeze) {
  twiddle_freeze_free(freeze);
}

START_TEST(a_failed_allocation_leaks_nothing) {
  failing_alloc_check(make_dynamics, free_dynamics, NULL);
  failing_alloc_check(make_freeze, free_freeze, NULL);
}
END_TEST

int main(void) {
  Suite* suite = suite_create("spectral");
  TCase* tests = add_case(suite, "modules");
  tcase_add_loop_test(tests, every_instruction_set_gives_the_same_sound, 0, EFFECTS);
  tcase_add_loop_test(tests, curves_show_cuts_and_levels, 0, EFFECTS);
  tcase_add_test(tests, a_failed_allocation_leaks_nothing);
  return run_suite(suite);
}
