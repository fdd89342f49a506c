// The transform straight from its definition.

#include "dsp/reference/arithmetic.h"

// Bin k is the polynomial with coefficients in[n], at w^k.
void twiddle_dft(const TwiddleComplex* in, TwiddleComplex* out, size_t size, TwiddleDirection direction) {
  for (size_t k = 0; k < size; ++k) {
    const TwiddleComplex w = root_of_unity(k, size, direction);
    TwiddleComplex sum = {0, 0};
    for (size_t n = size; n > 0; --n) {
      sum = complex_add(complex_multiply(sum, w), in[n - 1]);
    }
    out[k] = sum;
  }
}

// s[n] = in[n] + 2 cos(angle) s[n + 1] - s[n + 2], and the bin is s[0] - exp(i angle) s[1]. Running from the
// last sample to the first leaves no phase to correct when the bin is not a whole number.
TwiddleComplex twiddle_goertzel(const TwiddleComplex* in, size_t size, double bin) {
  const TwiddleComplex w = rotation(size > 0 ? bin / (double)size : 0);
  TwiddleComplex latest = {0, 0};
  TwiddleComplex before = {0, 0};
  for (size_t n = size; n > 0; --n) {
    const TwiddleComplex next =
        complex_add(in[n - 1], complex_subtract(complex_scale(latest, 2 * w.re), before));
    before = latest;
    latest = next;
  }
  return complex_subtract(latest, complex_multiply(w, before));
}
