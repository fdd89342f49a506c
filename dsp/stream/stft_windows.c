#include "dsp/stream/stft_windows.h"

/// Rises over most of the frame and falls over the last half of the latency. A window that leans falls as the
/// sine window does, so that the newest samples, which are about to be played, count for more.
static float design_analysis(const TwiddleStftConfig* shape, float* analysis) {
  const size_t fall = shape->latency / 2;
  const size_t rise = shape->size - fall;
  const TwiddleWindow falling = fall < rise ? TWIDDLE_WINDOW_SINE : shape->window;
  double sum = 0.0;
  double sum_of_squares = 0.0;
  for (size_t n = 0; n < shape->size; ++n) {
    const double halves = n < rise ? (double)n / (double)rise : 1.0 + (double)(n - rise) / (double)fall;
    const double height = twiddle_window_value(n < rise ? shape->window : falling, 0.5 * halves);
    analysis[n] = (float)height;
    sum += height;
    sum_of_squares += height * height;
  }
  for (size_t n = 0; n < shape->size; ++n) {
    analysis[n] = (float)(analysis[n] * 2.0 / sum);
  }
  return (float)((double)shape->size * sum_of_squares / (sum * sum));
}

float twiddle_stft_design_windows(const TwiddleStftConfig* shape, float* analysis, float* synthesis) {
  const float noise_bandwidth = design_analysis(shape, analysis);
  if (!shape->channels) {
    return noise_bandwidth;
  }

  // Each output sample sums the frames a hop apart. Dividing by that sum of window products makes it 1.
  const float* played = analysis + shape->size - shape->latency;
  twiddle_window_fill(shape->window, synthesis, shape->latency);
  for (size_t phase = 0; phase < shape->hop; ++phase) {
    double overlap = 0.0;
    for (size_t n = phase; n < shape->latency; n += shape->hop) {
      overlap += (double)played[n] * synthesis[n];
    }
    for (size_t n = phase; n < shape->latency; n += shape->hop) {
      synthesis[n] = (float)(synthesis[n] / (overlap * (double)shape->size));
    }
  }
  return noise_bandwidth;
}
