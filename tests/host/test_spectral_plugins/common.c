#include "tests/host/test_spectral_plugins/common.h"

#include <twiddle/fft.h>
#include <twiddle/window.h>

static bool is_in_band(double frequency, double hertz, double octaves) {
  return fabs(log2(frequency / hertz)) <= 0.5 * octaves;
}

Audio pink_noise(size_t frames, uint64_t seed) {
  Audio noise = audio_new(frames);
  Audio bins = audio_new(frames);
  TwiddleRealFft* fft = twiddle_real_fft_new(frames);
  Random random = {seed};
  const size_t lowest = frames / 16384;
  for (size_t c = 0; c < AUDIO_CHANNELS; ++c) {
    for (size_t k = lowest + 1; k < frames / 2; ++k) {
      bins.channels[0][k] = (float)(0.008 * random_gaussian(&random) / sqrt((double)k));
      bins.channels[1][k] = (float)(0.008 * random_gaussian(&random) / sqrt((double)k));
    }
    twiddle_real_fft_inverse(fft, bins.channels[0], bins.channels[1], noise.channels[c]);
  }
  twiddle_real_fft_free(fft);
  audio_free(&bins);
  return noise;
}

void shape_band(float* samples, size_t frames, double hertz, double octaves, float gain, float outside) {
  Audio bins = audio_new(frames);
  TwiddleRealFft* fft = twiddle_real_fft_new(frames);
  twiddle_real_fft_forward(fft, samples, bins.channels[0], bins.channels[1]);
  for (size_t k = 0; k <= frames / 2; ++k) {
    const float factor = is_in_band((double)k * RATE / (double)frames, hertz, octaves) ? gain : outside;
    bins.channels[0][k] *= factor / (float)frames;
    bins.channels[1][k] *= factor / (float)frames;
  }
  twiddle_real_fft_inverse(fft, bins.channels[0], bins.channels[1], samples);
  twiddle_real_fft_free(fft);
  audio_free(&bins);
}

void add_resonance(float* samples, size_t frames, double rate, double hertz) {
  const double height = pow(10.0, 15.0 / 40.0);
  const double alpha = sin(TURN * hertz / rate) / (2.0 * 12.0);
  const double middle = -2.0 * cos(TURN * hertz / rate);
  double first = 0.0;
  double second = 0.0;
  for (size_t n = 0; n < frames; ++n) {
    const double in = samples[n];
    const double out = ((1.0 + alpha * height) * in + first) / (1.0 + alpha / height);
    first = middle * (in - out) + second;
    second = (1.0 - alpha * height) * in - (1.0 - alpha / height) * out;
    samples[n] = (float)out;
  }
}

double band_level(const float* samples, size_t frames, double rate, double hertz, double octaves) {
  const size_t size = frames / 2;
  Audio work = audio_new(size);
  float* const* parts = work.channels;
  twiddle_window_fill(TWIDDLE_WINDOW_SINE, parts[0], size);
  for (size_t n = 0; n < size; ++n) {
    parts[0][n] *= samples[size + n];
  }
  TwiddleRealFft* fft = twiddle_real_fft_new(size);
  twiddle_real_fft_forward(fft, parts[0], parts[1], parts[2]);
  double power = 0.0;
  for (size_t k = 1; k < size / 2; ++k) {
    if (is_in_band((double)k * rate / (double)size, hertz, octaves)) {
      power += (double)parts[1][k] * parts[1][k] + (double)parts[2][k] * parts[2][k];
    }
  }
  twiddle_real_fft_free(fft);
  audio_free(&work);
  return 10.0 * log10(4.0 * power / ((double)size * (double)size));
}

double band_gain(const Audio* in, const Audio* out, size_t channel, double rate, double hertz,
                 double octaves) {
  return band_level(out->channels[channel], out->frames, rate, hertz, octaves) -
         band_level(in->channels[channel], in->frames, rate, hertz, octaves);
}

double level_of(const float* samples, const float* reference, size_t frames) {
  double sum = 1e-30;
  for (size_t n = 0; n < frames; ++n) {
    const double sample = samples[n] - (reference ? reference[n] : 0.0f);
    sum += sample * sample;
  }
  return 10.0 * log10(sum / (double)frames);
}

Audio render_once(HostInstance* instance, const Audio* in) {
  Audio out = audio_new(in->frames);
  fixture_render(instance, audio_inputs(in), out.channels, in->frames);
  host_instance_free(instance);
  return out;
}

int main(void) {
  Suite* suite = suite_create("spectral plugins");
  add_tame_tests(suite);
  add_unmask_tests(suite);
  add_freeze_tests(suite);
  add_freeze_state_tests(suite);
  return run_suite(suite);
}
