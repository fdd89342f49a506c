#include "tests/host/support/fixture.h"
#include "tests/support/random.h"
#include "tests/support/runner.h"

#include <math.h>

enum { RATE = 44100, FRAMES = RATE };

START_TEST(audio_passes_bit_for_bit_and_the_ports_name_the_strongest_tone) {
  static float in[2][FRAMES];
  static float out[2][FRAMES];
  Random random = {1};
  random_fill_gaussian(&random, in[0], FRAMES, 0.01);
  for (size_t n = 0; n < FRAMES; ++n) {
    const double turns = 2.0 * M_PI * (double)n / RATE;
    in[1][n] = (float)(0.5 * sin(1234.5 * turns) + 0.25 * sin(100.0 * turns));
  }
  HostInstance* instance = fixture_instance("analyser-stereo", RATE);
  fixture_set(instance, "window", (float)_i);
  fixture_set(instance, "slope", 6.0f);
  fixture_run(instance, (const float*[]){in[0], in[1]}, (float*[]){out[0], out[1]}, FRAMES);
  ck_assert_mem_eq(out, in, sizeof(in));
  ck_assert_uint_eq(host_latency(instance), 0);
  ck_assert_float_eq_tol(host_get(instance, "peak_freq"), 1234.5f, 0.1f);
  ck_assert_float_eq_tol(host_get(instance, "peak_level"), -6.02f, 0.1f);
  ck_assert_ptr_null(host_control(instance, "mix"));
  host_instance_free(instance);
}
END_TEST

int main(void) {
  Suite* suite = suite_create("analyser plugin");
  tcase_add_loop_test(add_case(suite, "ports"),
                      audio_passes_bit_for_bit_and_the_ports_name_the_strongest_tone, 0, 4);
  return run_suite(suite);
}
