// The column passes after the first: with it, a real FFT in each lane. No value ever changes its lane.

#ifndef TWIDDLE_FFT_COLUMNS_H
#define TWIDDLE_FFT_COLUMNS_H

#include "dsp/fft/layout.h"
#include "dsp/fft/plan.h"
#include "dsp/fft/real_dft.h"

VEC_INLINE void split_real(Complex* v, FftHead head, size_t radix) {
  Vec lowest[MAX_RADIX];
  Vec highest[MAX_RADIX];
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    lowest[i] = v[i].re;
    highest[i] = is_negated(i, radix) ? -v[i].im : v[i].im;
  }
  if (head == FFT_HEAD_ONE_REAL) {
    real_dft(lowest, radix, v + radix / 2, 1);
  } else {
    real_dft(lowest, radix, v, 2);
    shifted_dft(highest, radix, v, 1);
  }
}

VEC_INLINE void join_real(Complex* v, FftHead head, size_t radix) {
  Vec lowest[MAX_RADIX];
  Vec highest[MAX_RADIX] = {0};
  if (head == FFT_HEAD_ONE_REAL) {
    real_dft_inverse(lowest, radix, v + radix / 2, 1);
  } else {
    real_dft_inverse(lowest, radix, v, 2);
    shifted_dft_inverse(highest, radix, v, 1);
  }
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    const Vec whole = needs_doubling(i, radix) ? highest[i] + highest[i] : highest[i];
    v[i] = (Complex){lowest[i], is_negated(i, radix) ? -whole : whole};
  }
}

/// What splits one block. All but the pointers and `length` are constants once inlined.
typedef struct {
  size_t radix, length;
  FftHead head;
  bool last; ///< The children are single bins, and get their row twiddles
  const Complex *twiddles, *row_twiddles;
} Split;

VEC_INLINE bool has_row_twiddle(Split s, size_t child) {
  return s.last && VEC_LANES > 1 &&
         (s.head == FFT_HEAD_COMPLEX || child > fft_unused_children(s.head, s.radix));
}

VEC_INLINE void split(Complex* items, Split s) {
  Complex v[MAX_RADIX];
  UNROLLED for (size_t i = 0; i < s.radix; ++i) {
    v[i] = items[i * s.length];
  }
  s.head == FFT_HEAD_COMPLEX ? dft(v, s.twiddles, s.radix) : split_real(v, s.head, s.radix);
  UNROLLED for (size_t i = fft_unused_children(s.head, s.radix); i < s.radix; ++i) {
    const Complex child = v[s.head == FFT_HEAD_COMPLEX ? slot_of_child(i, s.radix) : i];
    items[i * s.length] = has_row_twiddle(s, i) ? times(child, s.row_twiddles[i]) : child;
  }
}

VEC_INLINE void join(Complex* items, Split s) {
  Complex v[MAX_RADIX];
  UNROLLED for (size_t i = fft_unused_children(s.head, s.radix); i < s.radix; ++i) {
    const Complex child = items[i * s.length];
    v[i] = has_row_twiddle(s, i) ? times_conjugate(child, s.row_twiddles[i]) : child;
  }
  s.head == FFT_HEAD_COMPLEX ? dft_inverse(v, s.twiddles, s.radix, v, 1) : join_real(v, s.head, s.radix);
  UNROLLED for (size_t i = 0; i < s.radix; ++i) {
    items[i * s.length] = v[i];
  }
}

VEC_INLINE void column_block(Complex* items, Split s, FftHead head, bool inverse) {
  const Complex* end = items + s.length;
  s.head = head;
  do {
    inverse ? join(items, s) : split(items, s);
  } while (++items < end);
}

/// All items of a block share their twiddles, which therefore stay in registers.
VEC_INLINE void column_pass(const FftPass* pass, float* scratch, size_t radix, size_t length, bool last,
                            bool inverse) {
  Complex w[MAX_RADIX];
  Split s = {radix, length, FFT_HEAD_COMPLEX, last, w, (const Complex*)pass->row_twiddles};
  Complex* block = item_at(scratch, pass->place);
  const Complex* end = block + pass->blocks * radix * s.length;
  const size_t row_step = last && VEC_LANES > 1 ? radix : 0;
  if (pass->head != FFT_HEAD_COMPLEX) {
    radix % 2 && pass->head == FFT_HEAD_ONE_REAL ? column_block(block, s, FFT_HEAD_ONE_REAL, inverse)
                                                 : column_block(block, s, FFT_HEAD_TWO_REAL, inverse);
    block += radix * s.length;
    s.row_twiddles += row_step;
  }
  for (const float* twiddles = pass->twiddles; block < end;
       block += radix * s.length, s.row_twiddles += row_step) {
    UNROLLED for (size_t i = 1; i < radix; ++i, twiddles += 2) {
      w[i] = (Complex){vec_set(twiddles[0]), vec_set(twiddles[1])};
    }
    column_block(block, s, FFT_HEAD_COMPLEX, inverse);
  }
}

#endif
