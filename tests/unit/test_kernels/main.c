// Checks every module's kernels against plain C, on each instruction set that this CPU has.

#include "tests/support/isas.h"
#include "tests/support/random.h"
#include "tests/support/runner.h"
#include "tests/unit/test_kernels/modules.h"

#include <ftw.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { HARMONICS = 12, OPEN_FOLDERS = 8 };

static float in[2 * CHANNELS][FRAMES];

// Noise, and from a third of the way on a gliding voice, so that whatever adapts has something to follow.
static void make_input(void) {
  Random random = {1};
  for (size_t c = 0; c < 2 * CHANNELS; ++c) {
    random_fill_gaussian(&random, in[c], FRAMES, 0.01);
    for (size_t n = FRAMES / 3; n < FRAMES; ++n) {
      const double seconds = (double)n / RATE;
      const double phase = 2 * M_PI * (140 + 30 * seconds) * seconds;
      for (int harmonic = 1; harmonic <= HARMONICS; ++harmonic) {
        in[c][n] += (float)(0.2 / harmonic * sin(harmonic * phase + (double)c));
      }
    }
  }
}

static const char* run_on(int isa, const Module* module, float out[CHANNELS][FRAMES]) {
  const char* name = isas_use(isa);
  memset(out, 0, CHANNELS * sizeof *out);
  module->run((const float*[]){in[0], in[1], in[2], in[3]}, (float*[]){out[0], out[1]});
  return name;
}

static double relative_distance(const float* got, const float* expected) {
  double error = 0;
  double energy = 0;
  for (size_t n = 0; n < FRAMES; ++n) {
    error += pow((double)got[n] - expected[n], 2);
    energy += pow(expected[n], 2);
  }
  return sqrt(error / energy);
}

START_TEST(every_instruction_set_agrees_with_plain_c) {
  static float plain[CHANNELS][FRAMES];
  static float wide[CHANNELS][FRAMES];
  const Module* module = &MODULES[_i];
  run_on(0, module, plain);
  for (int isa = 1; isa < isas_count(); ++isa) {
    const char* name = run_on(isa, module, wide);
    for (size_t c = 0; c < CHANNELS; ++c) {
      const double distance = relative_distance(wide[c], plain[c]); // NaN for silence, which fails too
      ck_assert_msg(distance <= module->tolerance, "%s on %s, channel %zu: off by %g, but %g is allowed",
                    module->name, name, c, distance, module->tolerance);
    }
  }
  isas_use_best();
}
END_TEST

static size_t kernels_found;

static int check_has_module(const char* path, const struct stat* status, int type) {
  (void)status;
  if (type == FTW_F && strstr(path, "_kernel.c")) {
    bool has_module = false;
    for (size_t i = 0; i < MODULE_COUNT; ++i) {
      has_module |= strncmp(path, MODULES[i].folder, strlen(MODULES[i].folder)) == 0;
    }
    ck_assert_msg(has_module, "%s needs a row in tests/unit/test_kernels/modules.c", path);
    ++kernels_found;
  }
  return 0;
}

START_TEST(every_kernel_belongs_to_a_module) {
  const char* source = getenv("TWIDDLE_SOURCE");
  ck_assert_int_eq(chdir(source ? source : "."), 0);
  ck_assert_int_eq(ftw("dsp", check_has_module, OPEN_FOLDERS), 0);
  ck_assert_uint_gt(kernels_found, 0);
}
END_TEST

int main(void) {
  make_input();
  Suite* suite = suite_create("kernels");
  TCase* tests = add_case(suite, "modules");
  tcase_add_loop_test(tests, every_instruction_set_agrees_with_plain_c, 0, (int)MODULE_COUNT);
  tcase_add_test(tests, every_kernel_belongs_to_a_module);
  return run_suite(suite);
}
