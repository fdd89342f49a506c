// A converter's constant offset leaks through the window into the lowest bins, where gains that change would
// turn it into rumble. This takes its running mean out of each frame, and puts it back after the gains.

#ifndef TWIDDLE_STREAM_OFFSET_H
#define TWIDDLE_STREAM_OFFSET_H

#include <twiddle/stft.h>

enum {
  TWIDDLE_OFFSET_BINS = 384, ///< Beyond these the leak is over 80 dB down, also where the window leans
  TWIDDLE_OFFSET_CHANNELS = 2,
};

typedef struct {
  float leak_re[TWIDDLE_OFFSET_BINS]; ///< The window's transform, over its value at 0 Hz
  float leak_im[TWIDDLE_OFFSET_BINS];
  float means[TWIDDLE_OFFSET_CHANNELS]; ///< Of bin 0
  float taken[TWIDDLE_OFFSET_CHANNELS];
  size_t bins;
  size_t age; ///< In frames, until the mean is a running one
  size_t partial_frames;
  size_t mean_frames;
} TwiddleOffset;

/// Uses the layout's plan and spectra as scratch.
void twiddle_offset_init(TwiddleOffset* offset, const TwiddleFrame* layout, double rate);

/// Starts afresh, or from what `previous` has found if that is not NULL.
TWIDDLE_REALTIME void twiddle_offset_start(TwiddleOffset* offset, const TwiddleOffset* previous);

TWIDDLE_REALTIME void twiddle_offset_remove(TwiddleOffset* offset, const TwiddleFrame* frame);

/// Puts back `gain` times what was removed.
TWIDDLE_REALTIME void twiddle_offset_restore(const TwiddleOffset* offset, const TwiddleFrame* frame,
                                             float gain);

#endif
