// The bank and the delay: both change their latency while sound plays.

#include "dsp/stream/bank.h"
#include "dsp/stream/delay.h"
#include "dsp/stream/ramp.h"
#include "dsp/stream/window_terms.h"
#include "tests/support/runner.h"
#include "tests/unit/support/failing_alloc.h"

#include <math.h>

#define RATE 8000.0
#define PITCH 0.02 // Radians a sample

enum { STRETCH = 4200, LENGTH = 3 * STRETCH };

static float sine[LENGTH];
static float out[LENGTH];

typedef struct {
  size_t size;
  size_t started_after; ///< The size of the lane it took over from, or 0
} Lane;

static Lane lanes[TWIDDLE_BANK_SIZES];

static void* create(void* effect, const TwiddleFrame* layout) {
  (void)effect;
  Lane* lane = &lanes[twiddle_bank_size_index(layout->size * 8)];
  lane->size = layout->size;
  return lane;
}

static void destroy(void* lane) {
  (void)lane;
}

static void start(void* lane, const void* previous) {
  ((Lane*)lane)->started_after = previous ? ((const Lane*)previous)->size : 0;
}

static void process(void* lane, const TwiddleFrame* frame) {
  (void)lane;
  (void)frame;
}

static void* make_bank(const void* unused) {
  (void)unused;
  static const TwiddleLaneOps ops = {create, destroy, start, process};
  return twiddle_bank_new_sizes((TwiddleStftConfig){.channels = 1}, RATE, &ops, NULL);
}

static void free_bank(void* bank) {
  twiddle_bank_free(bank);
}

static void fill_sine(void) {
  for (size_t n = 0; n < LENGTH; ++n) {
    sine[n] = (float)(sin(PITCH * (double)n));
  }
}

static void run_bank(TwiddleBank* bank, size_t first, size_t frames) {
  twiddle_bank_run(bank, (const float*[]){sine + first}, (float*[]){out + first}, frames);
}

/// No step is steeper than the sine's own plus a fade between opposite phases.
static void assert_smooth(void) {
  const double limit = PITCH + 2.0 * 1.5 / (double)twiddle_fade_length(RATE);
  float steepest = 0.0f;
  for (size_t n = 1; n < LENGTH; ++n) {
    steepest = fmaxf(steepest, fabsf(out[n] - out[n - 1]));
  }
  ck_assert_double_lt(steepest, limit);
}

static void assert_delayed(size_t first, size_t end, size_t latency) {
  float worst = 0.0f;
  for (size_t n = first; n < end; ++n) {
    worst = fmaxf(worst, fabsf(out[n] - (n < latency ? 0.0f : sine[n - latency])));
  }
  ck_assert_float_lt(worst, 1e-6f);
}

START_TEST(frames_last_about_as_long_at_every_rate) {
  const double rates[] = {1000,  8000,  16000, 22050,  32000,  44100,
                          48000, 88200, 96000, 192000, 384000, 768000};
  const size_t sizes[] = {256, 256, 512, 1024, 1024, 2048, 2048, 4096, 4096, 8192, 16384, 16384};
  for (size_t i = 0; i < sizeof(rates) / sizeof(*rates); ++i) {
    ck_assert_uint_eq(twiddle_scaled_size(2048, rates[i]), sizes[i]);
  }
}
END_TEST

START_TEST(any_switch_of_size_is_smooth_and_ends_exact) {
  const size_t from = (size_t)_i;
  fill_sine();
  TwiddleBank* bank = make_bank(NULL);
  for (size_t to = 0; to < TWIDDLE_BANK_SIZES; ++to) {
    twiddle_bank_reset(bank);
    twiddle_bank_select(bank, from);
    failing_alloc_start(FAILING_ALLOC_NEVER);
    run_bank(bank, 0, STRETCH);
    twiddle_bank_select(bank, to);
    run_bank(bank, STRETCH, LENGTH - STRETCH);
    ck_assert_uint_eq(failing_alloc_stop().calls, 0);
    ck_assert_uint_eq(twiddle_bank_latency(bank), 32U << to);
    ck_assert_ptr_eq(twiddle_bank_heard(bank), &lanes[to]);
    ck_assert_uint_eq(lanes[to].started_after, to == from ? 0 : lanes[from].size);
    assert_smooth();
    assert_delayed(0, STRETCH + lanes[to].size, lanes[from].size);
    assert_delayed(STRETCH + lanes[to].size + twiddle_fade_length(RATE), LENGTH, lanes[to].size);
  }
  twiddle_bank_free(bank);
}
END_TEST

START_TEST(a_burst_of_switches_is_smooth_and_ends_on_the_last) {
  fill_sine();
  TwiddleBank* bank = make_bank(NULL);
  TwiddleDelay* delay = twiddle_delay_new(twiddle_bank_max_latency(bank), twiddle_fade_length(RATE));
  for (size_t first = 0; first < LENGTH; first += 100) {
    twiddle_bank_select(bank, first < STRETCH || first >= 2 * STRETCH ? 3 : first / 100 % TWIDDLE_BANK_SIZES);
    twiddle_delay_set(delay, twiddle_bank_latency(bank));
    if (_i) {
      twiddle_delay_run(delay, sine + first, out + first, 100);
    } else {
      run_bank(bank, first, 100);
    }
  }
  assert_smooth();
  assert_delayed(0, STRETCH, 256);
  assert_delayed(2 * STRETCH + 1000, LENGTH, 256);
  twiddle_delay_free(delay);
  twiddle_bank_free(bank);
}
END_TEST

START_TEST(a_reset_delay_forgets_and_takes_a_new_length_at_once) {
  fill_sine();
  TwiddleDelay* delay = twiddle_delay_new(1000, 100);
  twiddle_delay_run(delay, sine, out, LENGTH);
  twiddle_delay_reset(delay);
  twiddle_delay_set(delay, 5000);
  twiddle_delay_run(delay, sine, out, LENGTH);
  assert_delayed(0, LENGTH, 1000);
  twiddle_delay_free(delay);
}
END_TEST

START_TEST(a_ramp_turns_without_a_step_and_lands_exactly) {
  TwiddleRamp ramp = {0.0f, 0.0f, 0};
  twiddle_ramp_to(&ramp, 1.0f, 4);
  ck_assert_float_eq(twiddle_ramp_next(&ramp), 0.25f);
  twiddle_ramp_to(&ramp, 0.1f, 2);
  ck_assert_float_eq_tol(twiddle_ramp_next(&ramp), 0.175f, 1e-6f);
  ck_assert_float_eq(twiddle_ramp_next(&ramp), 0.1f);
  ck_assert_float_eq(twiddle_ramp_next(&ramp), 0.1f);
}
END_TEST

START_TEST(a_failed_allocation_gives_null_and_leaks_nothing) {
  ck_assert_uint_gt(failing_alloc_check(make_bank, free_bank, NULL), 0);
}
END_TEST

int main(void) {
  Suite* suite = suite_create("switching");
  TCase* tests = add_case(suite, "bank and delay");
  tcase_add_test(tests, frames_last_about_as_long_at_every_rate);
  tcase_add_loop_test(tests, any_switch_of_size_is_smooth_and_ends_exact, 0, TWIDDLE_BANK_SIZES);
  tcase_add_loop_test(tests, a_burst_of_switches_is_smooth_and_ends_on_the_last, 0, 2);
  tcase_add_test(tests, a_reset_delay_forgets_and_takes_a_new_length_at_once);
  tcase_add_test(tests, a_ramp_turns_without_a_step_and_lands_exactly);
  tcase_add_test(tests, a_failed_allocation_gives_null_and_leaks_nothing);
  return run_suite(suite);
}
