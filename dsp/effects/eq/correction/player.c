#include "dsp/effects/eq/correction/player.h"

#include "dsp/stream/ramp.h"
#include "dsp/stream/sizes.h"

#include <string.h>

void twiddle_correction_player_destroy(TwiddleCorrectionPlayer* player) {
  twiddle_correction_free(player->current);
  twiddle_correction_free(player->previous);
}

void twiddle_correction_player_reset(TwiddleCorrectionPlayer* player) {
  if (player->current) {
    twiddle_correction_reset(player->current);
  }
  player->fade_left = 0;
}

bool twiddle_correction_player_install(TwiddleCorrectionPlayer* player, TwiddleCorrection* correction,
                                       bool at_once) {
  if (player->fade_left || player->previous) {
    return false;
  }
  player->previous = player->current;
  player->current = correction;
  player->fade_left = at_once || correction == player->previous ? 0 : player->fade_length;
  return true;
}

TwiddleCorrection* twiddle_correction_player_retire(TwiddleCorrectionPlayer* player) {
  if (player->fade_left) {
    return NULL;
  }
  TwiddleCorrection* const retired = player->previous;
  player->previous = NULL;
  return retired;
}

static void play(TwiddleCorrection* correction, size_t channel, float* samples, size_t frames) {
  if (correction) {
    twiddle_correction_run(correction, channel, samples, frames);
  }
}

// The new filters have not heard the past, so it is their input that fades in.
static void play_fade(TwiddleCorrectionPlayer* player, size_t channel, const float* in, size_t frames) {
  static const float silence[TWIDDLE_CORRECTION_BLOCK];
  const size_t done = player->fade_length - player->fade_left;
  float* const out = player->audio[channel];
  memset(out, 0, frames * sizeof(float));
  twiddle_crossfade(out, in, frames, done, player->fade_length);
  play(player->current, channel, out, frames);

  float leaving[TWIDDLE_CORRECTION_BLOCK];
  memcpy(leaving, in, frames * sizeof(float));
  play(player->previous, channel, leaving, frames);
  twiddle_crossfade(leaving, silence, frames, done, player->fade_length);
  for (size_t n = 0; n < frames; ++n) {
    out[n] += leaving[n];
  }
}

void twiddle_correction_player_run(TwiddleCorrectionPlayer* player, const float** signals, size_t frames) {
  if (!player->current && !player->fade_left) {
    return;
  }
  for (size_t c = 0; c < twiddle_min_size(player->channels, TWIDDLE_CORRECTION_CHANNELS); ++c) {
    if (player->fade_left) {
      play_fade(player, c, signals[c], frames);
    } else {
      play(player->current, c, memcpy(player->audio[c], signals[c], frames * sizeof(float)), frames);
    }
    signals[c] = player->audio[c];
  }
  player->fade_left -= twiddle_min_size(frames, player->fade_left);
}
