#include "tests/unit/test_denoise/scene.h"

#include "tests/support/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LATENCY = 131072, BAND_STEPS = 20, BAND_STEP_HZ = 20 };

#define FOR_EACH_FRAME(n, scene, span)                                                                       \
  for (size_t n = (size_t)((span).start * (scene)->rate); (n) < (size_t)((span).end * (scene)->rate); ++(n))

Scene scene_new(double rate, double seconds) {
  const size_t frames = (size_t)(rate * seconds);
  const size_t stride = frames + MAX_LATENCY;
  float* samples = calloc(3 * stride, sizeof(float));
  ck_assert_ptr_nonnull(samples);
  return (Scene){rate, frames, samples, samples + stride, samples + 2 * stride};
}

void scene_free(Scene* scene) {
  free(scene->clean);
}

void scene_add_hiss(Scene* scene, Span span, double rms, unsigned seed) {
  Random random = {seed};
  const double peak = rms * sqrt(3.0 * scene->rate / USUAL_RATE);
  FOR_EACH_FRAME(n, scene, span) {
    scene->noisy[n] += (float)random_uniform(&random, -peak, peak);
  }
}

/// Overtones that fall as 1 / number.
static double buzz(double phase, int overtones) {
  const double twice_cosine = 2.0 * cos(phase);
  double previous = 0.0;
  double current = sin(phase);
  double sum = 0.0;
  for (int k = 1; k <= overtones; ++k) {
    sum += current / k;
    const double next = twice_cosine * current - previous;
    previous = current;
    current = next;
  }
  return sum;
}

void scene_add_hum(Scene* scene, Span span, double hertz, double amplitude) {
  FOR_EACH_FRAME(n, scene, span) {
    scene->noisy[n] += (float)(amplitude * buzz(2.0 * M_PI * hertz * (double)n / scene->rate, 11));
  }
}

static void add_sound(Scene* scene, size_t n, double sample) {
  scene->clean[n] += (float)sample;
  scene->noisy[n] += (float)sample;
}

void scene_add_note(Scene* scene, Span span, double hertz, double amplitude, double decay_db_per_second) {
  const double decay = pow(10.0, -decay_db_per_second / 20.0 / scene->rate);
  FOR_EACH_FRAME(n, scene, span) {
    add_sound(scene, n, amplitude * sin(2.0 * M_PI * hertz * (double)n / scene->rate));
    amplitude *= decay;
  }
}

void scene_add_voice(Scene* scene, Span span) {
  double phase = 0.0;
  FOR_EACH_FRAME(n, scene, span) {
    const double time = (double)n / scene->rate - span.start;
    const double in_phrase = fmod(time, 1.3);
    const double level = in_phrase < 0.9 ? 0.1 * fabs(sin(M_PI * in_phrase / 0.3)) : 0.0;
    phase += 2.0 * M_PI * (125.0 + 30.0 * sin(4.0 * time)) / scene->rate;
    add_sound(scene, n, level * buzz(phase, 24));
  }
}

void scene_add_s(Scene* scene, Span span, double rms) {
  Random random = {99};
  double past[2] = {0.0, 0.0};
  const double resonance = 2.0 * 0.8 * cos(2.0 * M_PI * 6500.0 / scene->rate);
  FOR_EACH_FRAME(n, scene, span) {
    const double sample = 0.55 * rms * random_gaussian(&random) + resonance * past[0] - 0.64 * past[1];
    past[1] = past[0];
    past[0] = sample;
    add_sound(scene, n, sample);
  }
}

TwiddleDenoiseSettings usual_settings(void) {
  return (TwiddleDenoiseSettings){
      .reduction = 16.0f, .lows = 1.0f, .highs = 1.0f, .size = 2048, .adaptive = true};
}

void scene_render(TwiddleDenoise* denoise, Scene* left, Scene* right) {
  Scene* last = right ? right : left;
  const size_t latency = twiddle_denoise_latency(denoise);
  twiddle_denoise_run(denoise, (const float*[]){left->noisy, last->noisy}, (float*[]){left->out, last->out},
                      left->frames + latency);
  memmove(left->out, left->out + latency, left->frames * sizeof(float));
  if (right) {
    memmove(right->out, right->out + latency, right->frames * sizeof(float));
  }
}

void scene_denoise(Scene* scene, TwiddleDenoiseSettings settings) {
  TwiddleDenoise* denoise = twiddle_denoise_new(scene->rate, 1);
  twiddle_denoise_configure(denoise, &settings);
  scene_render(denoise, scene, NULL);
  twiddle_denoise_free(denoise);
}

static double product(const Scene* scene, Span span, const float* a, const float* b) {
  double sum = 0.0;
  FOR_EACH_FRAME(n, scene, span) {
    sum += (double)a[n] * b[n];
  }
  return sum;
}

double scene_reduction(const Scene* scene, Span span) {
  return 10.0 * log10(product(scene, span, scene->noisy, scene->noisy) /
                      product(scene, span, scene->out, scene->out));
}

/// Goertzel's recurrence, under a parabolic window.
static double power_at(const Scene* scene, Span span, const float* samples, double hertz) {
  const double twice_cosine = 2.0 * cos(2.0 * M_PI * hertz / scene->rate);
  double past[2] = {0.0, 0.0};
  FOR_EACH_FRAME(n, scene, span) {
    const double position = ((double)n / scene->rate - span.start) / (span.end - span.start);
    const double next = samples[n] * position * (1.0 - position) + twice_cosine * past[0] - past[1];
    past[1] = past[0];
    past[0] = next;
  }
  return past[0] * past[0] + past[1] * past[1] - twice_cosine * past[0] * past[1];
}

double scene_reduction_at(const Scene* scene, Span span, double hertz, bool is_band) {
  double before = 0.0;
  double after = 0.0;
  for (int step = 0; step < (is_band ? BAND_STEPS : 1); ++step) {
    before += power_at(scene, span, scene->noisy, hertz + step * BAND_STEP_HZ);
    after += power_at(scene, span, scene->out, hertz + step * BAND_STEP_HZ);
  }
  return 10.0 * log10(before / after);
}

double scene_loss(const Scene* scene, Span span) {
  return 20.0 * log10(product(scene, span, scene->clean, scene->noisy) /
                      product(scene, span, scene->clean, scene->out));
}

double mean_density_db(TwiddleProfileData data, size_t channel) {
  double sum = 0.0;
  for (size_t k = data.bins / 2; k < data.bins - 1; ++k) {
    sum += data.density[channel * data.bins + k];
  }
  return 10.0 * log10(2.0 * sum / (double)(data.bins - 1));
}
