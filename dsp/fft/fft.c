// A plain radix-2 transform behind the public interface.

#include <twiddle/fft.h>

#include "dsp/fft/memory.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_SIZE = 1 << 20 };

struct TwiddleRealFft {
  size_t size;
  float *re, *im, *cosine, *sine;
};

TwiddleRealFft* twiddle_real_fft_new(size_t size) {
  if (size < 2 || size > MAX_SIZE || (size & (size - 1))) {
    return NULL;
  }
  TwiddleRealFft* fft = twiddle_alloc(1, sizeof *fft + 3 * size * sizeof(float));
  if (fft) {
    float* memory = (float*)(fft + 1);
    *fft = (TwiddleRealFft){size, memory, memory + size, memory + 2 * size, memory + 2 * size + size / 2};
    for (size_t k = 0; k < size / 2; ++k) {
      const double angle = -2 * acos(-1.0) * (double)k / (double)size;
      fft->cosine[k] = (float)cos(angle);
      fft->sine[k] = (float)sin(angle);
    }
  }
  return fft;
}

void twiddle_real_fft_free(TwiddleRealFft* fft) {
  free(fft);
}

static void transform(const TwiddleRealFft* fft, float* re, float* im) {
  const size_t size = fft->size;
  for (size_t i = 0, j = 0; i < size; ++i) {
    if (i < j) {
      const float r = re[i], m = im[i];
      re[i] = re[j], im[i] = im[j], re[j] = r, im[j] = m;
    }
    size_t bit = size / 2;
    for (; j & bit; bit /= 2) {
      j ^= bit;
    }
    j |= bit;
  }
  for (size_t half = 1, step = size / 2; half < size; half *= 2, step /= 2) {
    for (size_t start = 0; start < size; start += 2 * half) {
      for (size_t k = 0, a = start, b = start + half; k < half; ++k, ++a, ++b) {
        const float r = re[b] * fft->cosine[k * step] - im[b] * fft->sine[k * step];
        const float m = re[b] * fft->sine[k * step] + im[b] * fft->cosine[k * step];
        re[b] = re[a] - r, im[b] = im[a] - m, re[a] += r, im[a] += m;
      }
    }
  }
}

void twiddle_real_fft_forward(TwiddleRealFft* fft, const float* signal, float* re, float* im) {
  for (size_t n = 0; n < fft->size; ++n) {
    fft->re[n] = signal[n], fft->im[n] = 0;
  }
  transform(fft, fft->re, fft->im);
  for (size_t k = 0; k <= fft->size / 2; ++k) {
    re[k] = fft->re[k], im[k] = fft->im[k];
  }
  im[0] = im[fft->size / 2] = 0;
}

void twiddle_real_fft_inverse(TwiddleRealFft* fft, const float* re, const float* im, float* signal) {
  const size_t size = fft->size;
  for (size_t k = 0; k < size; ++k) {
    fft->re[k] = re[k <= size / 2 ? k : size - k];
    fft->im[k] = k <= size / 2 ? im[k] : -im[size - k];
  }
  fft->im[0] = fft->im[size / 2] = 0;
  transform(fft, fft->im, fft->re);
  for (size_t n = 0; n < size; ++n) {
    signal[n] = fft->re[n];
  }
}
