// Which speaker each channel is meant for.

#ifndef TWIDDLE_PLUGIN_FILES_AUDIO_SPEAKERS_H
#define TWIDDLE_PLUGIN_FILES_AUDIO_SPEAKERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SPEAKERS_MOST = 18, SPEAKER_BASS = 0x8, SPEAKERS_REAR = 0x30, SPEAKERS_SIDE = 0x600 };

/// The tag that gives a FLAC file a mask other than the implied one.
#define FLAC_MASK_KEY "WAVEFORMATEXTENSIBLE_CHANNEL_MASK"

/// One SF_CHANNEL_MAP_ value for each channel. All are 0 if the channels are no set of speakers, or if the
/// file does not say.
typedef struct {
  int map[SPEAKERS_MOST];
} Speakers;

/// Masks have a bit for each speaker, as in WAV and FFmpeg, and their channels come in the order of the bits.
Speakers speakers_from_mask(uint64_t mask, size_t channels);

/// The bit of a channel's speaker, or 0.
uint32_t speakers_bit(const Speakers* speakers, size_t channel);

/// Returns 0 unless each channel has a speaker of its own.
uint32_t speakers_mask(const Speakers* speakers, size_t channels);

/// The mask that FLAC and Ogg imply, or 0 if they imply none.
uint32_t speakers_implied(size_t channels);

/// Whether a mask is that one, but perhaps for side speakers in place of rear ones.
bool speakers_are_implied(uint32_t mask, size_t channels);

/// Ogg orders surround channels its own way, and libsndfile passes them on as they are. Both reorder
/// interleaved frames in place, from and to the order of the mask.
void speakers_from_ogg(float* samples, size_t frames, size_t channels);
void speakers_to_ogg(float* samples, size_t frames, size_t channels);

#endif
