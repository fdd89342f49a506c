// A streaming short-time Fourier transform: windowed overlap-add with a callback for each frame.
//
// If the callback changes nothing, the output is the input delayed by twiddle_stft_latency(), from the
// first sample. The output does not depend on how the stream is cut into blocks.
// An STFT serves one thread at a time.

#ifndef TWIDDLE_STFT_H
#define TWIDDLE_STFT_H

#include <twiddle/attributes.h>
#include <twiddle/fft.h>
#include <twiddle/window.h>

#include <stddef.h>

TWIDDLE_BEGIN_DECLS

typedef struct TwiddleStft TwiddleStft;

/// The shape of an STFT. Only `size` and `channels` must be set; 0 elsewhere picks the default.
typedef struct {
  size_t size;     ///< Samples in a frame: at least 4, and a size of the real FFT
  size_t channels; ///< Channels that are analysed and put together again
  size_t hop;      ///< Samples between frames: a half, a third or so of the latency. Default: a quarter.

  /// A whole number of hops, by default `size`. A smaller one keeps the frame's resolution: the analysis
  /// window leans towards the present, with a sine-shaped fall, and only the frame's last `latency` samples
  /// are played.
  size_t latency;

  /// Further inputs that are only analysed, such as a sidechain. If there are no others, nothing is put
  /// together again, and any hop up to `size` works.
  size_t side_channels;

  TwiddleWindow window; ///< The analysis window, Hann by default. The synthesis window is its dual.
} TwiddleStftConfig;

/// The spectrum of the last `size` input samples, scaled so that a sine of amplitude A peaks at A.
typedef struct {
  size_t size;
  size_t hop;
  size_t bins;     ///< size / 2 + 1; bin k lies at k * rate / size
  size_t channels; ///< Entries of `re` and `im`: the main channels, then the side channels

  /// In bins. White noise of variance V has a mean power of 4 * V * noise_bandwidth / size in each bin.
  float noise_bandwidth;

  /// Each array is aligned to 64 bytes and padded to a multiple of 16 floats, so that vector code needs no
  /// tail loop. The padding starts as zeros and is never read or written by the STFT.
  float* const* re;
  float* const* im;

  size_t latency;
  const float* window; ///< The `size` weights that the samples had, the oldest first

  /// For each channel, the `size` weighted samples that were transformed.
  const float* const* samples;

  TwiddleRealFft* fft; ///< The STFT's plan, which the callback may use too
} TwiddleFrame;

/// Changes the bins of a frame in place. It is called from twiddle_stft_run(), after every `hop` samples.
typedef void (*TwiddleFrameCallback)(void* user, const TwiddleFrame* frame);

/// Returns NULL if the shape is unsupported or memory runs out. `callback` may be NULL.
TWIDDLE_API TwiddleStft* twiddle_stft_new(const TwiddleStftConfig* config, TwiddleFrameCallback callback,
                                          void* user);

/// Accepts NULL.
TWIDDLE_API void twiddle_stft_free(TwiddleStft* stft);

/// Samples by which the output lags the input.
TWIDDLE_API TWIDDLE_REALTIME size_t twiddle_stft_latency(const TwiddleStft* stft);

/// Forgets all audio.
TWIDDLE_API TWIDDLE_REALTIME void twiddle_stft_reset(TwiddleStft* stft);

/// Streams any number of samples. `in` has the main channels, then the side channels; `out` has the main
/// channels. Any alignment works, and an output may be the same buffer as any input.
TWIDDLE_API TWIDDLE_REALTIME void twiddle_stft_run(TwiddleStft* stft, const float* const* in,
                                                   float* const* out, size_t frames);

TWIDDLE_END_DECLS

#endif
