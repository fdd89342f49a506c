// The radix-2 FFT in its classic arrangements.

#include "dsp/reference/arithmetic.h"

#include <string.h>

// Decimation in time: a + w b and a - w b.
static void butterfly(TwiddleComplex* a, TwiddleComplex* b, TwiddleComplex w) {
  const TwiddleComplex product = complex_multiply(w, *b);
  *b = complex_subtract(*a, product);
  *a = complex_add(*a, product);
}

// Transforms the even and the odd samples, and joins them.
static void recurse(const TwiddleComplex* in, size_t stride, TwiddleComplex* out, size_t size,
                    TwiddleDirection direction) {
  if (size == 1) {
    out[0] = in[0];
    return;
  }
  const size_t half = size / 2;
  recurse(in, 2 * stride, out, half, direction);
  recurse(in + stride, 2 * stride, out + half, half, direction);
  for (size_t k = 0; k < half; ++k) {
    butterfly(&out[k], &out[k + half], root_of_unity(k, size, direction));
  }
}

bool twiddle_dit_recursive(const TwiddleComplex* in, TwiddleComplex* out, size_t size,
                           TwiddleDirection direction) {
  if (!is_power_of_two(size)) {
    return false;
  }
  recurse(in, 1, out, size, direction);
  return true;
}

bool twiddle_dit_from_reversed(TwiddleComplex* data, size_t size, TwiddleDirection direction) {
  if (!is_power_of_two(size)) {
    return false;
  }
  for (size_t half = 1; half < size; half *= 2) {
    for (size_t k = 0; k < half; ++k) {
      const TwiddleComplex w = root_of_unity(k, 2 * half, direction);
      for (size_t n = k; n < size; n += 2 * half) {
        butterfly(&data[n], &data[n + half], w);
      }
    }
  }
  return true;
}

bool twiddle_dit(TwiddleComplex* data, size_t size, TwiddleDirection direction) {
  return twiddle_bit_reverse(data, size) && twiddle_dit_from_reversed(data, size, direction);
}

size_t twiddle_dit_exponent(size_t size, size_t stage, size_t node) {
  size_t half = size;
  for (; stage > 0 && half > 0; --stage) {
    half /= 2;
  }
  return half > 0 ? reverse_digits(node / half, size) : 0;
}

// All butterflies of a block share one twiddle. The fast kernel starts from this form.
bool twiddle_dit_to_reversed(TwiddleComplex* data, size_t size, TwiddleDirection direction) {
  if (!is_power_of_two(size)) {
    return false;
  }
  for (size_t stage = 1, half = size / 2; half > 0; ++stage, half /= 2) {
    for (size_t block = 0; block < size; block += 2 * half) {
      const TwiddleComplex w = root_of_unity(twiddle_dit_exponent(size, stage, block), size, direction);
      for (size_t n = block; n < block + half; ++n) {
        butterfly(&data[n], &data[n + half], w);
      }
    }
  }
  return true;
}

// Every stage reads neighbours, and writes to the two halves.
bool twiddle_dit_constant_geometry(TwiddleComplex* data, TwiddleComplex* work, size_t size,
                                   TwiddleDirection direction) {
  if (!twiddle_bit_reverse(data, size)) {
    return false;
  }
  const size_t half = size / 2;
  for (size_t run = half; run > 0; run /= 2) {
    memcpy(work, data, size * sizeof *data);
    for (size_t n = 0; n < half; ++n) {
      data[n] = work[2 * n];
      data[n + half] = work[2 * n + 1];
      butterfly(&data[n], &data[n + half], root_of_unity(n - n % run, size, direction));
    }
  }
  return true;
}

// Decimation in frequency: a + b and w (a - b).
bool twiddle_dif_to_reversed(TwiddleComplex* data, size_t size, TwiddleDirection direction) {
  if (!is_power_of_two(size)) {
    return false;
  }
  for (size_t half = size / 2; half > 0; half /= 2) {
    for (size_t k = 0; k < half; ++k) {
      const TwiddleComplex w = root_of_unity(k, 2 * half, direction);
      for (size_t n = k; n < size; n += 2 * half) {
        const TwiddleComplex difference = complex_subtract(data[n], data[n + half]);
        data[n] = complex_add(data[n], data[n + half]);
        data[n + half] = complex_multiply(w, difference);
      }
    }
  }
  return true;
}

bool twiddle_dif(TwiddleComplex* data, size_t size, TwiddleDirection direction) {
  return twiddle_dif_to_reversed(data, size, direction) && twiddle_bit_reverse(data, size);
}
