// The held sound as it is stored, little-endian: a StoredHeldHead, and for each layer the noise of every band
// (TwiddleCovariance) and then its partials (TwiddlePartial). A change to those needs a new version.

#ifndef TWIDDLE_ADAPTERS_FREEZE_STATE_H
#define TWIDDLE_ADAPTERS_FREEZE_STATE_H

#include "dsp/effects/freeze/freeze.h"

typedef struct {
  uint32_t channels;
  float rate;
} StoredFormat;

typedef struct {
  char magic[4];
  uint32_t version;
  uint32_t checksum; ///< Of all that follows
  StoredFormat format;
  uint32_t layers;
  uint32_t partials[TWIDDLE_HELD_LAYERS]; ///< In each layer, the newest first
} StoredHeldHead;

enum {
  STORED_NOISE_SIZE = TWIDDLE_SOUND_BANDS * sizeof(TwiddleCovariance),
  STORED_HELD_MAX_SIZE =
      sizeof(StoredHeldHead) +
      TWIDDLE_HELD_LAYERS * (STORED_NOISE_SIZE + TWIDDLE_SOUND_PARTIALS * sizeof(TwiddlePartial)),
};

/// Returns the size, which is 0 if nothing is held.
TWIDDLE_REALTIME size_t stored_held_write(const TwiddleHeld* held, StoredFormat format, void* bytes);

/// Takes any alignment. Returns NULL if the bytes are good, else the reason why not.
const char* stored_held_check(const void* bytes, size_t size);

/// Reads checked bytes, and fits the sound to `format`.
TWIDDLE_REALTIME void stored_held_read(const void* bytes, StoredFormat format, TwiddleHeld* held);

#endif
