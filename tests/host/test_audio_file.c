// The reader that the plugins and the command share, on files as recorders and broadcasts leave them.

#include "plugin/files/audio/audio_file.h"
#include "tests/host/support/process.h"
#include "tests/host/support/scratch.h"
#include "tests/support/random.h"
#include "tests/support/runner.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

enum {
  RATE = 48000,
  FRAMES = 30000,
  MOST_FRAMES = 8 * FRAMES,
  WAV_16 = SF_FORMAT_WAV | SF_FORMAT_PCM_16,
  FLAC_16 = SF_FORMAT_FLAC | SF_FORMAT_PCM_16,
  VORBIS = SF_FORMAT_OGG | SF_FORMAT_VORBIS,
  MP3 = SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III,
  AT_BITS = 34, ///< Offsets in a plain WAV file
  AT_DATA_SIZE = 40,
  AT_DATA = 44,
};

static float written[FRAMES];
static float samples[MOST_FRAMES];
static AudioDecoder described;
static AudioFault fault;

static void enter_folder(void) {
  ck_assert_int_eq(chdir(scratch_folder().text), 0);
  random_fill_uniform(&(Random){1}, written, FRAMES, 0.25);
}

static void shell(const char* script) {
  process_expect_success(STRINGS("bash", "-e", "-c", script), NULL);
}

static void write_mono(const char* path, int format, int rate) {
  SNDFILE* file = sf_open(path, SFM_WRITE, &(SF_INFO){.samplerate = rate, .channels = 1, .format = format});
  ck_assert(file && sf_writef_float(file, written, FRAMES) == FRAMES && sf_close(file) == 0);
}

static void patch(const char* path, off_t offset, const void* bytes, size_t size) {
  const int fd = open(path, O_WRONLY);
  ck_assert(io_write(fd, offset, bytes, size) && close(fd) == 0);
}

/// Returns the number of frames, or -1.
static int64_t read_all(const char* path, bool salvages) {
  const int fd = open(path, O_RDONLY);
  AudioFile file;
  int64_t frames = -1;
  if (audio_file_open(&file, fd, (AudioOptions){.salvages = salvages}, &fault)) {
    frames = audio_file_read(&file, samples, MOST_FRAMES / (size_t)file.decoder->info.channels, &fault);
    described = *file.decoder;
  }
  audio_file_close(&file);
  close(fd);
  return frames;
}

static void expect_written(const char* path, double error) {
  ck_assert_msg(read_all(path, false) == FRAMES, "%s %s", path, fault.reason);
  double greatest = 0;
  for (size_t i = 0; i < FRAMES; ++i) {
    greatest = fmax(greatest, fabsf(samples[i] - written[i]));
  }
  ck_assert_double_le(greatest, error);
}

static const int formats[] = {WAV_16,
                              WAV_16 | SF_ENDIAN_BIG,
                              SF_FORMAT_WAV | SF_FORMAT_IMA_ADPCM,
                              SF_FORMAT_RF64 | SF_FORMAT_FLOAT,
                              SF_FORMAT_W64 | SF_FORMAT_PCM_16,
                              SF_FORMAT_AIFF | SF_FORMAT_PCM_24,
                              SF_FORMAT_AIFF | SF_FORMAT_PCM_16 | SF_ENDIAN_LITTLE,
                              SF_FORMAT_CAF | SF_FORMAT_PCM_16,
                              SF_FORMAT_AU | SF_FORMAT_PCM_16,
                              SF_FORMAT_SVX | SF_FORMAT_PCM_16,
                              FLAC_16,
                              VORBIS,
                              MP3};

START_TEST(tells_a_cut_file_from_a_whole_one_and_salvages_it) {
  write_mono("whole", formats[_i], RATE);
  const int64_t whole = read_all("whole", false);
  ck_assert_int_ge(whole, FRAMES);
  ck_assert_str_eq(described.note, "");
  shell("head -c -701 whole > cut");
  ck_assert_int_eq(read_all("cut", false), -1);
  ck_assert_msg(fault.kind == AUDIO_CUT, "%s", fault.reason);
  const int64_t saved = read_all("cut", true);
  ck_assert_msg(saved > FRAMES / 2 && saved <= whole, "%d frames; %s", (int)saved, fault.reason);
  ck_assert_ptr_nonnull(strstr(described.note, "salvaged"));
}
END_TEST

START_TEST(finds_damage_in_the_midst) {
  write_mono("in", _i ? VORBIS : FLAC_16, RATE);
  patch("in", 8000, "damage", 6);
  ck_assert_int_eq(read_all("in", false), -1);
  ck_assert_int_eq(fault.kind, AUDIO_CUT);
}
END_TEST

START_TEST(reads_past_a_stale_header_but_not_into_tags) {
  write_mono("in.wav", WAV_16, RATE);
  shell("{ cat in.wav; printf 'mine\\0\\20\\0\\0'; head -c 4096 in.wav; } > tagged.wav");
  expect_written("tagged.wav", 1e-4);
  patch("in.wav", AT_DATA_SIZE, "\xA1\x0F\0\0", 4);
  expect_written("in.wav", 1e-4);
  ck_assert_ptr_nonnull(strstr(described.note, "more audio than its header says"));
}
END_TEST

START_TEST(reads_24_bits_at_either_end_of_4_bytes) {
  write_mono("in.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_32, RATE);
  patch("in.wav", AT_BITS, "\x18", 1);
  static uint32_t words[FRAMES];
  for (size_t i = 0; i < FRAMES; ++i) {
    const uint32_t sample = (uint32_t)lrintf(written[i] * 0x1p23f);
    words[i] = (uint32_t[]){sample, sample & 0xFFFFFF, sample << 8, sample << 8 | 1}[_i];
  }
  patch("in.wav", AT_DATA, words, sizeof words);
  if (_i < 3) {
    expect_written("in.wav", 0x1p-23);
  } else {
    ck_assert_int_eq(read_all("in.wav", false), -1);
  }
}
END_TEST

START_TEST(reads_all_of_an_mp3_that_does_not_state_its_length) {
  // Its first frames are the densest, so a length guessed from them is too short.
  memset(written + FRAMES / 8, 0, (FRAMES - FRAMES / 8) * sizeof *written);
  write_mono("in.mp3", MP3, RATE);
  size_t size = 0;
  char* bytes = file_read("in.mp3", &size);
  const char* second_frame = memmem(bytes + 2, size - 2, bytes, 2);
  ck_assert_ptr_nonnull(second_frame);
  file_write("bare.mp3", second_frame, size - (size_t)(second_frame - bytes));
  free(bytes);
  ck_assert_int_ge(read_all("bare.mp3", false), FRAMES);
}
END_TEST

static const int joinable[] = {FLAC_16, VORBIS, MP3};

START_TEST(keeps_the_speed_of_a_file_that_changes_its_rate) {
  write_mono("fast", joinable[_i], RATE);
  write_mono("slow", joinable[_i], RATE / 2);
  shell("cat fast slow fast > joined");
  // The later MP3 files keep their encoder's delay and padding.
  ck_assert_double_eq_tol((double)read_all("joined", false), 4 * FRAMES, (joinable[_i] == MP3 ? 10000 : 2));
}
END_TEST

START_TEST(reads_flac_of_any_depth) {
  write_mono("in.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_32, RATE);
  shell("flac -s in.wav -o in.flac");
  expect_written("in.flac", 0x1p-24);
}
END_TEST

START_TEST(tells_of_ambisonics_and_speakers) {
  SNDFILE* file =
      sf_open("in.amb", SFM_WRITE,
              &(SF_INFO){.samplerate = RATE, .channels = 4, .format = SF_FORMAT_WAVEX | SF_FORMAT_FLOAT});
  sf_command(file, SFC_WAVEX_SET_AMBISONIC, NULL, _i ? SF_AMBISONIC_B_FORMAT : SF_AMBISONIC_NONE);
  ck_assert(sf_writef_float(file, written, 10) == 10 && sf_close(file) == 0);
  ck_assert_int_eq(read_all("in.amb", false), 10);
  ck_assert_int_eq(described.is_ambisonic, _i);
  ck_assert_uint_eq(speakers_mask(&described.speakers, 4), _i ? 0 : 0x33);
}
END_TEST

int main(void) {
  Suite* suite = suite_create("audio_file");
  TCase* tests = add_case(suite, "files");
  tcase_add_checked_fixture(tests, enter_folder, NULL);
  tcase_add_loop_test(tests, tells_a_cut_file_from_a_whole_one_and_salvages_it, 0, COUNT(formats));
  tcase_add_loop_test(tests, finds_damage_in_the_midst, 0, 2);
  tcase_add_test(tests, reads_past_a_stale_header_but_not_into_tags);
  tcase_add_loop_test(tests, reads_24_bits_at_either_end_of_4_bytes, 0, 4);
  tcase_add_test(tests, reads_all_of_an_mp3_that_does_not_state_its_length);
  tcase_add_loop_test(tests, keeps_the_speed_of_a_file_that_changes_its_rate, 0, COUNT(joinable));
  tcase_add_test(tests, reads_flac_of_any_depth);
  tcase_add_loop_test(tests, tells_of_ambisonics_and_speakers, 0, 2);
  return run_suite(suite);
}
