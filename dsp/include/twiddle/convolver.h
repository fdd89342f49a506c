// Convolution with long impulse responses, with no latency, no threads and an even load.
//
// The output does not depend on how the stream is cut into blocks. A convolver serves one thread at a time.

#ifndef TWIDDLE_CONVOLVER_H
#define TWIDDLE_CONVOLVER_H

#include <twiddle/attributes.h>

#include <stddef.h>

TWIDDLE_BEGIN_DECLS

typedef struct TwiddleConvolver TwiddleConvolver;

enum {
  TWIDDLE_CONVOLVER_MAX_CHANNELS = 8,     ///< Inputs, and outputs
  TWIDDLE_CONVOLVER_MAX_LENGTH = 1 << 27, ///< Taps
};

/// Makes a convolver with a path from each input to each output. `responses[input * outputs + output]` holds
/// the `length` taps of that path, or is NULL if there is none. The taps are copied; paths that are given the
/// same pointer share one copy. Returns NULL if a count is 0 or too large, or if memory runs out.
TWIDDLE_API TwiddleConvolver* twiddle_convolver_new(const float* const* responses, size_t length,
                                                    size_t inputs, size_t outputs);

/// Accepts NULL.
TWIDDLE_API void twiddle_convolver_free(TwiddleConvolver* convolver);

/// Forgets all audio.
TWIDDLE_API TWIDDLE_REALTIME void twiddle_convolver_reset(TwiddleConvolver* convolver);

/// Streams any number of samples. Any alignment works, and an output may be the same buffer as any input.
TWIDDLE_API TWIDDLE_REALTIME void twiddle_convolver_run(TwiddleConvolver* convolver, const float* const* in,
                                                        float* const* out, size_t frames);

TWIDDLE_END_DECLS

#endif
