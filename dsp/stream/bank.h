// A bank of STFTs, all ready from the start, of which one is heard. Each with the effect's state for its
// shape is a lane. On a switch the new lane runs silently until its output is whole, then fades in.
// A bank serves one thread at a time.

#ifndef TWIDDLE_STREAM_BANK_H
#define TWIDDLE_STREAM_BANK_H

#include <twiddle/stft.h>

enum {
  TWIDDLE_BANK_SIZES = 7, ///< The nominal sizes are 256, 512 ... 16384
  TWIDDLE_BANK_SMALLEST = 256,
  TWIDDLE_BANK_MAX_CHANNELS = 4, ///< Main and side together
};

typedef struct TwiddleBank TwiddleBank;

/// What an effect does with its lanes.
typedef struct {
  /// Returns a lane's state, or NULL. `layout` is the frame that the lane will see, without its audio.
  void* (*create)(void* effect, const TwiddleFrame* layout);
  void (*destroy)(void* lane);

  /// Real-time. The lane is about to get frames again. `previous` is the lane being heard, to take over
  /// from, and the frames are then full of past input at once. After a reset it is NULL, and the first
  /// frames begin with the zeros from before the stream.
  void (*start)(void* lane, const void* previous);

  /// Real-time. During a switch two lanes get frames.
  TwiddleFrameCallback process;
} TwiddleLaneOps;

/// The power of two that lasts about as long at `rate` as `nominal` samples do at 44.1 or 48 kHz.
/// It stays within an eighth and eight times `nominal`, which covers 8 to 384 kHz.
size_t twiddle_scaled_size(size_t nominal, double rate);

/// Where a nominal size stands among the TWIDDLE_BANK_SIZES.
TWIDDLE_REALTIME size_t twiddle_bank_size_index(size_t nominal);

/// Makes one lane for each shape; all must have the same channels. Returns NULL on failure.
TwiddleBank* twiddle_bank_new(const TwiddleStftConfig* shapes, size_t count, double rate,
                              const TwiddleLaneOps* ops, void* effect);

/// Makes one lane for each of the TWIDDLE_BANK_SIZES, shaped like `model` but for the size.
TwiddleBank* twiddle_bank_new_sizes(TwiddleStftConfig model, double rate, const TwiddleLaneOps* ops,
                                    void* effect);

void twiddle_bank_free(TwiddleBank* bank);

/// Forgets all audio. Until the next sample, a selection applies at once.
TWIDDLE_REALTIME void twiddle_bank_reset(TwiddleBank* bank);

TWIDDLE_REALTIME void twiddle_bank_select(TwiddleBank* bank, size_t index);

/// The latency of the selected lane, even while the switch to it is under way.
TWIDDLE_REALTIME size_t twiddle_bank_latency(const TwiddleBank* bank);

TWIDDLE_REALTIME size_t twiddle_bank_max_latency(const TwiddleBank* bank);

/// The state of the lane being heard, or NULL before the first sample.
TWIDDLE_REALTIME void* twiddle_bank_heard(const TwiddleBank* bank);

/// Like twiddle_stft_run().
TWIDDLE_REALTIME void twiddle_bank_run(TwiddleBank* bank, const float* const* in, float* const* out,
                                       size_t frames);

#endif
