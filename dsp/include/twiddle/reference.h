// The textbook Fourier transforms, in double precision: slow, short and exact enough to be oracles.
//
// Forward is X[k] = sum of x[n] exp(-2 pi i k n / size), and neither direction scales. A function that
// returns bool needs a power of two as its size, and returns false, having written nothing, for any other.
// Any thread may call these functions. Two arrays of one call must not overlap.

#ifndef TWIDDLE_REFERENCE_H
#define TWIDDLE_REFERENCE_H

#include <twiddle/attributes.h>

#include <stdbool.h>
#include <stddef.h>

TWIDDLE_BEGIN_DECLS

typedef struct {
  double re, im;
} TwiddleComplex;

/// The sign of the exponent.
typedef enum { TWIDDLE_FORWARD = -1, TWIDDLE_INVERSE = 1 } TwiddleDirection;

// Straight from the definition, for any size.

/// The DFT by Horner's scheme, in O(size^2).
TWIDDLE_API void twiddle_dft(const TwiddleComplex* in, TwiddleComplex* out, size_t size,
                             TwiddleDirection direction);

/// One value of the forward transform, by Goertzel's recurrence. `bin` need not be a whole number.
TWIDDLE_API TwiddleComplex twiddle_goertzel(const TwiddleComplex* in, size_t size, double bin);

// Bit reversal. Each of the first four sets order[n] to n with its log2(size) binary digits reversed.

/// Digit by digit.
TWIDDLE_API bool twiddle_bit_reversal_by_digits(size_t* order, size_t size);

/// Counts with a carry that runs from the top digit down.
TWIDDLE_API bool twiddle_bit_reversal_by_carry(size_t* order, size_t size);

/// Doubles a table again and again, in O(size).
TWIDDLE_API bool twiddle_bit_reversal_by_doubling(size_t* order, size_t size);

/// The method of Bracewell and Buneman, from a table of at most sqrt(2 * size) entries.
TWIDDLE_API bool twiddle_bit_reversal_by_halves(size_t* order, size_t size);

/// Puts data into bit-reversed order, or back.
TWIDDLE_API bool twiddle_bit_reverse(TwiddleComplex* data, size_t size);

// Radix-2 decimation in time.

TWIDDLE_API bool twiddle_dit_recursive(const TwiddleComplex* in, TwiddleComplex* out, size_t size,
                                       TwiddleDirection direction);

/// In place: bit reversal, then twiddle_dit_from_reversed().
TWIDDLE_API bool twiddle_dit(TwiddleComplex* data, size_t size, TwiddleDirection direction);

/// In place, from bit-reversed input to natural output.
TWIDDLE_API bool twiddle_dit_from_reversed(TwiddleComplex* data, size_t size, TwiddleDirection direction);

/// In place, from natural input to bit-reversed output.
TWIDDLE_API bool twiddle_dit_to_reversed(TwiddleComplex* data, size_t size, TwiddleDirection direction);

/// The power of exp(-2 pi i / size) that makes `node` in `stage` of twiddle_dit_to_reversed(). Stages count
/// from 1 to log2(size); any other gives 0.
TWIDDLE_API size_t twiddle_dit_exponent(size_t size, size_t stage, size_t node);

/// Singleton's form, in which all stages are wired alike. Natural order in and out. `work` holds `size`
/// values.
TWIDDLE_API bool twiddle_dit_constant_geometry(TwiddleComplex* data, TwiddleComplex* work, size_t size,
                                               TwiddleDirection direction);

// Radix-2 decimation in frequency.

/// In place: twiddle_dif_to_reversed(), then bit reversal.
TWIDDLE_API bool twiddle_dif(TwiddleComplex* data, size_t size, TwiddleDirection direction);

/// In place, from natural input to bit-reversed output. twiddle_dit_from_reversed() takes that order as it
/// is, so a convolution needs no permutation.
TWIDDLE_API bool twiddle_dif_to_reversed(TwiddleComplex* data, size_t size, TwiddleDirection direction);

TWIDDLE_END_DECLS

#endif
