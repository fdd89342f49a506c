#include <twiddle/fft.h>

#include "dsp/fft/plan.h"
#include "dsp/simd/memory.h"

#include <stdlib.h>

struct TwiddleRealFft {
  FftPlan plan;
};

struct TwiddleComplexFft {
  FftPlan plan;
  float* spare_re; ///< The transform of the input's real part, until it is merged
  float* spare_im;
};

TwiddleRealFft* twiddle_real_fft_new(size_t size) {
  TwiddleRealFft* fft = twiddle_alloc(1, sizeof *fft);
  if (fft && !twiddle_fft_plan_init(&fft->plan, size)) {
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
  fft->plan.kernel->forward(&fft->plan, signal, re, im);
}

void twiddle_real_fft_inverse(TwiddleRealFft* fft, const float* re, const float* im, float* signal) {
  fft->plan.kernel->inverse(&fft->plan, re, im, signal);
}

TwiddleComplexFft* twiddle_complex_fft_new(size_t size) {
  TwiddleComplexFft* fft = twiddle_alloc(1, sizeof *fft);
  if (!fft || !twiddle_fft_plan_init(&fft->plan, size)) {
    free(fft);
    return NULL;
  }
  const size_t bins = twiddle_padded(size / 2 + 1);
  fft->spare_re = twiddle_alloc(2 * bins, sizeof(float));
  if (!fft->spare_re) {
    twiddle_complex_fft_free(fft);
    return NULL;
  }
  fft->spare_im = fft->spare_re + bins;
  return fft;
}

void twiddle_complex_fft_free(TwiddleComplexFft* fft) {
  if (fft) {
    twiddle_fft_plan_release(&fft->plan);
    free(fft->spare_re);
    free(fft);
  }
}

void twiddle_complex_fft_forward(TwiddleComplexFft* fft, const float* in_re, const float* in_im,
                                 float* out_re, float* out_im) {
  const FftPlan* plan = &fft->plan;
  plan->kernel->forward(plan, in_re, fft->spare_re, fft->spare_im);
  plan->kernel->forward(plan, in_im, out_re, out_im);
  plan->kernel->merge(plan->size, fft->spare_re, fft->spare_im, out_re, out_im);
}

// Swapping the real and imaginary parts, before and after, reverses the direction.
void twiddle_complex_fft_inverse(TwiddleComplexFft* fft, const float* in_re, const float* in_im,
                                 float* out_re, float* out_im) {
  twiddle_complex_fft_forward(fft, in_im, in_re, out_im, out_re);
}
