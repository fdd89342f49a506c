// The row pass of a complex signal, whose real and imaginary parts went through the column passes apart.

#ifndef TWIDDLE_FFT_ROWS_COMPLEX_H
#define TWIDDLE_FFT_ROWS_COMPLEX_H

#include "dsp/fft/lanes.h"
#include "dsp/fft/layout.h"
#include "dsp/fft/plan.h"

VEC_INLINE void complex_upper_levels(Complex* v, size_t first) {
  zip_butterfly(v, first, HALF, false);
  zip_butterfly(v, first + QUARTER, HALF, false);
  zip_butterfly(v, first, QUARTER, false);
  zip_butterfly(v, first + HALF, QUARTER, false);
}

/// The columns' bins from k on give the spectrum's bins k + q * rows. Below zero, q wraps around.
VEC_INLINE void finish_complex_group(Complex* v, Output to, size_t k, size_t rows, bool negative) {
  UNROLLED for (size_t i = 0; i < LANES; ++i) {
    if (i % 2 == 0) {
      lower_levels(v, i, false);
    }
    store_run(to, k + (bit_reversed(i, LANES) + (negative ? LANES - 1 : 0)) % LANES * rows, v[i]);
  }
}

/// For the columns' bins from k on, or if `negative`, from k - rows on.
VEC_INLINE void complex_group(const FftPlan* plan, const float* a, const float* b, Output to, size_t k,
                              size_t rows, bool negative) {
  Complex v[LANES];
  UNROLLED for (size_t first = 0; first < QUARTER; ++first) {
    UNROLLED for (size_t i = first; i < LANES; i += QUARTER) {
      const size_t bin = negative ? rows - k - i : k + i;
      const size_t place = plan->places[bin];
      const Complex w = ((const Complex*)plan->row_twiddles)[bin];
      const Complex item = merged(*(const Complex*)(a + place), *(const Complex*)(b + place), negative);
      v[i] = negative ? times_conjugate(item, w) : times(item, w);
    }
    complex_upper_levels(v, first);
  }
  finish_complex_group(v, to, k, rows, negative);
}

/// Gives the two real bins, at 0 and rows / 2, an item each.
VEC_INLINE void unpack_real_bins(const FftPlan* plan, float* scratch, size_t rows) {
  Complex* lowest = (Complex*)(scratch + plan->places[0]);
  if (rows % 2 == 0) {
    *(Complex*)(scratch + plan->places[rows / 2]) = (Complex){lowest->im, vec_set(0)};
  }
  lowest->im = vec_set(0);
}

VEC_INLINE void tall_complex_row_pass(const FftPlan* plan, float* a, float* b, size_t rows, Output to) {
  const FftPlan local = *plan;
  unpack_real_bins(plan, a, rows);
  unpack_real_bins(plan, b, rows);
  for (size_t next = 0; next < (rows + 1) / 2; next += LANES) {
    complex_group(&local, a, b, to, fft_group_start(next, (rows + 1) / 2, LANES), rows, false);
    complex_group(&local, a, b, to, rows - LANES - fft_group_start(next, rows / 2, LANES), rows, true);
  }
}

VEC_INLINE void square_complex_row_pass(const FftPlan* plan, const Complex* a, const Complex* b, Output to) {
  const Complex* w = (const Complex*)plan->row_twiddles;
  Complex v[LANES];
  v[0] = (Complex){a[0].re, b[0].re};
  v[HALF] = times((Complex){a[0].im, b[0].im}, w[HALF]);
  UNROLLED for (size_t i = 1; i < HALF; ++i) {
    v[i] = times(merged(a[i], b[i], false), w[i]);
    v[LANES - i] = times(merged(a[i], b[i], true), w[LANES - i]);
  }
  UNROLLED for (size_t first = 0; first < QUARTER; ++first) {
    complex_upper_levels(v, first);
  }
  finish_complex_group(v, to, 0, LANES, false);
}

#endif
