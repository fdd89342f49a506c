// Turns taps into a voice's head and spectra, in short steps.

#ifndef TWIDDLE_CONVOLVER_LOADER_H
#define TWIDDLE_CONVOLVER_LOADER_H

#include "dsp/convolver/level.h"

typedef struct {
  TwiddleLevel* levels;
  size_t level_count;
  TwiddleSplit work; ///< As large as the largest partition

  size_t length;
  size_t path_count; ///< Paths left to load, from the last to the first
  const float* taps[TWIDDLE_MAX_PATHS];
  float* paths[TWIDDLE_MAX_PATHS];

  size_t level;
  size_t partition;
  size_t step;
} TwiddleLoader;

/// Starts afresh with no paths, for responses of `length` taps.
TWIDDLE_REALTIME void twiddle_loader_start(TwiddleLoader* loader, size_t length);

/// Returns where these taps are already due to go, or NULL.
TWIDDLE_REALTIME const float* twiddle_loader_find(const TwiddleLoader* loader, const float* taps);

TWIDDLE_REALTIME void twiddle_loader_add(TwiddleLoader* loader, const float* taps, float* path);

/// Works on about `budget` samples. Returns true once all is loaded.
TWIDDLE_REALTIME bool twiddle_loader_run(TwiddleLoader* loader, size_t budget);

#endif
