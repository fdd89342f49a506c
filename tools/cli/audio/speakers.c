#include "tools/cli/audio/speakers.h"

#include <sndfile.h>

#include <stdbool.h>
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

const int* speakers_implied(size_t channels) {
  enum {
    L = SF_CHANNEL_MAP_LEFT,
    R = SF_CHANNEL_MAP_RIGHT,
    C = SF_CHANNEL_MAP_CENTER,
    LFE = SF_CHANNEL_MAP_LFE,
    RL = SF_CHANNEL_MAP_REAR_LEFT,
    RR = SF_CHANNEL_MAP_REAR_RIGHT,
    RC = SF_CHANNEL_MAP_REAR_CENTER,
    SL = SF_CHANNEL_MAP_SIDE_LEFT,
    SR = SF_CHANNEL_MAP_SIDE_RIGHT,
  };
  static const int layouts[MOST + 1][MOST] = {
      [3] = {L, R, C},
      [4] = {L, R, RL, RR},
      [5] = {L, R, C, RL, RR},
      [6] = {L, R, C, LFE, RL, RR},
      [7] = {L, R, C, LFE, RC, SL, SR},
      [8] = {L, R, C, LFE, RL, RR, SL, SR},
  };
  return channels >= FEWEST && channels <= MOST ? layouts[channels] : NULL;
}
