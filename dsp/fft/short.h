// Whole transforms for the shortest sizes of a kernel. The first pass does all of the columns, and every
// index is a constant.

#ifndef TWIDDLE_FFT_SHORT_H
#define TWIDDLE_FFT_SHORT_H

#include "dsp/fft/first_pass.h"
#include "dsp/fft/rows_complex.h"
#include "dsp/fft/rows_real.h"

/// The first two levels, for items in natural order.
VEC_INLINE void start_square(Complex* v, const Complex* items, Layout layout, bool mirror) {
  UNROLLED for (size_t lane = 0; lane < LANES; ++lane) {
    v[lane] = items[number_in_lane(layout, lane)];
  }
  UNROLLED for (size_t first = 0; first < QUARTER; ++first) {
    zip_butterfly(v, first, HALF, false);
    zip_butterfly(v, first + QUARTER, HALF, false);
    second_level(v, first, mirror);
  }
}

/// A square matrix has too few bins to fill the lanes, so their mirror images fill the rest. Then the even q
/// are enough, and the compiler drops the work for the odd ones.
VEC_INLINE void square_row_pass(const FftPlan* plan, const Complex* bins, Output to) {
  const Complex* w = (const Complex*)plan->row_twiddles;
  Complex items[LANES];
  items[0] = (Complex){bins[0].re, vec_set(0)};
  items[HALF] = (Complex){bins[0].im * w[HALF].re, bins[0].im * w[HALF].im};
  UNROLLED for (size_t i = 1; i < HALF; ++i) {
    items[i] = times(bins[i], w[i]);
    items[LANES - i] = times_conjugate(w[LANES - i], bins[i]);
  }
  Complex v[LANES];
  start_square(v, items, to.layout, true);
  middle_bins(plan, (const float*)bins, HALF, to, LANES);
  finish_group(v, HALF, to, 0, LANES);
  clear_outer_bins(to, LANES * LANES);
}

VEC_INLINE void square_row_pass_inverse(const FftPlan* plan, Input from, Complex* bins) {
  const Complex* w = (const Complex*)plan->row_twiddles;
  Complex v[LANES];
  start_group_inverse(v, HALF, from, 0, LANES, true);
  UNROLLED for (size_t first = 0; first < QUARTER; ++first) {
    butterfly_unzip(v, first, QUARTER);
    UNROLLED for (size_t i = first; i < HALF; i += QUARTER) {
      v[i + HALF] = v[i];
      unzip(v, i, HALF);
    }
  }
  Complex items[LANES];
  UNROLLED for (size_t lane = 0; lane < LANES; ++lane) {
    items[number_in_lane(from.layout, lane)] = v[lane];
  }
  bins[0] = (Complex){items[0].re + middle_bins_inverse(plan, HALF, from, LANES),
                      times_conjugate(items[HALF], w[HALF]).re * 2.0F};
  UNROLLED for (size_t i = 1; i < HALF; ++i) {
    const Complex bin = times_conjugate(items[i], w[i]);
    const Complex image = times_conjugate(items[LANES - i], w[LANES - i]);
    bins[i] = (Complex){bin.re + image.re, bin.im - image.im};
  }
}

VEC_INLINE void square_complex_row_pass(const FftPlan* plan, const Complex* parts, Output to) {
  const Complex* w = (const Complex*)plan->row_twiddles;
  Complex items[LANES];
  items[0] = (Complex){parts[0].re, parts[1].re};
  items[HALF] = times((Complex){parts[0].im, parts[1].im}, w[HALF]);
  UNROLLED for (size_t i = 1; i < HALF; ++i) {
    items[i] = times(merged(parts[2 * i], parts[2 * i + 1], false), w[i]);
    items[LANES - i] = times(merged(parts[2 * i], parts[2 * i + 1], true), w[LANES - i]);
  }
  Complex v[LANES];
  start_square(v, items, to.layout, false);
  finish_complex_group(v, to, LANES, false);
}

/// The bins of FFT_SHORT_ROWS rows, in natural order.
VEC_INLINE ColumnBins natural_order(Complex* items, uint32_t* places, size_t parts) {
  UNROLLED for (size_t bin = 0; bin <= FFT_SHORT_ROWS / 2; ++bin) {
    places[bin] = (uint32_t)(bin * parts * sizeof(Complex));
  }
  return (ColumnBins){(float*)items, places, FFT_SHORT_ROWS, true};
}

VEC_INLINE void apply_row_twiddles(const FftPlan* plan, Complex* items, size_t parts, bool inverse) {
  const Complex* w = (const Complex*)plan->row_twiddles;
  UNROLLED for (size_t i = parts; i < FFT_SHORT_ROWS / 2 * parts; ++i) {
    items[i] = inverse ? times_conjugate(items[i], w[i / parts]) : times(items[i], w[i / parts]);
  }
}

VEC_INLINE void transform_parts(Input from, size_t rows, Complex* parts) {
  if (from.layout == SPLIT) {
    transform_rows(from.re, LANES, rows, parts, 2);
    transform_rows(from.im, LANES, rows, parts + 1, 2);
  } else if (from.layout == INTERLEAVED) {
    transform_rows_of_pairs(from.re, 2 * LANES, rows, parts, parts + 1, 2);
  } else {
    transform_rows_of_pairs(from.im, 2 * LANES, rows, parts + 1, parts, 2);
  }
}

// Each of these returns false, having done nothing, if the plan is not short.

VEC_INLINE bool short_forward(const FftPlan* plan, const float* signal, Output to) {
  Complex items[FFT_SHORT_ROWS / 2];
  uint32_t places[FFT_SHORT_ROWS / 2 + 1];
  const size_t rows = plan->rows;
  if (rows == LANES) {
    transform_rows(signal, LANES, LANES, items, 1);
    square_row_pass(plan, items, to);
  } else if (fft_is_short(rows, LANES)) {
    transform_rows(signal, LANES, FFT_SHORT_ROWS, items, 1);
    apply_row_twiddles(plan, items, 1, false);
    row_pass(plan, natural_order(items, places, 1), to);
  }
  return fft_is_short(rows, LANES);
}

VEC_INLINE bool short_inverse(const FftPlan* plan, Input from, float* signal) {
  Complex items[FFT_SHORT_ROWS / 2];
  uint32_t places[FFT_SHORT_ROWS / 2 + 1];
  const size_t rows = plan->rows;
  if (rows == LANES) {
    square_row_pass_inverse(plan, from, items);
    transform_rows_inverse(signal, LANES, LANES, items, 1);
  } else if (fft_is_short(rows, LANES)) {
    row_pass_inverse(plan, from, natural_order(items, places, 1));
    apply_row_twiddles(plan, items, 1, true);
    transform_rows_inverse(signal, LANES, FFT_SHORT_ROWS, items, 1);
  }
  return fft_is_short(rows, LANES);
}

VEC_INLINE bool short_complex(const FftPlan* plan, Input from, Output to) {
  Complex items[FFT_SHORT_ROWS + 2];
  uint32_t places[FFT_SHORT_ROWS / 2 + 1];
  const size_t rows = plan->rows;
  if (rows == LANES) {
    transform_parts(from, LANES, items);
    square_complex_row_pass(plan, items, to);
  } else if (fft_is_short(rows, LANES)) {
    transform_parts(from, FFT_SHORT_ROWS, items);
    apply_row_twiddles(plan, items, 2, false);
    complex_row_pass(plan, natural_order(items, places, 2), to);
  }
  return fft_is_short(rows, LANES);
}

#endif
