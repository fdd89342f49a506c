// A noise profile as it is stored. docs/denoise.md describes the format.

#ifndef TWIDDLE_EFFECTS_DENOISE_STORED_PROFILE_H
#define TWIDDLE_EFFECTS_DENOISE_STORED_PROFILE_H

#include "dsp/effects/denoise/profile.h"

#include <stdint.h>

typedef struct {
  char magic[4];
  uint32_t version;
  uint32_t checksum; ///< Of all that follows
  uint32_t channels;
  uint32_t bins;
  float bin_width;
} TwiddleStoredProfileHead;

#define TWIDDLE_STORED_PROFILE_MAX_SIZE                                                                      \
  (sizeof(TwiddleStoredProfileHead) + sizeof(float) * TWIDDLE_DENOISE_CHANNELS * TWIDDLE_PROFILE_MAX_BINS)

/// Returns the size, which is 0 if there is no profile.
TWIDDLE_REALTIME size_t twiddle_stored_profile_write(TwiddleProfileData data, void* bytes);

/// Returns NULL if the bytes, at any alignment, hold a profile, else the reason why not.
const char* twiddle_stored_profile_check(const void* bytes, size_t size);

/// Points into checked and aligned bytes.
TWIDDLE_REALTIME TwiddleProfileData twiddle_stored_profile_read(const void* bytes, size_t size);

#endif
