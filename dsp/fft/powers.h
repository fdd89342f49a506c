// Twiddle factors for a plan's tables.

#ifndef TWIDDLE_FFT_POWERS_H
#define TWIDDLE_FFT_POWERS_H

#include <math.h>
#include <stddef.h>

/// Writes w^first to w^(count - 1), for w = exp(-2 pi i turns). The few products are exact to 1e-15, so that
/// each twiddle is in effect rounded once.
static inline void write_powers(double turns, size_t first, size_t count, float* re, float* im,
                                size_t stride) {
  const double w_re = cos(2 * M_PI * turns);
  const double w_im = -sin(2 * M_PI * turns);
  double power_re = 1;
  double power_im = 0;
  for (size_t n = 0; n < count; ++n) {
    if (n >= first) {
      re[(n - first) * stride] = (float)power_re;
      im[(n - first) * stride] = (float)power_im;
    }
    const double next_re = power_re * w_re - power_im * w_im;
    power_im = power_re * w_im + power_im * w_re;
    power_re = next_re;
  }
}

/// Writes the item that turns a bin of the columns before the row pass: w^(bin * lane) in each lane.
static inline void write_row_twiddles(float* item, size_t bin, size_t rows, size_t lanes) {
  write_powers((double)bin / (double)(rows * lanes), 0, lanes, item, item + lanes, 1);
}

#endif
