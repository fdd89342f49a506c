#include <twiddle/fft.h>

#include "dsp/fft/plan.h"
#include "dsp/simd/memory.h"

#include <stdlib.h>

struct TwiddleRealFft {
  FftPlan plan;
};

struct TwiddleComplexFft {
  FftPlan plan;
};

size_t twiddle_real_fft_next_size(size_t size) {
  return twiddle_fft_next_size(FFT_REAL, size);
}

TwiddleRealFft* twiddle_real_fft_new(size_t size) {
  TwiddleRealFft* fft = twiddle_alloc(1, sizeof *fft);
  if (fft && !twiddle_fft_plan_init(&fft->plan, FFT_REAL, size)) {
    free(fft);
    return NULL;
  }
  return fft;
}

void twiddle_real_fft_free(TwiddleRealFft* fft) {
  if (fft) {
    twiddle_fft_plan_release(&fft->plan);
    free(fft);
  }
}

void twiddle_real_fft_forward(TwiddleRealFft* fft, const float* signal, float* re, float* im) {
  fft->plan.kernel->real_forward(&fft->plan, signal, re, im);
}

void twiddle_real_fft_inverse(TwiddleRealFft* fft, const float* re, const float* im, float* signal) {
  fft->plan.kernel->real_inverse(&fft->plan, re, im, signal);
}

void twiddle_real_fft_forward_interleaved(TwiddleRealFft* fft, const float* signal, float* bins) {
  fft->plan.kernel->real_forward_interleaved(&fft->plan, signal, bins);
}

void twiddle_real_fft_inverse_interleaved(TwiddleRealFft* fft, const float* bins, float* signal) {
  fft->plan.kernel->real_inverse_interleaved(&fft->plan, bins, signal);
}

size_t twiddle_complex_fft_next_size(size_t size) {
  return twiddle_fft_next_size(FFT_COMPLEX, size);
}

TwiddleComplexFft* twiddle_complex_fft_new(size_t size) {
  TwiddleComplexFft* fft = twiddle_alloc(1, sizeof *fft);
  if (fft && !twiddle_fft_plan_init(&fft->plan, FFT_COMPLEX, size)) {
    free(fft);
    return NULL;
  }
  return fft;
}

void twiddle_complex_fft_free(TwiddleComplexFft* fft) {
  if (fft) {
    twiddle_fft_plan_release(&fft->plan);
    free(fft);
  }
}

void twiddle_complex_fft_forward(TwiddleComplexFft* fft, const float* in_re, const float* in_im,
                                 float* out_re, float* out_im) {
  fft->plan.kernel->complex_forward(&fft->plan, in_re, in_im, out_re, out_im);
}

// Swapping the real and imaginary parts, before and after, reverses the direction.
void twiddle_complex_fft_inverse(TwiddleComplexFft* fft, const float* in_re, const float* in_im,
                                 float* out_re, float* out_im) {
  twiddle_complex_fft_forward(fft, in_im, in_re, out_im, out_re);
}

void twiddle_complex_fft_forward_interleaved(TwiddleComplexFft* fft, const float* in, float* out) {
  fft->plan.kernel->complex_forward_interleaved(&fft->plan, in, out);
}

void twiddle_complex_fft_inverse_interleaved(TwiddleComplexFft* fft, const float* in, float* out) {
  fft->plan.kernel->complex_inverse_interleaved(&fft->plan, in, out);
}
