#include "tests/soak/programme.h"

#include "dsp/stream/sizes.h"

#include <math.h>

#define SOUND_SECONDS (RECORDING_PHRASES * RECORDING_TURN)
#define NOISE_SECONDS 6.7 // No part of a sound's length, so that the two meet anew each time
#define NOISE_RMS 0.05
#define SCENE_LENGTHS 100.0 // The longest over the shortest

enum { SOUNDS = 6, HISSES = 3, NOISES = 6 };

static Recording sounds[SOUNDS];
static Recording noises[NOISES];

void programme_prepare(void) {
  static const char* const music[SOUNDS - 1] = {"loop_amen_full", "guit_em9", "ambi_choir", "loop_tabla",
                                                "bass_voxy_c"};
  static const char* const machines[NOISES - HISSES] = {"vinyl_hiss", "loop_3d_printer", "ambi_soft_buzz"};
  static const double corners_hz[HISSES] = {60.0, 1000.0, 15000.0};
  if (sounds[0].frames) {
    return;
  }
  for (size_t i = 0; i < SOUNDS; ++i) {
    sounds[i] = recording_new(SOUND_SECONDS);
    if (i == 0) {
      recording_add_talk(&sounds[i], 0.0, 0);
    } else {
      recording_add_sample(&sounds[i], 0.0, SOUND_SECONDS, music[i - 1], 1.0);
    }
  }
  for (unsigned i = 0; i < NOISES; ++i) {
    noises[i] = recording_new(NOISE_SECONDS);
    if (i < HISSES) {
      recording_add_noise(&noises[i], 0.0, NOISE_SECONDS, NOISE_RMS, corners_hz[i], i);
    } else {
      recording_add_sample(&noises[i], 0.0, NOISE_SECONDS, machines[i - HISSES], 1.0);
    }
  }
}

double random_logarithmic(Random* random, double low, double high) {
  return low * pow(high / low, random_uniform(random, 0.0, 1.0));
}

static Layer draw_layer(Random* random, const Recording* loop, double gain) {
  return (Layer){loop, random_below(random, loop->frames), (float)gain};
}

static Layer draw_sound(Random* random, double level) {
  const size_t index = random_one_in(random, 3) ? 0 : random_below(random, SOUNDS);
  return draw_layer(random, &sounds[index], random_one_in(random, 8) ? 0.0 : level);
}

/// Mostly a level that a recording may have; else silence, or anything from -200 to +50 dBFS.
static double draw_level(Random* random) {
  if (random_one_in(random, 12)) {
    return 0.0;
  }
  return random_one_in(random, 12) ? random_logarithmic(random, 2e-9, 6e3)
                                   : random_logarithmic(random, 0.03, 4.0);
}

static void begin_scene(Programme* programme) {
  Random* random = &programme->random;
  const double longest = (double)programme->longest_scene;
  programme->scene_left = (size_t)random_logarithmic(random, longest / SCENE_LENGTHS, longest) + 1;
  const double level = draw_level(random);
  const double noise_level = random_one_in(random, 8) ? 0.0 : level * random_logarithmic(random, 0.003, 1.5);
  const Recording* noise = &noises[random_below(random, NOISES)];
  programme->offset = random_one_in(random, 10) ? (float)(level * random_uniform(random, -0.1, 0.1)) : 0.0f;
  for (size_t c = 0; c < AUDIO_CHANNELS; ++c) {
    const bool is_panned = c % 2 && !random_one_in(random, 4);
    programme->sounds[c] = is_panned ? programme->sounds[c - 1] : draw_sound(random, level);
    programme->sounds[c].gain *= (float)random_uniform(random, 0.5, 1.0);
    programme->noises[c] = draw_layer(random, noise, noise_level);
  }
}

static size_t frames_left(const Layer* layer) {
  return layer->loop->frames - layer->position;
}

static const float* take(Layer* layer, size_t frames) {
  const float* samples = layer->loop->noisy + layer->position;
  layer->position = frames < frames_left(layer) ? layer->position + frames : 0;
  return samples;
}

static void mix(Layer* sound, Layer* noise, float offset, float* restrict out, size_t frames) {
  const float sound_gain = sound->gain;
  const float noise_gain = noise->gain;
  for (size_t done = 0, count = 0; done < frames; done += count) {
    count = twiddle_min_size(frames - done, twiddle_min_size(frames_left(sound), frames_left(noise)));
    const float* sound_samples = take(sound, count);
    const float* noise_samples = take(noise, count);
    for (size_t n = 0; n < count; ++n) {
      out[done + n] = sound_gain * sound_samples[n] + noise_gain * noise_samples[n] + offset;
    }
  }
}

void programme_play(Programme* programme, const Audio* out, size_t channels, size_t frames) {
  for (size_t done = 0, count = 0; done < frames; done += count) {
    if (!programme->scene_left) {
      begin_scene(programme);
    }
    count = twiddle_min_size(frames - done, programme->scene_left);
    for (size_t c = 0; c < channels; ++c) {
      mix(&programme->sounds[c], &programme->noises[c], programme->offset, out->channels[c] + done, count);
    }
    programme->scene_left -= count;
  }
}
