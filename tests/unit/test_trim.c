// Where Convolve's trim cuts a response: after silence and noise, and before a filter's ringing.

#include "dsp/effects/convolve/survey.h"
#include "tests/support/convolution.h"
#include "tests/support/random.h"
#include "tests/support/runner.h"

#include <twiddle/fft.h>

#include <string.h>

enum { RATE = 48000, LENGTH = 65536, LEAD = 4800 };

static const double two_pi = 6.283185307179586477;

static float taps[LENGTH];

static size_t onset_of(size_t length) {
  TwiddleSurvey survey;
  ck_assert(twiddle_survey(&survey, &(TwiddleTaps){RATE, 1, length, {taps}}));
  return survey.onset;
}

// At -70 dBFS. Its colour is the share that each sample keeps of the last.
static void add_noise(size_t start, size_t end, double colour, unsigned seed) {
  Random random = {seed};
  double noise = 0.0;
  for (size_t n = start; n < end; ++n) {
    const double white =
        random_uniform(&random, -1, 1) + random_uniform(&random, -1, 1) + random_uniform(&random, -1, 1);
    noise = colour * noise + sqrt(1 - colour * colour) * white;
    taps[n] += (float)(3.16e-4 * noise);
  }
}

typedef struct {
  double hz, q;
  size_t length;
  bool is_windowed;
  double skew; ///< 0 for linear phase, and -1 for maximum phase
} Cut;

// A bell of -8.3 dB, with its peak in the middle of the taps.
static void write_cut(float* out, Cut cut) {
  static float re[LENGTH / 2 + 1];
  static float im[LENGTH / 2 + 1];
  static float signal[LENGTH];
  const double a = pow(10, -8.3 / 40);
  for (size_t k = 0; k <= LENGTH / 2; ++k) {
    const double complex s = I * (double)k * RATE / LENGTH / cut.hz;
    const double complex gain = (1 + s * a / cut.q + s * s) / (1 + s / a / cut.q + s * s);
    const double delay = (double)(cut.length - 1) / 2;
    const double complex turned =
        cabs(gain) * cexp(I * (cut.skew * carg(gain) - two_pi * delay * (double)k / LENGTH));
    re[k] = (float)creal(turned) / LENGTH;
    im[k] = (float)cimag(turned) / LENGTH;
  }
  TwiddleRealFft* const fft = twiddle_real_fft_new(LENGTH);
  twiddle_real_fft_inverse(fft, re, im, signal);
  twiddle_real_fft_free(fft);
  for (size_t n = 0; n < cut.length; ++n) {
    out[n] = signal[n] *
             (cut.is_windowed ? (float)(0.5 - 0.5 * cos(two_pi * (double)n / (double)(cut.length - 1))) : 1);
  }
}

START_TEST(a_filter_keeps_its_response) {
  static const Cut cuts[] = {{71, 7, 16385, true, 0},   {71, 7, 16384, false, 0},
                             {25, 30, 8191, false, 0},  {40, 3, 32769, true, -0.5},
                             {71, 7, 16385, false, -1}, {1000, 2, 16385, true, 0}};
  const Cut cut = cuts[_i / 2];
  const size_t lead = _i % 2 ? LEAD : 0;
  memset(taps, 0, sizeof taps);
  add_noise(0, lead, 0, 1);
  write_cut(taps + lead, cut);
  const size_t end = lead + cut.length;
  const size_t onset = onset_of(end);
  for (int step = -2; step <= 2; ++step) {
    const double frequency = cut.hz * (1 + step / (3 * cut.q)) / RATE;
    const double whole = taps_gain_db(taps + lead, cut.length, frequency);
    const double error = taps_gain_db(taps + onset, end - onset, frequency) - whole;
    ck_assert_msg(fabs(error) < 0.1, "cut at %zu: %.2f dB off %.2f", onset, error, whole);
  }
  ck_assert_uint_ge(onset, cut.hz == 1000 ? lead + 8000 : lead);
}
END_TEST

START_TEST(a_lead_in_of_noise_goes) {
  static const double colours[] = {0, 0.9, 0.99};
  for (unsigned seed = 1; seed <= 8; ++seed) {
    const size_t lead = seed % 2 ? LEAD : RATE / 2;
    const size_t length = lead + LEAD;
    const float peak = seed % 4 < 2 ? 0.9f : 0.1f;
    memset(taps, 0, sizeof taps);
    random_fill_uniform(&(Random){seed}, taps + lead, LEAD, peak / 4);
    for (size_t n = 0; n < LEAD; ++n) {
      taps[lead + n] *= expf(-(float)n / (seed > 4 ? 1000.0f : 20.0f)); // A room, or a cabinet
    }
    taps[lead] = peak;
    add_noise(seed == 3 ? 100 : 0, length, colours[_i], seed + 100);
    const size_t onset = onset_of(length);
    ck_assert_msg(onset == lead, "seed %u: cut at %zu, not %zu", seed, onset, lead);
  }
}
END_TEST

START_TEST(a_faint_first_sound_stays) {
  memset(taps, 0, sizeof taps);
  add_noise(0, 3 * LEAD, 0, 1);
  taps[LEAD] = 0.01f;
  taps[2 * LEAD] = 1;
  ck_assert_uint_eq(onset_of(3 * LEAD), LEAD);
}
END_TEST

int main(void) {
  Suite* const suite = suite_create("trim");
  TCase* const tests = add_case(suite, "trim");
  tcase_add_loop_test(tests, a_filter_keeps_its_response, 0, 12);
  tcase_add_loop_test(tests, a_lead_in_of_noise_goes, 0, 3);
  tcase_add_test(tests, a_faint_first_sound_stays);
  return run_suite(suite);
}
