// Complex signals in double precision, and the fast transforms applied to them.

#ifndef TWIDDLE_TESTS_FFT_SIGNALS_H
#define TWIDDLE_TESTS_FFT_SIGNALS_H

#include "dsp/reference/arithmetic.h"
#include "tests/support/random.h"

#include <check.h>

typedef enum { KIND_REAL, KIND_COMPLEX, KIND_COUNT } Kind;
typedef enum { LAYOUT_SPLIT, LAYOUT_INTERLEAVED, LAYOUT_COUNT } Layout;

/// Whether the size is 2^a 3^b 5^c, at least 2, and even if the signal is real.
bool size_suits(Kind kind, size_t size);

/// Zeros, to be released with free().
TwiddleComplex* signal_new(size_t size);

/// Fills with noise whose values are exact in single precision.
void signal_fill(TwiddleComplex* signal, size_t size, Kind kind, Random* random);

/// The L2 norm of `got` - `scale` * `expected`, over that of `scale` * `expected`.
double signal_error(const TwiddleComplex* got, const TwiddleComplex* expected, double scale, size_t size);

/// Runs a fast transform through the public interface. A real one's upper bins are filled in by symmetry.
void fast_transform(Kind kind, TwiddleDirection direction, const TwiddleComplex* in, TwiddleComplex* out,
                    size_t size);

/// The same for `count` signals in a row, with one plan.
void fast_transforms(Kind kind, Layout layout, TwiddleDirection direction, const TwiddleComplex* in,
                     TwiddleComplex* out, size_t size, size_t count);

void add_reference_tests(Suite* suite);
void add_accuracy_tests(Suite* suite);
void add_rule_tests(Suite* suite);
void add_interface_tests(Suite* suite);

#endif
