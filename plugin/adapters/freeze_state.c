#include "plugin/adapters/freeze_state.h"

#include "dsp/effects/checksum.h"

#include <math.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Stored sounds are little-endian");
_Static_assert(STORED_NOISE_SIZE == 336 * 16 && sizeof(TwiddlePartial) == 24, "As in version 1");

#define MAGIC "TwFz"
#define MIN_RATE 1000.0f
#define MAX_RATE 768000.0f
#define MAX_AMPLITUDE 1e6f // Far above what layers of the loudest input can give
#define MAX_POWER 1e12f
#define FLUSHED_POWER 1e-30 // A channel this faint may have been rounded to 0

enum { VERSION = 1, CHECKED_FROM = offsetof(StoredHeldHead, format) };

static uint32_t checksum(const char* bytes, size_t size) {
  return twiddle_checksum(bytes + CHECKED_FROM, size - CHECKED_FROM);
}

static size_t layer_size(const StoredHeldHead* head, size_t layer) {
  return STORED_NOISE_SIZE + head->partials[layer] * sizeof(TwiddlePartial);
}

static bool is_power(float power) {
  return power >= 0.0f && power <= MAX_POWER;
}

static bool noise_is_sound(const void* bytes) {
  TwiddleCovariance noise;
  memcpy(&noise, bytes, sizeof(noise));
  const double cross = (double)noise.cross_re * noise.cross_re + (double)noise.cross_im * noise.cross_im;
  return is_power(noise.left) && is_power(noise.right) &&
         cross <= 4.0 * (noise.left + FLUSHED_POWER) * (noise.right + FLUSHED_POWER);
}

static bool partial_is_sound(const char* bytes) {
  TwiddlePartial partial;
  memcpy(&partial, bytes, sizeof(partial));
  bool is_sound = partial.step <= 0.5 * TWIDDLE_TURN;
  for (size_t c = 0; c < TWIDDLE_SOUND_CHANNELS; ++c) {
    is_sound = is_sound && fabsf(partial.re[c]) <= MAX_AMPLITUDE && fabsf(partial.im[c]) <= MAX_AMPLITUDE;
  }
  return is_sound;
}

static float limit(float value, float low, float high) {
  return value > high ? high : value > low ? value : low;
}

/// Layers add up without limit, and what is saved must pass the check.
static void limit_layer(TwiddleCovariance* noise, TwiddlePartial* partials, size_t count) {
  for (TwiddleCovariance* band = noise; band < noise + TWIDDLE_SOUND_BANDS; ++band) {
    if (!noise_is_sound(band)) {
      *band =
          (TwiddleCovariance){limit(band->left, 0.0f, MAX_POWER), limit(band->right, 0.0f, MAX_POWER), 0, 0};
    }
  }
  for (TwiddlePartial* partial = partials; partial < partials + count; ++partial) {
    for (size_t c = 0; c < TWIDDLE_SOUND_CHANNELS; ++c) {
      partial->re[c] = limit(partial->re[c], -MAX_AMPLITUDE, MAX_AMPLITUDE);
      partial->im[c] = limit(partial->im[c], -MAX_AMPLITUDE, MAX_AMPLITUDE);
    }
  }
}

size_t stored_held_write(const TwiddleHeld* held, StoredFormat format, void* bytes) {
  if (!held->count) {
    return 0;
  }
  StoredHeldHead* head = bytes;
  *head = (StoredHeldHead){MAGIC, VERSION, 0, format, (uint32_t)held->count, {0}};
  size_t size = sizeof(*head);
  for (size_t layer = 0; layer < held->count; size += layer_size(head, layer++)) {
    const TwiddleSound* sound = &held->sounds[layer];
    head->partials[layer] = (uint32_t)sound->count;
    char* at = (char*)bytes + size;
    limit_layer(memcpy(at, sound->noise, STORED_NOISE_SIZE),
                memcpy(at + STORED_NOISE_SIZE, sound->partials, sound->count * sizeof(TwiddlePartial)),
                sound->count);
  }
  head->checksum = checksum(bytes, size);
  return size;
}

static bool layers_are_sound(const StoredHeldHead* head, const char* bytes, size_t size) {
  size_t at = sizeof(*head);
  bool is_sound = true;
  for (size_t layer = 0; is_sound && layer < head->layers; ++layer) {
    is_sound = head->partials[layer] <= TWIDDLE_SOUND_PARTIALS && layer_size(head, layer) <= size - at;
    for (size_t b = 0; is_sound && b < TWIDDLE_SOUND_BANDS; ++b, at += sizeof(TwiddleCovariance)) {
      is_sound = noise_is_sound(bytes + at);
    }
    for (size_t p = 0; is_sound && p < head->partials[layer]; ++p, at += sizeof(TwiddlePartial)) {
      is_sound = partial_is_sound(bytes + at);
    }
  }
  return is_sound && at == size;
}

const char* stored_held_check(const void* bytes, size_t size) {
  StoredHeldHead head;
  if (size < sizeof(head) || memcmp(bytes, MAGIC, sizeof(head.magic)) != 0) {
    return "it holds no frozen sound";
  }
  memcpy(&head, bytes, sizeof(head));
  if (head.version > VERSION) {
    return "its frozen sound comes from a newer Twiddle";
  }
  const bool is_sound = head.version == VERSION && head.format.channels >= 1 &&
                        head.format.channels <= TWIDDLE_SOUND_CHANNELS && head.format.rate >= MIN_RATE &&
                        head.format.rate <= MAX_RATE && head.layers >= 1 &&
                        head.layers <= TWIDDLE_HELD_LAYERS && head.checksum == checksum(bytes, size) &&
                        layers_are_sound(&head, bytes, size);
  return is_sound ? NULL : "its frozen sound is damaged";
}

void stored_held_read(const void* bytes, StoredFormat format, TwiddleHeld* held) {
  const StoredHeldHead* head = bytes;
  const char* at = (const char*)(head + 1);
  held->count = head->layers;
  for (size_t layer = 0; layer < held->count; at += layer_size(head, layer++)) {
    TwiddleSound* sound = &held->sounds[layer];
    sound->count = head->partials[layer];
    memcpy(sound->noise, at, STORED_NOISE_SIZE);
    memcpy(sound->partials, at + STORED_NOISE_SIZE, sound->count * sizeof(TwiddlePartial));
    if (head->format.rate != format.rate) {
      twiddle_sound_resample(sound, (double)head->format.rate / format.rate);
    }
    if (head->format.channels < format.channels) {
      twiddle_sound_spread(sound);
    }
  }
}
