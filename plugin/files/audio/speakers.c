#include "plugin/files/audio/speakers.h"

#include <sndfile.h>

#include <string.h>

enum { FEWEST = 3, MOST = 8 }; ///< Other counts have no stated order.

/// Where Ogg puts each of WAV's channels.
static const unsigned char places[MOST + 1][MOST] = {
    [3] = {0, 2, 1},          [4] = {0, 1, 2, 3},          [5] = {0, 2, 1, 3, 4},
    [6] = {0, 2, 1, 5, 3, 4}, [7] = {0, 2, 1, 6, 5, 3, 4}, [8] = {0, 2, 1, 7, 5, 6, 3, 4},
};

static void reorder(float* samples, size_t frames, size_t channels, bool to_ogg) {
  if (channels < FEWEST || channels > MOST) {
    return;
  }
  for (float* frame = samples; frame < samples + frames * channels; frame += channels) {
    float old[MOST];
    memcpy(old, frame, channels * sizeof *old);
    for (size_t wav = 0; wav < channels; ++wav) {
      const size_t ogg = places[channels][wav];
      frame[to_ogg ? ogg : wav] = old[to_ogg ? wav : ogg];
    }
  }
}

void speakers_from_ogg(float* samples, size_t frames, size_t channels) {
  reorder(samples, frames, channels, false);
}

void speakers_to_ogg(float* samples, size_t frames, size_t channels) {
  reorder(samples, frames, channels, true);
}

uint32_t speakers_implied(size_t channels) {
  static const uint32_t masks[MOST + 1] = {[3] = 0x7, 0x33, 0x37, 0x3F, 0x70F, 0x63F};
  return channels <= MOST ? masks[channels] : 0;
}

bool speakers_are_implied(uint32_t mask, size_t channels) {
  const uint32_t implied = speakers_implied(channels);
  return mask && (mask == implied || (!(implied & SPEAKERS_SIDE) && implied & SPEAKERS_REAR &&
                                      mask == (implied ^ SPEAKERS_REAR ^ SPEAKERS_SIDE)));
}

static const int by_bit[SPEAKERS_MOST] = {
    SF_CHANNEL_MAP_LEFT,
    SF_CHANNEL_MAP_RIGHT,
    SF_CHANNEL_MAP_CENTER,
    SF_CHANNEL_MAP_LFE,
    SF_CHANNEL_MAP_REAR_LEFT,
    SF_CHANNEL_MAP_REAR_RIGHT,
    SF_CHANNEL_MAP_FRONT_LEFT_OF_CENTER,
    SF_CHANNEL_MAP_FRONT_RIGHT_OF_CENTER,
    SF_CHANNEL_MAP_REAR_CENTER,
    SF_CHANNEL_MAP_SIDE_LEFT,
    SF_CHANNEL_MAP_SIDE_RIGHT,
    SF_CHANNEL_MAP_TOP_CENTER,
    SF_CHANNEL_MAP_TOP_FRONT_LEFT,
    SF_CHANNEL_MAP_TOP_FRONT_CENTER,
    SF_CHANNEL_MAP_TOP_FRONT_RIGHT,
    SF_CHANNEL_MAP_TOP_REAR_LEFT,
    SF_CHANNEL_MAP_TOP_REAR_CENTER,
    SF_CHANNEL_MAP_TOP_REAR_RIGHT,
};

Speakers speakers_from_mask(uint64_t mask, size_t channels) {
  Speakers speakers = {{0}};
  size_t count = 0;
  for (size_t bit = 0; bit < SPEAKERS_MOST; ++bit) {
    if (mask >> bit & 1) {
      speakers.map[count++] = by_bit[bit];
    }
  }
  return count == channels ? speakers : (Speakers){{0}};
}

uint32_t speakers_bit(const Speakers* speakers, size_t channel) {
  for (size_t bit = 0; channel < SPEAKERS_MOST && bit < SPEAKERS_MOST; ++bit) {
    if (speakers->map[channel] == by_bit[bit]) {
      return 1U << bit;
    }
  }
  return 0;
}

uint32_t speakers_mask(const Speakers* speakers, size_t channels) {
  uint32_t mask = 0;
  for (size_t channel = 0; channel < channels; ++channel) {
    mask |= speakers_bit(speakers, channel);
  }
  return (size_t)__builtin_popcount(mask) == channels ? mask : 0;
}
