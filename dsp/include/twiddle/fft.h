// Fast Fourier transforms of real and complex signals, in single precision.
//
// Forward is X[k] = sum of x[n] exp(-2 pi i k n / size). Neither direction scales, so a round trip multiplies
// by `size`. Bins are in natural order. Real and imaginary parts are separate arrays, which is fastest. The
// `_interleaved` calls take one array of (re, im) pairs instead, which is how `float complex`,
// `std::complex<float>` and the types of most other libraries lie in memory. One plan serves both.
//
// A size is 2^a 3^b 5^c, from 2 to 2^20. Multiples of 16 are fastest, as the width of a vector must divide
// the size.
//
// Any alignment works; 64 bytes is fastest. Nothing outside the stated lengths is read or written. Inputs are
// read in full before any output is written, so an output may overlap any input; otherwise inputs stay as
// they are. Two outputs must not overlap each other.
//
// A plan owns its scratch memory and serves one thread at a time. Any thread may make or free one. The kernel
// is chosen when the plan is made; the environment variable TWIDDLE_ISA=scalar|sse2|avx2|avx512|neon caps
// that choice.

#ifndef TWIDDLE_FFT_H
#define TWIDDLE_FFT_H

#include <twiddle/attributes.h>

#include <stddef.h>

TWIDDLE_BEGIN_DECLS

typedef struct TwiddleRealFft TwiddleRealFft;
typedef struct TwiddleComplexFft TwiddleComplexFft;

/// The least even 2^a 3^b 5^c that is at least `size`, or 0 if that is over 2^20.
TWIDDLE_API size_t twiddle_real_fft_next_size(size_t size);

/// `size` is an even 2^a 3^b 5^c from 2 to 2^20. Returns NULL for any other, or if memory runs out.
TWIDDLE_API TwiddleRealFft* twiddle_real_fft_new(size_t size);

/// Accepts NULL.
TWIDDLE_API void twiddle_real_fft_free(TwiddleRealFft* fft);

/// Turns `size` samples into size / 2 + 1 bins. im[0] and im[size / 2] are set to 0.
TWIDDLE_API TWIDDLE_REALTIME void twiddle_real_fft_forward(TwiddleRealFft* fft, const float* signal,
                                                           float* re, float* im);

/// Turns size / 2 + 1 bins into `size` samples. im[0] and im[size / 2] are ignored.
TWIDDLE_API TWIDDLE_REALTIME void twiddle_real_fft_inverse(TwiddleRealFft* fft, const float* re,
                                                           const float* im, float* signal);

/// Turns `size` samples into size / 2 + 1 pairs, which is size + 2 floats.
TWIDDLE_API TWIDDLE_REALTIME void twiddle_real_fft_forward_interleaved(TwiddleRealFft* fft,
                                                                       const float* signal, float* bins);

/// Turns size / 2 + 1 pairs into `size` samples. bins[1] and bins[size + 1] are ignored.
TWIDDLE_API TWIDDLE_REALTIME void twiddle_real_fft_inverse_interleaved(TwiddleRealFft* fft, const float* bins,
                                                                       float* signal);

/// The least 2^a 3^b 5^c that is at least `size` and 2, or 0 if that is over 2^20.
TWIDDLE_API size_t twiddle_complex_fft_next_size(size_t size);

/// `size` is 2^a 3^b 5^c, from 2 to 2^20. Returns NULL for any other, or if memory runs out.
TWIDDLE_API TwiddleComplexFft* twiddle_complex_fft_new(size_t size);

/// Accepts NULL.
TWIDDLE_API void twiddle_complex_fft_free(TwiddleComplexFft* fft);

/// Turns `size` complex samples into `size` bins.
TWIDDLE_API TWIDDLE_REALTIME void twiddle_complex_fft_forward(TwiddleComplexFft* fft, const float* in_re,
                                                              const float* in_im, float* out_re,
                                                              float* out_im);

/// Turns `size` bins into `size` complex samples.
TWIDDLE_API TWIDDLE_REALTIME void twiddle_complex_fft_inverse(TwiddleComplexFft* fft, const float* in_re,
                                                              const float* in_im, float* out_re,
                                                              float* out_im);

/// Turns `size` pairs, which is 2 * size floats, into as many.
TWIDDLE_API TWIDDLE_REALTIME void twiddle_complex_fft_forward_interleaved(TwiddleComplexFft* fft,
                                                                          const float* in, float* out);

/// Turns `size` pairs back.
TWIDDLE_API TWIDDLE_REALTIME void twiddle_complex_fft_inverse_interleaved(TwiddleComplexFft* fft,
                                                                          const float* in, float* out);

TWIDDLE_END_DECLS

#endif
