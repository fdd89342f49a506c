// Drives the real command through a shell. Each test works in a fresh folder, which is also its home.

#ifndef TWIDDLE_TESTS_COMMAND_KIT_H
#define TWIDDLE_TESTS_COMMAND_KIT_H

#include "tests/host/support/process.h"
#include "tests/host/support/scratch.h"
#include "tests/support/runner.h"

#include <sndfile.h>

#include <stdint.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

enum {
  RATE = 48000,
  FRAMES = 9001,
  WAV_16 = SF_FORMAT_WAV | SF_FORMAT_PCM_16,
  WAV_FLOAT = SF_FORMAT_WAV | SF_FORMAT_FLOAT,
  WAV_AT_FORM_SIZE = 4, ///< Offsets in a plain 16-bit WAV file
  WAV_AT_DATA_SIZE = 40,
  WAV_AT_DATA = 44,
  WAV_AT_MASK = 40, ///< In an extensible one
};

/// What a neutral plugin may change a sample by: -120 dB.
#define NEUTRAL_ERROR 1e-6

/// Starts of scripts: one makes a file, and after the other the command cannot load FFmpeg.
#define FFMPEG "ffmpeg -nostdin -v error -y "
#define WITHOUT_FFMPEG                                                                                       \
  "mkdir -p broken; touch broken/libavformat.so.{59..70}; export LD_LIBRARY_PATH=$PWD/broken;"

TCase* add_command_case(Suite* suite, const char* name);

/// Like tcase_add_loop_test(). A smoke test takes the last row alone, as each start costs a sanitizer 0.1 s.
void add_rows(TCase* tests, const TTest* test, int first, int end);

void add_argument_tests(Suite* suite);
void add_chain_tests(Suite* suite);
void add_effect_tests(Suite* suite);
void add_folder_tests(Suite* suite);
void add_format_tests(Suite* suite);
void add_loudness_tests(Suite* suite);
void add_media_tests(Suite* suite);
void add_plot_tests(Suite* suite);
void add_preset_tests(Suite* suite);
void add_safety_tests(Suite* suite);
void add_stream_tests(Suite* suite);
void add_survey_tests(Suite* suite);
void add_tag_tests(Suite* suite);

/// The script must end with 0, and print nothing on standard error.
__attribute__((format(printf, 1, 2))) void succeeds(const char* script, ...);

/// The script must end with `status` and have `message` on standard error.
__attribute__((format(printf, 3, 4))) void ends_with(int status, const char* message, const char* script,
                                                     ...);

typedef struct {
  SF_INFO info;
  float* samples;
} Sound;

Sound sound_silence(int format, int channels, int frames);

/// Noise that differs in each channel and never nears full scale.
Sound sound_noise(int format, int channels, int frames);

/// Creates the file without its samples, so that tags can go first.
SNDFILE* sound_create(const char* path, Sound sound);

/// Both free the sound.
void sound_finish(SNDFILE* file, Sound sound);
void sound_save(const char* path, Sound sound);

Sound sound_load(const char* path);

void write_noise(const char* path, int format, int channels);

/// The greatest difference between two files, which must agree in length, rate and channels.
double difference(const char* path, const char* other);

/// The level in dB of one channel between two frames.
double level(const char* path, int channel, int start, int end);

/// Overwrites four bytes with a little-endian number.
void patch_number(const char* path, long offset, uint32_t number);

#endif
