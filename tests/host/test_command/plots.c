// twiddle plot, by the pixels of its pictures.

#include "tests/host/test_command/kit.h"

#if __has_include(<cairo.h>)

#  include <cairo.h>
#  include <math.h>
#  include <stdlib.h>

/// Where the graphs lie in the picture.
enum {
  LEFT = 84,
  WIDTH = 1200,
  TOP = 44,
  LONE_HEIGHT = 440,
  PAIRED_HEIGHT = 300,
  SECOND_TOP = 410,
  AVERAGE_TOP = 572
};

static cairo_surface_t* open_picture(const char* path) {
  cairo_surface_t* picture = cairo_image_surface_create_from_png(path);
  ck_assert_int_eq(cairo_surface_status(picture), CAIRO_STATUS_SUCCESS);
  return picture;
}

/// From 0 to 765.
static int brightness(cairo_surface_t* picture, int x, int y) {
  const unsigned char* pixel =
      cairo_image_surface_get_data(picture) + y * cairo_image_surface_get_stride(picture) + 4 * x;
  return pixel[0] + pixel[1] + pixel[2];
}

static double part_of_axis(double hertz) {
  return log(hertz / 20) / log(RATE / 2.0 / 20);
}

static void expect_tone(cairo_surface_t* picture, int top, int height, double time_part, double hertz) {
  const int x = LEFT + (int)(time_part * WIDTH);
  int brightest = top;
  for (int y = top; y < top + height; ++y) {
    brightest = brightness(picture, x, y) > brightness(picture, x, brightest) ? y : brightest;
  }
  ck_assert_double_eq_tol(brightest, top + height * (1 - part_of_axis(hertz)), 2);
}

/// 500 Hz for two thirds of the time and then 4 kHz, with the channels in opposite phase.
static void write_tones(const char* path, int frames) {
  const Sound sound = sound_silence(WAV_16, 2, frames);
  for (int i = 0; i < frames; ++i) {
    sound.samples[2 * i] = (float)(0.5 * sin(2 * M_PI * (3 * i < 2 * frames ? 500 : 4000) * i / RATE));
    sound.samples[2 * i + 1] = -sound.samples[2 * i];
  }
  sound_save(path, sound);
}

START_TEST(draws_tones_at_their_time_and_pitch) {
  // A stream does not state its length, and this one outgrows the columns.
  write_tones("in.wav", 30 * RATE);
  patch_number("in.wav", WAV_AT_DATA_SIZE, UINT32_MAX);
  succeeds("%s", _i ? "cat in.wav | twiddle plot - - > out.png" : "twiddle plot in.wav out.png");
  cairo_surface_t* picture = open_picture("out.png");
  expect_tone(picture, TOP, LONE_HEIGHT, 0.01, 500);
  expect_tone(picture, TOP, LONE_HEIGHT, 0.66, 500);
  expect_tone(picture, TOP, LONE_HEIGHT, 0.67, 4000);
  expect_tone(picture, TOP, LONE_HEIGHT, 0.99, 4000);

  // The longer tone is at -7.8 dB on average, on a scale from 0 to -110 dB in 280 pixels.
  const int x = LEFT + (int)(part_of_axis(500) * WIDTH);
  int y = AVERAGE_TOP;
  while (y < AVERAGE_TOP + 280 && brightness(picture, x, y) < 300) {
    ++y;
  }
  ck_assert_double_eq_tol((y - AVERAGE_TOP) * 110.0 / 280, 7.8, 1);
  cairo_surface_destroy(picture);
}
END_TEST

START_TEST(draws_before_and_after_on_one_time_axis) {
  write_tones("long \xFF.wav", RATE);
  write_tones("short.wav", RATE / 2);
  succeeds("twiddle plot long*.wav short.wav out.PNG");
  cairo_surface_t* picture = open_picture("out.PNG");
  expect_tone(picture, TOP, PAIRED_HEIGHT, 0.4, 500);
  expect_tone(picture, SECOND_TOP, PAIRED_HEIGHT, 0.4, 4000);
  ck_assert_int_lt(brightness(picture, LEFT + WIDTH * 3 / 4, SECOND_TOP + PAIRED_HEIGHT / 4), 50);
  cairo_surface_destroy(picture);
}
END_TEST

START_TEST(draws_the_least_and_refuses_less) {
  sound_save("one.wav", sound_silence(WAV_16, 1, 1));
  sound_save("none.wav", sound_silence(WAV_16, 1, 0));
  succeeds("twiddle plot one.wav one.png; cp none.wav copy.wav");
  cairo_surface_destroy(open_picture("one.png"));
  ends_with(1, "none.wav holds no samples", "twiddle plot one.wav none.wav out.png");
  ends_with(2, "must end in .png", "twiddle plot one.wav none.wav");
  ends_with(2, "one or two inputs", "twiddle plot one.wav");
  succeeds("cmp none.wav copy.wav; test ! -e out.png");
}
END_TEST

void add_plot_tests(Suite* suite) {
  TCase* tests = add_command_case(suite, "plots");
  add_rows(tests, draws_tones_at_their_time_and_pitch, 0, 2);
  tcase_add_test(tests, draws_before_and_after_on_one_time_axis);
  tcase_add_test(tests, draws_the_least_and_refuses_less);
}

#else

START_TEST(says_that_it_needs_cairo) {
  ends_with(1, "cairo", "twiddle plot in.wav out.png");
}
END_TEST

void add_plot_tests(Suite* suite) {
  tcase_add_test(add_command_case(suite, "plots"), says_that_it_needs_cairo);
}

#endif
