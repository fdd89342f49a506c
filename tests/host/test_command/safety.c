// Nothing is lost, and every failure names its cause.

#include "tests/host/test_command/kit.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void write_old_output(const char* name) {
  succeeds("mkdir out; echo precious > out/%s", name);
}

static void expect_old_output(const char* name) {
  succeeds("test $(ls -A out) = %s; test $(cat out/%s) = precious", name, name);
}

static const struct {
  const char* extension;
  int format;
} formats[] = {{"wav", WAV_16},
               {"rf64", SF_FORMAT_RF64 | SF_FORMAT_FLOAT},
               {"w64", SF_FORMAT_W64 | SF_FORMAT_PCM_16},
               {"aiff", SF_FORMAT_AIFF | SF_FORMAT_PCM_16},
               {"flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_16},
               {"ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS},
               {"mp3", SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III}};

START_TEST(refuses_a_truncated_file) {
  write_noise("whole", formats[_i].format, 2);
  write_old_output("a.wav");
  ends_with(1, "cut is truncated", "head -c -700 whole > cut; twiddle render analyser cut out/a.wav");
  ends_with(1, "standard input is truncated", "cat cut | twiddle render analyser - out/a.wav");
  expect_old_output("a.wav");
}
END_TEST

START_TEST(salvages_a_cut_file_when_asked) {
  static const int cut_formats[] = {WAV_16, SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III,
                                    SF_FORMAT_OGG | SF_FORMAT_OPUS};
  sound_save("whole", sound_noise(cut_formats[_i], 1, 2 * RATE));
  ends_with(1, "add --salvage",
            "head -c $(($(stat -c %%s whole) * 3 / 4 | 1)) whole > cut; twiddle render analyser cut out.wav");
  ends_with(0, "the rest was salvaged",
            WITHOUT_FFMPEG "cat cut | twiddle render analyser - out.wav --salvage");
  const int second = RATE * 9 / 10;
  ck_assert_double_eq_tol(level("out.wav", 0, 0, second), level("whole", 0, 0, second), 0.01);
}
END_TEST

START_TEST(reads_past_a_stale_header) {
  write_noise("whole.wav", WAV_16, 2);
  succeeds("cp whole.wav in.wav");
  patch_number("in.wav", WAV_AT_FORM_SIZE, WAV_AT_DATA - 8 + 4002);
  patch_number("in.wav", WAV_AT_DATA_SIZE, 4002);
  ends_with(0, "holds more audio than its header says",
            "twiddle render eq in.wav a.wav; cmp whole.wav a.wav");
  ends_with(0, "holds more audio than its header says", "cat in.wav | twiddle render eq - b.wav");
  ck_assert_double_eq(difference("whole.wav", "b.wav"), 0);
  ends_with(0, "which a pipe cannot mend", "cat in.wav | twiddle render eq - - | cat > c.wav");
  succeeds("{ cat whole.wav; printf 'LIST\\0\\20\\0\\0'; head -c 4096 in.wav; } | twiddle render eq - - | "
           "cmp - whole.wav");
}
END_TEST

static const struct {
  const char* name;
  int format;
} sized[] = {{"whole.au", SF_FORMAT_AU | SF_FORMAT_PCM_16},
             {"whole.caf", SF_FORMAT_CAF | SF_FORMAT_PCM_16},
             {"whole.w64", SF_FORMAT_W64 | SF_FORMAT_PCM_16},
             {"whole.wav", SF_FORMAT_WAV | SF_FORMAT_IMA_ADPCM}};

/// The header is that of the same recording when it was shorter, as a recorder leaves it.
START_TEST(reads_past_a_stale_header_in_other_formats) {
  sound_save("early", sound_noise(sized[_i].format, 2, FRAMES / 4));
  write_noise(sized[_i].name, sized[_i].format, 2);
  ends_with(0, "holds more audio than its header says",
            "size=$(stat -c %%s early); { cat early; tail -c +$((size + 1)) whole.*; } > stale;"
            "twiddle render eq stale a.flac; twiddle render eq whole.* b.flac");
  const Sound salvaged = sound_load("a.flac");
  free(salvaged.samples);
  ck_assert_int_ge(salvaged.info.frames, FRAMES);
  ck_assert_double_eq(level("a.flac", 0, FRAMES / 2, FRAMES), level("b.flac", 0, FRAMES / 2, FRAMES));
  ends_with(1, "several files joined", "cat whole.* whole.* > two; twiddle render eq two c.flac");
}
END_TEST

START_TEST(plays_no_chunk_that_follows_the_audio_of_wave64) {
  enum { AT_FILE_SIZE = 16 };
  sound_save("whole.w64", sound_noise(SF_FORMAT_W64 | SF_FORMAT_PCM_16, 2, FRAMES + 1));
  succeeds("{ cat whole.w64; printf 'junk%%12s\\100\\0\\0\\0\\0\\0\\0\\0%%40s'; } > in.w64");
  size_t size = 0;
  free(file_read("in.w64", &size));
  patch_number("in.w64", AT_FILE_SIZE, (uint32_t)size);
  succeeds("twiddle render eq in.w64 out.wav");
  ck_assert_double_eq(difference("whole.w64", "out.wav"), 0);
}
END_TEST

START_TEST(mends_a_header_that_contradicts_itself) {
  enum { AT_FRAME_SIZE = 32, BITS_AND_WRONG_SIZE = 16 << 16 | 3 };
  write_noise("whole.wav", WAV_16, 1);
  succeeds("cp whole.wav in.wav");
  patch_number("in.wav", AT_FRAME_SIZE, BITS_AND_WRONG_SIZE);
  succeeds("twiddle render analyser in.wav out.wav; cmp whole.wav out.wav");
}
END_TEST

static const struct {
  const char* keys;
  const char* option;
  int status;
} answers[] = {{"\n", "", 1}, {"y\n", "", 0}, {"", "--force", 0}, {"y\n", "--no-clobber", 1}};

START_TEST(asks_at_a_terminal_before_it_replaces_a_file) {
  write_noise("take1.wav", WAV_16, 1);
  write_noise("take2.wav", WAV_16, 2);
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
  ck_assert(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
  ck_assert_int_ge(dprintf(terminal, "%s", answers[_i].keys), 0);
  ends_with(answers[_i].status, answers[_i].status ? "take2.wav exists, and is left as it is" : "",
            "cp take2.wav old; twiddle render eq *.wav %s <> %s", answers[_i].option, ptsname(terminal));
  succeeds("cmp take2.wav %s", answers[_i].status ? "old" : "take1.wav");
  close(terminal);
}
END_TEST

START_TEST(refuses_too_many_channels_at_once) {
  sound_save("in.wav", sound_silence(WAV_16, 1024, 1));
  ends_with(1, "has 1024 channels, and the limit is 128", "twiddle render denoise in.wav out.wav");
}
END_TEST

START_TEST(says_when_memory_runs_out) {
  sound_save("in.wav", sound_silence(WAV_16, 128, 1));
  ends_with(1, "out of memory", "ulimit -v 80000; twiddle render denoise in.wav out.wav");
}
END_TEST

START_TEST(a_full_disk_harms_nothing) {
  const Text name = text_format("a.%s", formats[_i].extension);
  write_noise("in.wav", WAV_16, 2);
  write_old_output(name.text);
  // The limit falls in the last kibibyte, which encoders write as they close.
  ends_with(1, "File too large",
            "twiddle render analyser in.wav %s; ulimit -f $(( ($(stat -c %%s %s) - 1) / 1024 ));"
            "twiddle render analyser in.wav out/%s",
            name.text, name.text, name.text);
  expect_old_output(name.text);
}
END_TEST

static const struct {
  const char* script;
  const char* message;
} failures[] = {
    {"twiddle render eq missing.wav out/a.wav", "missing.wav: No such file"},
    {"twiddle render eq out out/a.wav", "out is a folder"},
    {"touch bad.wav; twiddle render eq bad.wav out/a.wav", "bad.wav is empty"},
    {"seq 1000 > bad.mp3; twiddle render eq bad.mp3 out/a.wav", "bad.mp3 is not audio"},
    {"head -c 30 in.wav > bad.wav; twiddle render eq bad.wav out/a.wav", "bad.wav is truncated"},
    {"twiddle render eq - out/a.wav < /dev/null", "standard input is empty"},
    {"twiddle render eq in.wav out/none/a.wav", "folder does not exist"},
    {"twiddle render eq in.wav out", "out is a folder"},
    {"twiddle render eq in.wav --out-dir out/a.wav", "is not a folder"},
    {"twiddle render eq in.wav /dev/full", "No space left on device"},
    {"twiddle list > /dev/full", "No space left on device"},
    {"cat in.wav in.wav > two.wav; twiddle render eq two.wav out/a.wav", "several files joined"},
    {"cat in.wav in.wav | twiddle render eq - out/a.wav", "several files joined"},
};

START_TEST(names_the_cause_of_a_failure) {
  write_noise("in.wav", WAV_16, 2);
  write_old_output("a.wav");
  ends_with(1, failures[_i].message, "%s", failures[_i].script);
  expect_old_output("a.wav");
}
END_TEST

static const char* const overwrites[] = {
    "twiddle render eq in.wav ./in.wav",
    "ln -s in.wav link.wav; twiddle render eq in.wav link.wav",
    "ln in.wav link.wav; twiddle render eq link.wav in.wav",
    "twiddle render eq - in.wav < in.wav",
    "twiddle render eq in.wav - >> in.wav",
    "twiddle render eq in.wav --out-dir .",
    "cp in.wav in.flac; twiddle render eq in.flac in.wav --out-dir . --format wav",
    "twiddle render convolve copy.wav in.wav --ir in.wav",
};

START_TEST(never_writes_over_an_input) {
  write_noise("in.wav", WAV_16, 1);
  ends_with(1, "would be lost", "cp in.wav copy.wav; %s mix=50", overwrites[_i]);
  succeeds("cmp in.wav copy.wav");
}
END_TEST

static const int signals[] = {SIGINT, SIGTERM, SIGHUP};

START_TEST(a_signal_harms_nothing) {
  sound_save("in.wav", sound_silence(WAV_16, 2, 10 * RATE));
  write_old_output("a.wav");
  size_t size = 0;
  char* bytes = file_read("in.wav", &size);
  signal(signals[_i], SIG_DFL);
  Process* process = process_start(STRINGS("twiddle", "render", "eq", "-", "out/a.wav"), NULL);
  process_write(process, bytes, size - 1); // More than a pipe holds, so it is well under way
  succeeds("test $(cat out/a.wav) = precious");
  kill(process_id(process), signals[_i]);
  ck_assert(process_await_text(process, "interrupted"));
  ck_assert_int_eq(process_wait(process), PROCESS_SIGNALLED + signals[_i]);
  expect_old_output("a.wav");
  process_free(process);
  free(bytes);
}
END_TEST

START_TEST(a_replaced_file_keeps_its_mode_and_links) {
  write_noise("in.wav", WAV_16, 1);
  write_old_output("a.wav");
  succeeds("chmod 640 out/a.wav; ln -s out/a.wav link.wav; umask 022; twiddle render eq in.wav link.wav;"
           "test -L link.wav; cmp in.wav out/a.wav; test $(stat -c %%a out/a.wav) = 640;"
           "twiddle render eq in.wav new.wav; test $(stat -c %%a new.wav) = 644");
}
END_TEST

/// The calls that look at a file, in a batch whose inputs are all refused and whose outputs all exist.
static long count_looks_at_files(int files) {
  ends_with(
      1, text_format("%d of %d files failed", files, files).text,
      "mkdir -p out; touch {1..%d}.wav out/{1..%d}.wav;"
      "strace -f -o calls -e trace=%%file twiddle render eq --jobs 1 --out-dir out *.wav 2>&1 | tail -1 >&2",
      files, files);
  char* calls = file_read("calls", NULL);
  long count = 0;
  for (const char* call = calls; (call = strstr(call, ".wav\"")); ++call) {
    ++count;
  }
  free(calls);
  return count;
}

START_TEST(a_batch_does_no_work_for_each_pair_of_files) {
  const long few = count_looks_at_files(20);
  ck_assert_int_ge(few, 2 * 20);
  ck_assert_int_le(count_looks_at_files(100), 5 * few);
}
END_TEST

void add_safety_tests(Suite* suite) {
  TCase* tests = add_command_case(suite, "safety");
  add_rows(tests, refuses_a_truncated_file, 0, COUNT(formats));
  add_rows(tests, salvages_a_cut_file_when_asked, 0, 3);
  tcase_add_test(tests, reads_past_a_stale_header);
  add_rows(tests, reads_past_a_stale_header_in_other_formats, 0, COUNT(sized));
  tcase_add_test(tests, mends_a_header_that_contradicts_itself);
  tcase_add_test(tests, plays_no_chunk_that_follows_the_audio_of_wave64);
  add_rows(tests, asks_at_a_terminal_before_it_replaces_a_file, 0, COUNT(answers));
  tcase_add_test(tests, refuses_too_many_channels_at_once);
  add_rows(tests, a_full_disk_harms_nothing, 0, COUNT(formats));
  add_rows(tests, names_the_cause_of_a_failure, 0, COUNT(failures));
  add_rows(tests, never_writes_over_an_input, 0, COUNT(overwrites));
  add_rows(tests, a_signal_harms_nothing, 0, COUNT(signals));
  tcase_add_test(tests, a_replaced_file_keeps_its_mode_and_links);

  TCase* limits = add_command_case(suite, "limits");
  tcase_set_tags(limits, "traps");
  tcase_add_test(limits, says_when_memory_runs_out);
  tcase_add_test(limits, a_batch_does_no_work_for_each_pair_of_files);
}
