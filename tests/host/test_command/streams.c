// Pipes, very long files, batches and progress.

#include "tests/host/test_command/kit.h"

#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/// What FFmpeg, SoX, arecord, GStreamer and recorders that crashed leave as the size.
static const uint32_t placeholders[] = {0xFFFFFFFF, 0x7FFFF000, 0x80000000, 0x7FFF0000, 0};

static void unfinish(const char* path, uint32_t size) {
  patch_number(path, WAV_AT_FORM_SIZE, size == UINT32_MAX ? size : size + WAV_AT_DATA - 8);
  patch_number(path, WAV_AT_DATA_SIZE, size);
}

START_TEST(reads_wav_that_was_written_to_a_pipe) {
  write_noise("whole.wav", WAV_16, 2);
  write_noise("in.wav", WAV_16, 2);
  unfinish("in.wav", placeholders[_i]);
  succeeds(
      "twiddle render eq in.wav file.wav; cmp file.wav whole.wav; cat in.wav | twiddle render eq - piped.wav;"
      "cat in.wav | twiddle render eq - - > redirected.wav; cmp piped.wav redirected.wav");
  ck_assert_double_eq(difference("whole.wav", "piped.wav"), 0);
}
END_TEST

START_TEST(passes_any_format_through_pipes) {
  write_noise("in.flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_16, 2);
  succeeds(
      "cat in.flac | twiddle render eq - - | twiddle render eq - - --format aiff |"
      "twiddle render eq - - --format rf64 | twiddle render eq - - --format flac | cat > out.flac;"
      "twiddle render eq <(cat in.flac) /dev/stdout | cat > out.wav; twiddle render eq in.flac /dev/null");
  ck_assert_double_eq(difference("in.flac", "out.flac"), 0);
  ck_assert_double_eq(difference("in.flac", "out.wav"), 0);
}
END_TEST

START_TEST(output_flows_before_a_pipe_ends) {
  sound_save("in.wav", sound_noise(WAV_16, 1, RATE / 2));
  unfinish("in.wav", UINT32_MAX);
  size_t size = 0;
  char* bytes = file_read("in.wav", &size);
  Process* process = process_start(STRINGS("twiddle", "render", "eq", "-", "-"), NULL);
  process_write(process, bytes, size);
  size_t written = 0;
  for (Patience patience = patience_start(); written < size / 2 && patience_wait(&patience);) {
    process_output(process, &written);
  }
  ck_assert_uint_ge(written, size / 2);
  ck_assert_int_eq(process_wait(process), 0);
  process_free(process);
  free(bytes);
}
END_TEST

START_TEST(a_pipe_gets_the_header_with_the_first_samples) {
  write_noise("in.wav", WAV_16, 1);
  succeeds("{ head -c 44 in.wav; sleep 0.3; tail -c +45 in.wav; } | twiddle render eq - - |"
           "{ dd bs=4096 count=1 status=none > first; cat > rest; };"
           "test $(stat -c %%s first) = 4096; cat first rest | cmp - in.wav");
  for (int frames = 0; frames <= 1; ++frames) {
    sound_save("short.wav", sound_noise(WAV_16, 1, frames));
    succeeds("twiddle render eq short.wav - | cmp - short.wav");
  }
}
END_TEST

/// The file is sparse, and its header's size has wrapped.
static void write_five_gibibytes(const char* path) {
  write_noise(path, WAV_16, 2);
  patch_number(path, WAV_AT_DATA_SIZE, 1U << 30);
  ck_assert_int_eq(truncate(path, WAV_AT_DATA + (5LL << 30)), 0);
}

START_TEST(never_cuts_at_four_gibibytes) {
  write_five_gibibytes("in.wav");
  ends_with(1, "would pass 4 GiB", "twiddle render eq in.wav out.aiff");
  ends_with(1, "Broken pipe", "twiddle render eq in.wav - | head -c 100000 > head.wav");
  ends_with(1, "of the 27962.027 s that its header promises",
            "test $(head -c 4 head.wav) = RF64; twiddle render eq head.wav out.wav");
}
END_TEST

START_TEST(memory_does_not_grow_with_length) {
  enum { LIMIT_KIB = 64 * 1024, LENGTH = 96 << 20 };
  write_noise("in.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_32, 2);
  unfinish("in.wav", UINT32_MAX);
  ck_assert_int_eq(truncate("in.wav", LENGTH), 0);
  succeeds("test $(cat in.wav | twiddle render denoise - - | wc -c) -ge %d", LENGTH);
  struct rusage usage;
  ck_assert_int_eq(getrusage(RUSAGE_CHILDREN, &usage), 0);
  ck_assert_int_lt(usage.ru_maxrss, LIMIT_KIB);
}
END_TEST

START_TEST(shows_progress_on_a_terminal) {
  write_five_gibibytes("in.wav");
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
  ck_assert(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
  const Text script =
      text_format("TERM=xterm exec twiddle render eq in.wav /dev/null 2> %s", ptsname(terminal));
  Process* process = process_start(STRINGS("bash", "-c", script.text), NULL);
  Text shown = {""};
  for (Patience patience = patience_start(); !strstr(shown.text, " left") && patience_wait(&patience);) {
    const size_t used = strlen(shown.text);
    if (poll(&(struct pollfd){terminal, POLLIN, 0}, 1, 0) > 0) {
      ck_assert_int_ge(read(terminal, shown.text + used, sizeof shown.text - used - 1), 0);
    }
  }
  ck_assert_msg(strstr(shown.text, "--] ") && strstr(shown.text, "% "), "it shows: %s", shown.text);
  process_free(process);
  ends_with(1, "standard output is a terminal", "twiddle render eq in.wav - > %s", ptsname(terminal));
  close(terminal);
}
END_TEST

START_TEST(a_batch_goes_on_past_bad_files) {
  succeeds("mkdir other; echo words > b.wav");
  write_noise("a.wav", WAV_16, 1);
  write_noise("c.flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_16, 2);
  write_noise("other/a.wav", WAV_16, 2);
  ends_with(1, "3 of 5 files failed",
            "twiddle render eq -j 3 --out-dir new/clean/ a.wav b.wav missing.wav other/a.wav c.flac");
  succeeds("test \"$(ls -A new/clean | xargs)\" = 'a.wav c.flac'");
  ck_assert_double_eq(difference("a.wav", "new/clean/a.wav"), 0);
  ck_assert_double_eq(difference("c.flac", "new/clean/c.flac"), 0);
}
END_TEST

START_TEST(threads_change_nothing) {
  sound_save("in.wav", sound_noise(WAV_FLOAT, 3, 2 * RATE));
  succeeds(
      "cp in.wav again.wav; set -- twiddle render eq --preset 'rumble filter'; \"$@\" in.wav one.wav -j 1;"
      "\"$@\" in.wav again.wav -j 6 --out-dir many; cmp one.wav many/in.wav; cmp one.wav many/again.wav");
}
END_TEST

void add_stream_tests(Suite* suite) {
  TCase* tests = add_command_case(suite, "streams");
  add_rows(tests, reads_wav_that_was_written_to_a_pipe, 0, COUNT(placeholders));
  tcase_add_test(tests, passes_any_format_through_pipes);
  tcase_add_test(tests, output_flows_before_a_pipe_ends);
  tcase_add_test(tests, a_pipe_gets_the_header_with_the_first_samples);
  tcase_add_test(tests, never_cuts_at_four_gibibytes);

  TCase* memory = add_command_case(suite, "memory");
  tcase_set_tags(memory, "traps");
  tcase_add_test(memory, memory_does_not_grow_with_length);

  TCase* threads = add_command_case(suite, "threads");
  tcase_set_tags(threads, "threads");
  tcase_add_test(threads, shows_progress_on_a_terminal);
  tcase_add_test(threads, a_batch_goes_on_past_bad_files);
  tcase_add_test(threads, threads_change_nothing);
}
