#include "tools/cli/audio/piece.h"

#include "plugin/files/audio/encodings.h"
#include "tools/cli/console.h"

#include <math.h>
#include <string.h>

enum { LANES = 16 };

/// Less than this is rounding error in a signal that touches full scale.
#define CLIP_LEVEL 1.0001f

/// A channel whose sound is centred above this is no subwoofer's.
#define HIGHEST_BASS_HZ 250.0
#define FAINTEST_BASS_ENERGY 0.01

static void limit(Piece* piece, size_t count) {
  float* floats = piece->floats;
  for (size_t start = 0; start < count; start += LANES) {
    int outside = 0;
    for (size_t i = 0; i < LANES; ++i) {
      outside |= !(fabsf(floats[start + i]) <= 1);
    }
    for (size_t i = start; outside && i < start + LANES && i < count; ++i) {
      piece->clipped += fabsf(floats[i]) > CLIP_LEVEL;
      piece->peak = fmaxf(piece->peak, fabsf(floats[i]));
      floats[i] = isnan(floats[i]) ? 0 : fmaxf(-1, fminf(floats[i], 1));
    }
  }
}

static void watch_bass(Piece* piece, const Target* target, size_t count) {
  const size_t channels = (size_t)target->info.channels;
  size_t channel = 0;
  while (speakers_bit(&target->source->file.decoder->speakers, channel) != SPEAKER_BASS) {
    ++channel;
  }
  for (size_t i = channels + channel; i < count; i += channels) {
    const double step = piece->floats[i] - piece->floats[i - channels];
    piece->bass_energy += piece->floats[i] * piece->floats[i];
    piece->bass_steps += step * step;
  }
}

void piece_take(Piece* piece, const Target* target, const float* samples, size_t count) {
  memcpy(piece->floats, samples, count * sizeof *samples);
  memset(piece->floats + count, 0, (LANES - count % LANES) % LANES * sizeof *samples);
  const int format = target->info.format;
  if (!format_is_float(format)) {
    limit(piece, count);
  }
  // FFmpeg's Opus encoder treats that channel like any other, but in 6.1.
  const bool is_spared =
      target->codec && (format & SF_FORMAT_SUBMASK) == SF_FORMAT_OPUS && target->info.channels != 7;
  if (format_is_lossy(format) && target->mask & SPEAKER_BASS && !is_spared) {
    watch_bass(piece, target, count);
  }
}

void piece_sort(Piece* piece, const Target* target, size_t count) {
  const size_t channels = (size_t)target->info.channels;
  size_t places[SPEAKERS_MOST];
  bool is_sorted = true;
  for (size_t channel = 0; target->mask && channel < channels; ++channel) {
    const uint32_t bit = speakers_bit(&target->source->file.decoder->speakers, channel);
    places[channel] = (size_t)__builtin_popcount(target->mask & (bit - 1));
    is_sorted = is_sorted && places[channel] == channel;
  }
  for (float* frame = piece->floats; !is_sorted && frame < piece->floats + count; frame += channels) {
    float old[SPEAKERS_MOST];
    memcpy(old, frame, channels * sizeof *old);
    for (size_t channel = 0; channel < channels; ++channel) {
      frame[places[channel]] = old[channel];
    }
  }
}

// libsndfile either scales by a step less than it reads with, or rounds down, so a neutral render would
// differ.
void piece_quantise(Piece* piece, size_t count, int bits) {
  const double steps = ldexp(1, bits - 1);
  const double to_top = ldexp(1, 32 - bits);
  const double round_to_even = 0x1.8p52;
  for (size_t start = 0; start < count; start += LANES) {
    int rounded[LANES];
    for (size_t i = 0; i < LANES; ++i) {
      const double step = piece->floats[start + i] * steps + round_to_even - round_to_even;
      rounded[i] = (int)((step < steps - 1 ? step : steps - 1) * to_top);
    }
    memcpy(piece->ints + start, rounded, sizeof rounded);
  }
}

void piece_narrow(Piece* piece, size_t count) {
  for (size_t start = 0; start < count; start += LANES) {
    short narrow[LANES];
    for (size_t i = 0; i < LANES; ++i) {
      narrow[i] = (short)(piece->ints[start + i] >> 16);
    }
    memcpy(piece->shorts + start, narrow, sizeof narrow);
  }
}

void piece_warn(const Piece* piece, const Target* target) {
  if (piece->clipped > 0) {
    console_warn(
        "%s: %lld sample%s clipped, by up to %.2f dB; lower the level, or write WAV with --bits float",
        target->name, (long long)piece->clipped, piece->clipped == 1 ? "" : "s",
        20 * log10((double)piece->peak));
  }
  const double highest = 2 * M_PI * HIGHEST_BASS_HZ / target->info.samplerate;
  if (piece->bass_energy > FAINTEST_BASS_ENERGY &&
      piece->bass_steps > highest * highest * piece->bass_energy) {
    console_warn("%s: the subwoofer's channel holds more than bass, which this codec cuts; FLAC keeps it",
                 target->name);
  }
}
