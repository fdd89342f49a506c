// The arithmetic that the textbook forms share.

#ifndef TWIDDLE_REFERENCE_ARITHMETIC_H
#define TWIDDLE_REFERENCE_ARITHMETIC_H

#include <twiddle/reference.h>

#include <math.h>

static inline TwiddleComplex complex_add(TwiddleComplex a, TwiddleComplex b) {
  return (TwiddleComplex){a.re + b.re, a.im + b.im};
}

static inline TwiddleComplex complex_subtract(TwiddleComplex a, TwiddleComplex b) {
  return (TwiddleComplex){a.re - b.re, a.im - b.im};
}

static inline TwiddleComplex complex_multiply(TwiddleComplex a, TwiddleComplex b) {
  return (TwiddleComplex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline TwiddleComplex complex_scale(TwiddleComplex a, double factor) {
  return (TwiddleComplex){a.re * factor, a.im * factor};
}

/// exp(2 pi i turns)
static inline TwiddleComplex rotation(double turns) {
  const double angle = 6.283185307179586476925 * turns;
  return (TwiddleComplex){cos(angle), sin(angle)};
}

/// A twiddle factor. Each is computed afresh, because the recurrence w = w * w1 gathers error.
static inline TwiddleComplex root_of_unity(size_t power, size_t size, TwiddleDirection direction) {
  return rotation(direction * (double)power / (double)size);
}

static inline bool is_power_of_two(size_t size) {
  return size != 0 && (size & (size - 1)) == 0;
}

/// `index` with its log2(size) digits in reverse order.
static inline size_t reverse_digits(size_t index, size_t size) {
  size_t reversed = 0;
  for (; size > 1; size /= 2, index /= 2) {
    reversed = 2 * reversed + index % 2;
  }
  return reversed;
}

#endif
