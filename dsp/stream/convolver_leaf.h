// A complex transform made of two real ones.

#ifndef TWIDDLE_STREAM_CONVOLVER_LEAF_H
#define TWIDDLE_STREAM_CONVOLVER_LEAF_H

#include <twiddle/fft.h>

static inline void twiddle_leaf_fft(TwiddleRealFft* fft, size_t size, const float* in_re, const float* in_im,
                                    float* re, float* im) {
  float parts[4][513];
  twiddle_real_fft_forward(fft, in_re, parts[0], parts[1]);
  twiddle_real_fft_forward(fft, in_im, parts[2], parts[3]);
  for (size_t k = 0; k < size; ++k) {
    const size_t bin = k <= size / 2 ? k : size - k;
    const float sign = k <= size / 2 ? 1.0f : -1.0f;
    re[k] = parts[0][bin] - sign * parts[3][bin];
    im[k] = parts[2][bin] + sign * parts[1][bin];
  }
}

#endif
