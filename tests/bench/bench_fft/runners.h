// The transforms that race. Each runs a forward and an inverse transform, out of place, on aligned buffers.

#ifndef TWIDDLE_BENCH_FFT_RUNNERS_H
#define TWIDDLE_BENCH_FFT_RUNNERS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct Runner Runner;
struct Runner {
  size_t size;
  float* signal; ///< Each buffer has room for `size` complex values
  float* spectrum;
  float* back;   ///< Gets `size` times the signal
  void* forward; ///< Plans, and whatever else the library needs
  void* inverse;
  void (*run)(const Runner* runner);
  void (*release)(Runner* runner);
};

/// Fills in the plans and functions. Returns false if the library is not there.
typedef bool (*RunnerStart)(Runner* runner);

bool start_twiddle(Runner* runner);
bool start_twiddle_complex(Runner* runner);
bool start_twiddle_interleaved(Runner* runner);
bool start_twiddle_complex_interleaved(Runner* runner);
bool start_fftw(Runner* runner);
bool start_fftw_complex(Runner* runner);
bool start_av_tx(Runner* runner);

/// Loads Intel IPP at run time, if the dynamic linker can find it.
bool start_ipp(Runner* runner);
bool start_ipp_complex(Runner* runner);

/// Call it before those. Returns IPP's name for the code that it will run, in up to 4 letters, or NULL.
const char* choose_ipp_target(bool may_use_avx512);

#endif
