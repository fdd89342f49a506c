#include "dsp/stream/sizes.h"
#include "dsp/stream/window_terms.h"
#include "tests/support/isas.h"
#include "tests/support/random.h"
#include "tests/support/runner.h"
#include "tests/unit/support/failing_alloc.h"

#include <twiddle/stft.h>

#include <math.h>
#include <string.h>

enum { LENGTH = 12000, CHANNELS = 5 };

static float input[CHANNELS][LENGTH];
static float output[CHANNELS][LENGTH];

static void fill_input(void) {
  Random random = {1};
  for (size_t c = 0; c < CHANNELS; ++c) {
    random_fill_uniform(&random, input[c], LENGTH, 1.0);
  }
}

/// Streams in blocks of random length up to `longest`, or in one if that is 0.
static void stream(TwiddleStft* stft, float from[][LENGTH], float to[][LENGTH], size_t longest) {
  Random random = {longest};
  for (size_t done = 0, count = 0; done < LENGTH; done += count) {
    count = longest ? twiddle_min_size(random_below(&random, longest + 1), LENGTH - done) : LENGTH;
    const float* in[CHANNELS];
    float* out[CHANNELS];
    for (size_t c = 0; c < CHANNELS; ++c) {
      in[c] = from[c] + done;
      out[c] = to[c] + done;
    }
    twiddle_stft_run(stft, in, out, count);
  }
}

static double worst_error(const float* out, const float* in, size_t latency) {
  double worst = 0.0;
  for (size_t n = 0; n < LENGTH; ++n) {
    worst = fmax(worst, fabs((double)out[n] - (n < latency ? 0.0 : in[n - latency])));
  }
  return worst;
}

static void assert_reconstructs(TwiddleStftConfig config) {
  TwiddleStft* stft = twiddle_stft_new(&config, NULL, NULL);
  ck_assert_ptr_nonnull(stft);
  const size_t latency = twiddle_stft_latency(stft);
  ck_assert_uint_eq(latency, config.latency ? config.latency : config.size);
  stream(stft, input, output, 300);
  for (size_t c = 0; c < config.channels; ++c) {
    const double error = worst_error(output[c], input[c], latency);
    ck_assert_msg(error < 1e-6, "size %zu, hop %zu, latency %zu, window %d: error %g", config.size,
                  config.hop, latency, (int)config.window, error);
  }
  twiddle_stft_free(stft);
}

START_TEST(every_size_reconstructs_from_the_first_sample) {
  isas_use(_i);
  fill_input();
  for (size_t size = 4; size <= 8192; size *= 2) {
    assert_reconstructs((TwiddleStftConfig){.size = size, .channels = 1});
  }
  const size_t others[] = {6, 10, 30, 250, 480, 960, 1350, 3000};
  for (size_t i = 0; i < sizeof(others) / sizeof(*others); ++i) {
    assert_reconstructs((TwiddleStftConfig){.size = others[i], .channels = 1});
  }
  assert_reconstructs((TwiddleStftConfig){.size = 960, .channels = 1, .hop = 320});
  assert_reconstructs((TwiddleStftConfig){.size = 1440, .channels = 1, .hop = 235, .latency = 470});
  assert_reconstructs((TwiddleStftConfig){.size = 256, .channels = CHANNELS});
  isas_use_best();
}
END_TEST

START_TEST(every_window_reconstructs_also_with_a_short_latency) {
  const TwiddleWindow window = (TwiddleWindow)_i;
  fill_input();
  assert_reconstructs((TwiddleStftConfig){.size = 512, .channels = 1, .hop = 64, .window = window});
  assert_reconstructs((TwiddleStftConfig){.size = 1024, .channels = 1, .latency = 256, .window = window});
  if (window == TWIDDLE_WINDOW_SINE || window == TWIDDLE_WINDOW_HANN) {
    assert_reconstructs((TwiddleStftConfig){.size = 512, .channels = 1, .hop = 256, .window = window});
    assert_reconstructs(
        (TwiddleStftConfig){.size = 2048, .channels = 1, .hop = 128, .latency = 256, .window = window});
  }
}
END_TEST

static void copy_last_channel_to_first(void* user, const TwiddleFrame* frame) {
  ++*(size_t*)user;
  memcpy(frame->re[0], frame->re[frame->channels - 1], frame->bins * sizeof(float));
  memcpy(frame->im[0], frame->im[frame->channels - 1], frame->bins * sizeof(float));
}

START_TEST(the_callback_hears_side_channels_and_changes_the_output) {
  fill_input();
  size_t calls = 0;
  const TwiddleStftConfig config = {.size = 512, .channels = 1, .side_channels = 2};
  TwiddleStft* stft = twiddle_stft_new(&config, copy_last_channel_to_first, &calls);
  stream(stft, input, output, 100);
  ck_assert_uint_eq(calls, LENGTH / 128);
  ck_assert_double_lt(worst_error(output[0], input[2], 512), 1e-6);
  twiddle_stft_free(stft);
}
END_TEST

START_TEST(blocks_in_place_and_reset_change_no_bit) {
  static float in_place[CHANNELS][LENGTH];
  fill_input();
  size_t calls = 0;
  const TwiddleStftConfig config = {.size = 1024, .channels = CHANNELS};
  TwiddleStft* stft = twiddle_stft_new(&config, copy_last_channel_to_first, &calls);
  stream(stft, input, output, 0);
  twiddle_stft_reset(stft);
  memcpy(in_place, input, sizeof(input));
  stream(stft, in_place, in_place, 37);
  ck_assert_mem_eq(in_place, output, sizeof(output));
  twiddle_stft_free(stft);
}
END_TEST

typedef struct {
  double sine_amplitude;
  double noise_variance;
  size_t frames;
} Levels;

static void read_levels(void* user, const TwiddleFrame* frame) {
  Levels* levels = user;
  levels->sine_amplitude = hypot((double)frame->re[0][40], (double)frame->im[0][40]);
  for (size_t k = 1; k < frame->bins; ++k) {
    const double power = pow(frame->re[1][k], 2.0) + pow(frame->im[1][k], 2.0);
    levels->noise_variance += power / (2.0 * frame->noise_bandwidth);
  }
  ++levels->frames;
}

START_TEST(bins_are_scaled_as_the_header_says) {
  fill_input();
  for (size_t n = 0; n < LENGTH; ++n) {
    input[0][n] = (float)(0.25 * sin(2.0 * TWIDDLE_PI * 40.0 * (double)n / 256.0));
  }
  Levels levels = {0.0, 0.0, 0};
  const TwiddleStftConfig config = {.size = 256, .channels = 2, .window = (TwiddleWindow)_i};
  TwiddleStft* stft = twiddle_stft_new(&config, read_levels, &levels);
  stream(stft, input, output, 0);
  ck_assert_double_eq_tol(levels.sine_amplitude, 0.25, 1e-4);
  ck_assert_double_eq_tol(levels.noise_variance / (double)levels.frames, 1.0 / 3.0, 0.015);
  twiddle_stft_free(stft);
}
END_TEST

static void compare_samples(void* user, const TwiddleFrame* frame) {
  size_t* end = user;
  *end += frame->hop;
  for (size_t c = 0; *end >= frame->size && c < frame->channels; ++c) {
    for (size_t n = 0; n < frame->size; n += 7) {
      ck_assert_float_eq(frame->samples[c][n], input[c][*end - frame->size + n] * frame->window[n]);
    }
  }
}

START_TEST(the_callback_sees_each_channel_in_time) {
  fill_input();
  size_t end = 0;
  const TwiddleStftConfig config = {.size = 1024, .channels = 2, .side_channels = 1};
  TwiddleStft* stft = twiddle_stft_new(&config, compare_samples, &end);
  stream(stft, input, output, 100);
  ck_assert_uint_gt(end, config.size);
  twiddle_stft_free(stft);
}
END_TEST

START_TEST(unsupported_shapes_give_null) {
  const TwiddleStftConfig shapes[] = {
      {.size = 0, .channels = 1},
      {.size = 2, .channels = 1},
      {.size = 1400, .channels = 1},
      {.size = 1 << 21, .channels = 1},
      {.size = 256, .channels = 0},
      {.size = 256, .side_channels = 1, .hop = 257},
      {.size = 256, .channels = SIZE_MAX},
      {.size = 256, .channels = 1, .side_channels = SIZE_MAX},
      {.size = 256, .channels = 1, .hop = 256},
      {.size = 256, .channels = 1, .hop = 48},
      {.size = 256, .channels = 1, .latency = 512},
      {.size = 256, .channels = 1, .latency = 100, .hop = 40},
      {.size = 256, .channels = 1, .window = (TwiddleWindow)7},
  };
  for (size_t i = 0; i < sizeof(shapes) / sizeof(*shapes); ++i) {
    ck_assert_msg(!twiddle_stft_new(&shapes[i], NULL, NULL), "shape %zu was accepted", i);
  }
  ck_assert_ptr_null(twiddle_stft_new(NULL, NULL, NULL));
}
END_TEST

static void* make(const void* config) {
  return twiddle_stft_new(config, NULL, NULL);
}

static void release(void* stft) {
  twiddle_stft_free(stft);
}

START_TEST(a_failed_allocation_gives_null_and_leaks_nothing) {
  const TwiddleStftConfig config = {.size = 256, .channels = 2};
  ck_assert_uint_gt(failing_alloc_check(make, release, &config), 0);
}
END_TEST

int main(void) {
  Suite* suite = suite_create("stft");
  TCase* tests = add_case(suite, "streaming");
  tcase_add_loop_test(tests, every_size_reconstructs_from_the_first_sample, 0, isas_count());
  tcase_add_loop_test(tests, every_window_reconstructs_also_with_a_short_latency, 0, TWIDDLE_WINDOW_SINE + 1);
  tcase_add_test(tests, the_callback_hears_side_channels_and_changes_the_output);
  tcase_add_test(tests, blocks_in_place_and_reset_change_no_bit);
  tcase_add_loop_test(tests, bins_are_scaled_as_the_header_says, 0, TWIDDLE_WINDOW_SINE + 1);
  tcase_add_test(tests, the_callback_sees_each_channel_in_time);
  tcase_add_test(tests, unsupported_shapes_give_null);
  tcase_add_test(tests, a_failed_allocation_gives_null_and_leaks_nothing);
  return run_suite(suite);
}
