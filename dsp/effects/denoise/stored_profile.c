#include "dsp/effects/denoise/stored_profile.h"

#include "dsp/effects/checksum.h"

#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Stored profiles are little-endian");

#define MAGIC "TwNP"
#define MAX_DENSITY 1e12f // Far above what the loudest input can give
#define MIN_BIN_WIDTH 0.1f
#define MAX_BIN_WIDTH 100.0f

enum { VERSION = 1, CHECKED_FROM = offsetof(TwiddleStoredProfileHead, channels) };

static uint32_t checksum(const char* bytes, size_t size) {
  return twiddle_checksum(bytes + CHECKED_FROM, size - CHECKED_FROM);
}

size_t twiddle_stored_profile_write(TwiddleProfileData data, void* bytes) {
  if (!data.channels) {
    return 0;
  }
  const size_t body_size = data.channels * data.bins * sizeof(float);
  TwiddleStoredProfileHead* head = bytes;
  *head = (TwiddleStoredProfileHead){MAGIC,         VERSION, 0, (uint32_t)data.channels, (uint32_t)data.bins,
                                     data.bin_width};
  float* density = (float*)(head + 1);
  for (size_t k = 0; k < data.channels * data.bins; ++k) { // Rounding may take a restored one past the limit.
    density[k] = data.density[k] < MAX_DENSITY ? data.density[k] : MAX_DENSITY;
  }
  head->checksum = checksum(bytes, sizeof(*head) + body_size);
  return sizeof(*head) + body_size;
}

static bool densities_are_sound(const char* bytes, size_t size) {
  for (size_t offset = sizeof(TwiddleStoredProfileHead); offset < size; offset += sizeof(float)) {
    float density = 0.0f;
    memcpy(&density, bytes + offset, sizeof(density));
    if (!(density >= 0.0f && density <= MAX_DENSITY)) {
      return false;
    }
  }
  return true;
}

const char* twiddle_stored_profile_check(const void* bytes, size_t size) {
  TwiddleStoredProfileHead head;
  if (size < sizeof(head) || memcmp(bytes, MAGIC, sizeof(head.magic)) != 0) {
    return "it holds no noise profile";
  }
  memcpy(&head, bytes, sizeof(head));
  if (head.version > VERSION) {
    return "its noise profile comes from a newer Twiddle";
  }
  const bool is_sound =
      head.version == VERSION && head.channels >= 1 && head.channels <= TWIDDLE_DENOISE_CHANNELS &&
      head.bins >= 2 && head.bins <= TWIDDLE_PROFILE_MAX_BINS && head.bin_width >= MIN_BIN_WIDTH &&
      head.bin_width <= MAX_BIN_WIDTH && size == sizeof(head) + sizeof(float) * head.channels * head.bins &&
      head.checksum == checksum(bytes, size) && densities_are_sound(bytes, size);
  return is_sound ? NULL : "its noise profile is damaged";
}

TwiddleProfileData twiddle_stored_profile_read(const void* bytes, size_t size) {
  const TwiddleStoredProfileHead* head = bytes;
  return size ? (TwiddleProfileData){(const float*)(head + 1), head->channels, head->bins, head->bin_width}
              : (TwiddleProfileData){0};
}
