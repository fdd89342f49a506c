#include "dsp/effects/freeze/voice.h"

#include "dsp/simd/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PI 3.14159265f

/// Frames of unrelated noise add in power, not in amplitude. Bins of this power give a variance of 1.
#define NOISE_POWER 12.0f

#define OFF_BIN 1e-5f // Keeps a partial off the very middle of a bin, where its shape's formula is 0 / 0

/// At full blur a partial's phase wanders by about this many turns in a second.
#define WANDER 0.6f
#define FARTHEST_WANDER 0.125f // In one frame: more would cancel in the overlap

enum { SHAPES = 4 };

bool twiddle_voice_init(TwiddleVoice* voice, size_t size) {
  const size_t padded = twiddle_padded(size / 2 + 1);
  float* shapes = twiddle_alloc(SHAPES * padded, sizeof(float));
  if (shapes) {
    voice->size = size;
    voice->left.re = shapes;
    voice->own.re = shapes + padded;
    voice->shared = (TwiddleBins){voice->own.re + padded, voice->own.re + 2 * padded};
  }
  return shapes != NULL;
}

void twiddle_voice_destroy(TwiddleVoice* voice) {
  free(voice->left.re);
}

void twiddle_voice_copy_sound(const TwiddleVoice* voice, TwiddleSound* sound) {
  twiddle_sound_copy(sound, &voice->sound);
  for (size_t p = 0; p < sound->count; ++p) {
    sound->partials[p].phase = voice->lobes.phases[p];
  }
}

void twiddle_voice_tune(TwiddleVoice* voice) {
  voice->blur = NAN;
  for (size_t p = 0; p < voice->sound.count; ++p) {
    // The Hann window's transform is sin(pi x) / (pi x (1 - x^2)). The sine changes its sign from bin to
    // bin, and so does the shift from the frame's middle to its start, which leaves a constant.
    const double bin = voice->sound.partials[p].step / TWIDDLE_TURN * (double)voice->size;
    const int32_t nearest = (int32_t)(bin + 0.5);
    const float exact = (float)(bin - nearest);
    const float offset = fabsf(exact) < OFF_BIN ? OFF_BIN : exact;
    const float height = sinf(PI * offset) / (nearest % 2 ? PI : -PI);
    const int32_t before = TWIDDLE_LOBE_BINS / 2 - (offset > 0.0f);
    voice->lobes.first[p] = nearest - before;
    voice->lobes.steps[p] = voice->sound.partials[p].step;
    voice->lobes.phases[p] = voice->sound.partials[p].phase;
    for (int32_t k = 0; k < TWIDDLE_LOBE_BINS; ++k) {
      const float whole = (float)(k - before);
      voice->lobes.shapes[p][k] =
          height / ((whole - offset) * (1.0f - whole + offset) * (1.0f + whole - offset));
    }
  }
}

/// The share of the partials' power that blur turns into noise.
static float airiness(float blur) {
  return blur * blur * blur;
}

static void shape_bin(TwiddleVoice* voice, size_t k, const TwiddleCovariance* power) {
  const float left = sqrtf(power->left);
  const float re = left > 0.0f ? power->cross_re / left : 0.0f;
  const float im = left > 0.0f ? power->cross_im / left : 0.0f;
  const float own = power->right - re * re - im * im;
  voice->left.re[k] = left;
  voice->shared.re[k] = re;
  voice->shared.im[k] = im;
  voice->own.re[k] = own > 0.0f ? sqrtf(own) : 0.0f;
}

/// Shares each band's noise among the bins that it covers. What lies below bin 1 goes to that bin.
void twiddle_voice_shape_noise(TwiddleVoice* voice, float blur) {
  TwiddleCovariance noise[TWIDDLE_SOUND_BANDS];
  memcpy(noise, voice->sound.noise, sizeof noise);
  for (size_t p = 0; blur > 0.0f && p < voice->sound.count; ++p) {
    twiddle_sound_dissolve(&voice->sound.partials[p], airiness(blur), noise);
  }
  voice->blur = blur;
  TwiddleCovariance power = {0};
  float position = 0.0f;
  size_t k = 1;
  for (size_t b = 0; b < TWIDDLE_SOUND_BANDS; ++b) {
    const float end = fminf(twiddle_sound_band_edge(b + 1), 0.5f) * (float)voice->size;
    const float density = NOISE_POWER / (end - position);
    for (; (float)k + 0.5f <= end; ++k) {
      twiddle_covariance_add(&power, &noise[b], density * ((float)k + 0.5f - position));
      shape_bin(voice, k, &power);
      power = (TwiddleCovariance){0};
      position = (float)k + 0.5f;
    }
    twiddle_covariance_add(&power, &noise[b], density * (end - position));
    position = end;
  }
}

static void play_partials(TwiddleVoice* voice, TwiddleStage* stage, float gain) {
  const TwiddleSound* sound = &voice->sound;
  const float wander = WANDER * stage->blur * sqrtf(stage->hop_seconds);
  if (wander > 0.0f) {
    const float reach = fminf(wander, FARTHEST_WANDER);
    stage->kernel->wander(&voice->lobes, sound->count, twiddle_next_random(&stage->random), reach);
  }
  stage->kernel->turn(&voice->lobes, sound->count, stage->middle, gain);
  for (size_t c = 0; c < stage->channels; ++c) {
    stage->kernel->add_partials(stage->out[c], &voice->lobes, sound, c);
  }
}

void twiddle_voice_play(TwiddleVoice* voice, TwiddleStage* stage, float level) {
  const float gain = voice->gain * level;
  if (gain == 0.0f) {
    return;
  }
  if (voice->blur != stage->blur) {
    twiddle_voice_shape_noise(voice, stage->blur);
  }
  play_partials(voice, stage, gain * sqrtf(1.0f - airiness(stage->blur)));
  const size_t bins = voice->size / 2 + 1;
  const uint32_t noise = twiddle_next_random(&stage->random);
  stage->kernel->add_noise(stage->out[0], voice->left, noise, gain, bins);
  if (stage->channels > 1) {
    stage->kernel->add_noise(stage->out[1], voice->shared, noise, gain, bins);
    stage->kernel->add_noise(stage->out[1], voice->own, twiddle_next_random(&stage->random), gain, bins);
  }
}
