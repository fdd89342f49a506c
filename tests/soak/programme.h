// Endless seeded audio: scenes of talk, music, noise and silence, at any level, mixed from a few loops.

#ifndef TWIDDLE_SOAK_PROGRAMME_H
#define TWIDDLE_SOAK_PROGRAMME_H

#include "tests/host/support/audio.h"
#include "tests/host/support/recording.h"
#include "tests/support/random.h"

typedef struct {
  const Recording* loop;
  size_t position;
  float gain;
} Layer;

/// Set `random` and `longest_scene`, and leave the rest zero.
typedef struct {
  Random random;
  size_t longest_scene; ///< In frames
  size_t scene_left;
  Layer sounds[AUDIO_CHANNELS];
  Layer noises[AUDIO_CHANNELS];
  float offset;
} Programme;

/// Makes the loops, which last until the program ends.
void programme_prepare(void);

/// Real-time. Writes the next frames into the first `channels` of `out`.
void programme_play(Programme* programme, const Audio* out, size_t channels, size_t frames);

/// From `low` up to `high`, with each octave as likely.
double random_logarithmic(Random* random, double low, double high);

static inline bool random_one_in(Random* random, size_t count) {
  return random_below(random, count) == 0;
}

#endif
