#include "dsp/stream/sizes.h"
#include "plugin/files/audio/audio_file.h"
#include "plugin/files/response/formats.h"
#include "plugin/files/whole_file.h"

#include <math.h>
#include <unistd.h>

enum { READ_FRAMES = 256, GROWTH = 16, HESUVI = 14, HESUVI_HALF = 7, B_FORMAT_PLANE = 3 };

/// Which of a file's channels become the sound's.
typedef struct {
  size_t count;
  size_t sources[SOUND_TRUE_STEREO];
} Choice;

static bool refuse_for_fault(const AudioFault* fault, Refusal* refusal) {
  static const int statuses[] = {
      [AUDIO_UNREADABLE] = FILE_UNREADABLE, [AUDIO_OUT_OF_MEMORY] = FILE_OUT_OF_MEMORY,
      [AUDIO_EMPTY] = FILE_EMPTY,           [AUDIO_FOREIGN] = FILE_DAMAGED,
      [AUDIO_DAMAGED] = FILE_DAMAGED,       [AUDIO_CUT] = FILE_DAMAGED};
  return refuse(refusal, statuses[fault->kind], "%s %s", fault->kind == AUDIO_CUT ? "the damaged file" : "it",
                fault->reason);
}

// HeSuVi's are speaker to ear: front left to the left and right ear come first, and front right to the right
// and left ear at 7 and 8. A file of seven is for a symmetric head.
static bool choose_channels(size_t channels, bool is_b_format, Choice* choice, Refusal* refusal) {
  if (is_b_format && channels >= B_FORMAT_PLANE && channels <= SOUND_MAX_CHANNELS) {
    *choice = (Choice){2, {0, 2}}; // W and Y
    remark(refusal, "B-format, decoded to stereo");
  } else if (channels == HESUVI || channels == HESUVI_HALF) {
    *choice = channels == HESUVI ? (Choice){4, {0, 1, 8, 7}} : (Choice){4, {0, 1, 1, 0}};
    remark(refusal, "%zu channels, taken as HeSuVi's: its front pair is played", channels);
  } else if (channels == 1 || channels == 2 || channels == SOUND_TRUE_STEREO) {
    *choice = (Choice){channels, {0, 1, 2, 3}};
  } else {
    return refuse(refusal, FILE_UNSUPPORTED, "it has %zu channels, not 1, 2 or 4, nor HeSuVi's 7 or 14",
                  channels);
  }
  return true;
}

static bool read_samples(Sound* sound, AudioFile* file, const Choice* choice, Refusal* refusal) {
  const SF_INFO info = file->decoder->info;
  const size_t stated = info.frames == LENGTH_UNKNOWN ? 0 : (size_t)info.frames;
  if (!sound_check_size(info.samplerate, (double)stated, refusal)) {
    return false;
  }
  *sound = (Sound){.rate = info.samplerate, .channel_count = choice->count};
  size_t room = 0;
  for (int64_t frames = READ_FRAMES; frames == READ_FRAMES;) {
    float block[READ_FRAMES * SOUND_MAX_CHANNELS];
    AudioFault fault;
    frames = audio_file_read(file, block, READ_FRAMES, &fault);
    if (frames < 0) {
      return refuse_for_fault(&fault, refusal);
    }
    if (sound->frames + READ_FRAMES > room) { // A file may hold more than it states, or far less.
      room = (room < stated ? twiddle_min_size(GROWTH * room, stated) : 2 * room) + READ_FRAMES;
      if (!sound_check_size(sound->rate, (double)sound->frames, refusal) ||
          !sound_reserve(sound, room, refusal)) {
        return false;
      }
    }
    for (size_t c = 0; c < choice->count; ++c) {
      for (size_t n = 0; n < (size_t)frames; ++n) {
        sound->channels[c][sound->frames + n] = block[n * (size_t)info.channels + choice->sources[c]];
      }
    }
    sound->frames += (size_t)frames;
  }
  return true;
}

// Cardioids that face left and right. W is stored 3 dB down. Together they hear all directions alike.
static void decode_b_format(const Sound* sound) {
  for (size_t n = 0; n < sound->frames; ++n) {
    const float middle = (float)M_SQRT1_2 * sound->channels[0][n];
    const float side = 0.5f * sound->channels[1][n];
    sound->channels[0][n] = middle + side;
    sound->channels[1][n] = middle - side;
  }
}

static bool read_open_file(Sound* sound, AudioFile* file, const char* path, Refusal* refusal) {
  const size_t channels = (size_t)file->decoder->info.channels;
  // Editors keep the name and lose the mark in the header.
  const bool is_b_format =
      (file->decoder->is_ambisonic || has_extension(path, "amb")) && channels >= B_FORMAT_PLANE;
  Choice choice = {0};
  if (!choose_channels(channels, is_b_format, &choice, refusal) ||
      !read_samples(sound, file, &choice, refusal)) {
    return false;
  }
  if (is_b_format) {
    decode_b_format(sound);
  }
  return true;
}

bool recording_read(Sound* sound, const char* path, Refusal* refusal) {
  const int descriptor = regular_file_open(path, &(size_t){0}, refusal);
  if (descriptor < 0) {
    return false;
  }
  AudioFile file;
  AudioFault fault;
  const bool ok = audio_file_open(&file, descriptor, (AudioOptions){0}, &fault)
                      ? read_open_file(sound, &file, path, refusal)
                      : refuse_for_fault(&fault, refusal);
  audio_file_close(&file);
  close(descriptor);
  return ok;
}
