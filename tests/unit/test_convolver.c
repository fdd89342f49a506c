#include "dsp/convolver/convolver.h"
#include "tests/support/convolution.h"
#include "tests/support/isas.h"
#include "tests/support/random.h"
#include "tests/support/runner.h"
#include "tests/unit/support/failing_alloc.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double error_limit_db = -125.0;

static float* noise(uint64_t seed, size_t count) {
  float* const samples = calloc(count, sizeof(float));
  ck_assert_ptr_nonnull(samples);
  random_fill_uniform(&(Random){seed}, samples, count, 1.0);
  return samples;
}

static TwiddleConvolver* new_mono(const float* taps, size_t length) {
  TwiddleConvolver* const convolver = twiddle_convolver_new(&taps, length, 1, 1);
  ck_assert_ptr_nonnull(convolver);
  return convolver;
}

static void run_mono(TwiddleConvolver* convolver, const float* in, float* out, size_t frames) {
  twiddle_convolver_run(convolver, &in, &out, frames);
}

static double error_db(const float* taps, size_t length, const float* in, size_t frames) {
  TwiddleConvolver* const convolver = new_mono(taps, length);
  float* const out = noise(0, frames);
  run_mono(convolver, in, out, frames);
  const double error = convolution_error_db(taps, length, in, out, frames);
  twiddle_convolver_free(convolver);
  free(out);
  return error;
}

START_TEST(is_exact_at_the_edges_of_its_partitions) {
  static const size_t lengths[] = {1, 2, 63, 64, 65, 128, 129, 3071, 3072, 3073, 6145, 12289, 24577};
  const char* const isa = isas_use(_i);
  for (size_t n = 0; n < sizeof lengths / sizeof *lengths; ++n) {
    const size_t frames = lengths[n] * 5 / 4 + 500;
    float* const taps = noise(n, lengths[n]);
    float* const in = noise(100 + n, frames);
    const double error = error_db(taps, lengths[n], in, frames);
    ck_assert_msg(error < error_limit_db, "%s, %zu taps: %.1f dB", isa, lengths[n], error);
    free(taps);
    free(in);
  }
  isas_use_best();
}
END_TEST

START_TEST(is_exact_with_four_levels) {
  enum { LENGTH = 100000, FRAMES = 130000 };
  float* const taps = noise(1, LENGTH);
  float* const in = noise(2, FRAMES);
  ck_assert_double_lt(error_db(taps, LENGTH, in, FRAMES), error_limit_db);
  free(taps);
  free(in);
}
END_TEST

START_TEST(is_exact_across_gaps_of_silence) {
  enum { LENGTH = 7000, FRAMES = 58000 };
  static const size_t gaps[] = {63, 64, 128, 200, 512, 1024, 1600, 4096, 6500, 7500, 8500, 12000};
  float* const taps = noise(1, LENGTH);
  float* const in = noise(2, FRAMES);
  for (size_t n = 0, at = 0; n < sizeof gaps / sizeof *gaps; at += gaps[n] + 1 + 197 * n, ++n) {
    memset(in + at, 0, gaps[n] * sizeof(float));
  }
  ck_assert_double_lt(error_db(taps, LENGTH, in, FRAMES), error_limit_db);
  free(taps);
  free(in);
}
END_TEST

START_TEST(falls_wholly_silent_after_the_tail) {
  enum { LENGTH = 20000, SOUND = 1000, FRAMES = 40000, END = SOUND + LENGTH * 3 / 2 };
  float* const taps = noise(1, LENGTH);
  float* const audio = noise(2, FRAMES);
  for (size_t n = SOUND; n < FRAMES; ++n) {
    audio[n] *= 0.0f; // Zeros of both signs
  }
  audio[SOUND / 2] = NAN;
  TwiddleConvolver* const convolver = new_mono(taps, LENGTH);
  run_mono(convolver, audio, audio, FRAMES);
  size_t end = FRAMES;
  while (end && audio[end - 1] == 0.0f) {
    --end;
  }
  ck_assert_uint_ge(end, SOUND + LENGTH - 1);
  ck_assert_uint_le(end, END);
  twiddle_convolver_free(convolver);
  free(taps);
  free(audio);
}
END_TEST

START_TEST(gives_the_same_bits_for_any_blocks_and_after_a_reset) {
  enum { LENGTH = 25000, FRAMES = 30000 };
  isas_use(_i);
  float* const taps = noise(1, LENGTH);
  float* const in = noise(2, FRAMES);
  float* const whole = noise(0, FRAMES);
  memset(in + 5000, 0, 5000 * sizeof(float));
  TwiddleConvolver* const convolver = new_mono(taps, LENGTH);
  run_mono(convolver, in, whole, FRAMES);
  twiddle_convolver_reset(convolver);
  Random random = {3};
  for (size_t done = 0, count = 0; done < FRAMES; done += count) {
    count = random_below(&random, (size_t)2 << random_below(&random, 9));
    count = count < FRAMES - done ? count : FRAMES - done;
    run_mono(convolver, in + done, in + done, count);
  }
  ck_assert_mem_eq(in, whole, FRAMES * sizeof(float));
  twiddle_convolver_free(convolver);
  free(taps);
  free(in);
  free(whole);
  isas_use_best();
}
END_TEST

START_TEST(routes_each_input_to_each_output) {
  enum { LENGTH = 6500, FRAMES = 9000, INPUTS = 2, OUTPUTS = 3 };
  float* const taps = noise(1, 3 * LENGTH);
  float* const in = noise(2, INPUTS * FRAMES);
  float* const out = noise(2, OUTPUTS * FRAMES);
  float* const part = noise(0, FRAMES);
  const float* const responses[INPUTS * OUTPUTS] = {taps, taps + LENGTH, NULL, taps + 2 * LENGTH, taps, NULL};
  TwiddleConvolver* const convolver = twiddle_convolver_new(responses, LENGTH, INPUTS, OUTPUTS);
  twiddle_convolver_run(convolver, (const float* const[]){out, out + FRAMES},
                        (float* const[]){out, out + FRAMES, out + 2 * FRAMES}, FRAMES);
  for (size_t o = 0; o < 2; ++o) {
    convolve_exactly(responses[OUTPUTS + o], LENGTH, in + FRAMES, part, FRAMES);
    for (size_t n = 0; n < FRAMES; ++n) {
      part[n] = out[o * FRAMES + n] - part[n];
    }
    ck_assert_double_lt(convolution_error_db(responses[o], LENGTH, in, part, FRAMES), error_limit_db);
  }
  memset(part, 0, FRAMES * sizeof(float));
  ck_assert_mem_eq(out + 2 * FRAMES, part, FRAMES * sizeof(float));
  twiddle_convolver_free(convolver);
  free(taps);
  free(in);
  free(out);
  free(part);
}
END_TEST

// Every sample must lie between what the old and the new taps give, at the same place on the way.
START_TEST(tunes_by_a_clean_fade_between_any_lengths) {
  enum { CAPACITY = 12288, FADE = 500, FRAMES = 50000 };
  static const size_t lengths[] = {500, CAPACITY, 600, 700, 40, 5000, 5000};
  float* const taps = noise(1, CAPACITY + 100);
  float* const in = noise(2, FRAMES);
  float* const out = noise(0, FRAMES);
  float* const before = noise(0, FRAMES);
  float* const after = noise(0, FRAMES);
  TwiddleConvolver* const convolver = twiddle_convolver_new_tunable(CAPACITY, 1, 1);
  for (size_t n = 0, now = 0; n < sizeof lengths / sizeof *lengths; ++n) {
    twiddle_convolver_tune(convolver, (const float* const[]){taps + n}, lengths[n], FADE);
    const size_t start = now;
    do {
      ck_assert_uint_le(now + 100, FRAMES);
      run_mono(convolver, in + now, out + now, n ? 100 : 3000);
      now += n ? 100 : 3000;
    } while (twiddle_convolver_is_tuning(convolver));
    const size_t previous = n ? n - 1 : 0;
    convolve_exactly(taps + previous, lengths[previous], in, before, now);
    convolve_exactly(taps + n, lengths[n], in, after, now);
    float share = n ? 0.0f : 1.0f;
    size_t jumps = 0;
    for (size_t t = start; t < now; ++t) {
      if (fabsf(after[t] - before[t]) > 2.0f) {
        const float next = (out[t] - before[t]) / (after[t] - before[t]);
        jumps += !(next > share - 1e-3f && next < share + 0.05f);
        share = next;
      }
    }
    ck_assert_msg(!jumps && fabsf(share - 1.0f) < 1e-2f, "to %zu taps: %zu jumps", lengths[n], jumps);
  }
  twiddle_convolver_free(convolver);
  free(taps);
  free(in);
  free(out);
  free(before);
  free(after);
}
END_TEST

START_TEST(refuses_what_it_cannot_do) {
  const float* const responses[] = {(const float[]){1.0f}};
  ck_assert_ptr_null(twiddle_convolver_new(NULL, 1, 1, 1));
  ck_assert_ptr_null(twiddle_convolver_new(responses, 0, 1, 1));
  ck_assert_ptr_null(twiddle_convolver_new(responses, TWIDDLE_CONVOLVER_MAX_LENGTH + 1, 1, 1));
  ck_assert_ptr_null(twiddle_convolver_new(responses, 1, 0, 1));
  ck_assert_ptr_null(twiddle_convolver_new(responses, 1, 1, 0));
  ck_assert_ptr_null(twiddle_convolver_new(responses, 1, TWIDDLE_CONVOLVER_MAX_CHANNELS + 1, 1));
  ck_assert_ptr_null(twiddle_convolver_new(responses, 1, 1, TWIDDLE_CONVOLVER_MAX_CHANNELS + 1));
  twiddle_convolver_free(NULL);
}
END_TEST

static void* make_mono(const void* length) {
  static const float taps[200000];
  return twiddle_convolver_new((const float* const[]){taps}, *(const size_t*)length, 1, 1);
}

static void* make_tunable(const void* length) {
  return twiddle_convolver_new_tunable(*(const size_t*)length, 2, 2);
}

static void release(void* convolver) {
  twiddle_convolver_free(convolver);
}

START_TEST(survives_each_failed_allocation) {
  failing_alloc_check(make_mono, release, &(size_t){3072});
  failing_alloc_check(make_tunable, release, &(size_t){3072});
}
END_TEST

// The worst lengths are those just past a larger partition's threshold. This counts set-up's scratch too.
START_TEST(holds_at_most_24_bytes_a_tap) {
  enum { BYTES_PER_TAP = 24, CONSTANT = 128 * 1024 };
  for (size_t length = 13; length < 200000; length = 2 * length - 1) {
    failing_alloc_start(FAILING_ALLOC_NEVER);
    void* const convolver = make_mono(&length);
    const size_t bytes = failing_alloc_stop().bytes;
    ck_assert_msg(bytes <= BYTES_PER_TAP * length + CONSTANT, "%zu bytes for %zu taps", bytes, length);
    release(convolver);
  }
}
END_TEST

int main(void) {
  Suite* const suite = suite_create("convolver");
  TCase* const tests = add_case(suite, "convolver");
  tcase_add_loop_test(tests, is_exact_at_the_edges_of_its_partitions, 0, isas_count());
  tcase_add_test(tests, is_exact_with_four_levels);
  tcase_add_test(tests, is_exact_across_gaps_of_silence);
  tcase_add_test(tests, falls_wholly_silent_after_the_tail);
  tcase_add_loop_test(tests, gives_the_same_bits_for_any_blocks_and_after_a_reset, 0, isas_count());
  tcase_add_test(tests, routes_each_input_to_each_output);
  tcase_add_test(tests, tunes_by_a_clean_fade_between_any_lengths);
  tcase_add_test(tests, refuses_what_it_cannot_do);
  tcase_add_test(tests, survives_each_failed_allocation);
  tcase_add_test(tests, holds_at_most_24_bytes_a_tap);
  return run_suite(suite);
}
