#include "tests/host/test_command/kit.h"

#include "tests/support/random.h"

#include <endian.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void enter_folder(void) {
  const Text folder = scratch_folder();
  ck_assert_int_eq(chdir(folder.text), 0);
  setenv("HOME", folder.text, 1);
  unsetenv("LV2_PATH");
  const char* command = test_setting("TWIDDLE_COMMAND");
  char* path = NULL;
  ck_assert_int_gt(
      asprintf(&path, "%.*s:%s", (int)(strrchr(command, '/') - command), command, test_setting("PATH")), 0);
  setenv("PATH", path, 1);
  free(path);
}

TCase* add_command_case(Suite* suite, const char* name) {
  TCase* tests = add_case(suite, name);
  tcase_add_checked_fixture(tests, enter_folder, NULL);
  return tests;
}

void add_rows(TCase* tests, const TTest* test, int first, int end) {
  tcase_add_loop_test(tests, test, getenv("TWIDDLE_SMOKE") ? end - 1 : first, end);
}

__attribute__((format(printf, 3, 0))) static void run(int status, const char* message, const char* format,
                                                      va_list arguments) {
  Text script;
  ck_assert_int_lt(vsnprintf(script.text, sizeof script.text, format, arguments), TEXT_SIZE);
  Process* process = process_run(STRINGS("bash", "-e", "-o", "pipefail", "-c", script.text), NULL);
  const char* errors = process_errors(process);
  const bool is_sound = !strstr(errors, "Sanitizer") && !strstr(errors, "runtime error");
  const bool is_right =
      process_wait(process) == status && (message ? strstr(errors, message) != NULL : !*errors);
  ck_assert_msg(is_sound && is_right, "%s\nshould end with %d and say \"%s\", but ended with %d:\n%s",
                script.text, status, message ? message : "", process_wait(process), process_summary(process));
  process_free(process);
}

void succeeds(const char* script, ...) {
  va_list arguments;
  va_start(arguments, script);
  run(0, NULL, script, arguments);
  va_end(arguments);
}

void ends_with(int status, const char* message, const char* script, ...) {
  va_list arguments;
  va_start(arguments, script);
  run(status, message, script, arguments);
  va_end(arguments);
}

Sound sound_silence(int format, int channels, int frames) {
  const Sound sound = {{.frames = frames, .samplerate = RATE, .channels = channels, .format = format},
                       calloc((size_t)frames * (size_t)channels + 1, sizeof(float))};
  ck_assert_ptr_nonnull(sound.samples);
  return sound;
}

Sound sound_noise(int format, int channels, int frames) {
  const Sound sound = sound_silence(format, channels, frames);
  random_fill_uniform(&(Random){1}, sound.samples, (size_t)frames * (size_t)channels, 0.25);
  return sound;
}

SNDFILE* sound_create(const char* path, Sound sound) {
  SF_INFO info = sound.info;
  SNDFILE* file = sf_open(path, SFM_WRITE, &info);
  ck_assert_msg(file, "%s: %s", path, sf_strerror(NULL));
  return file;
}

void sound_finish(SNDFILE* file, Sound sound) {
  ck_assert_int_eq(sf_writef_float(file, sound.samples, sound.info.frames), sound.info.frames);
  ck_assert_int_eq(sf_close(file), 0);
  free(sound.samples);
}

void sound_save(const char* path, Sound sound) {
  sound_finish(sound_create(path, sound), sound);
}

Sound sound_load(const char* path) {
  SF_INFO info = {0};
  SNDFILE* file = sf_open(path, SFM_READ, &info);
  ck_assert_msg(file, "%s: %s", path, sf_strerror(NULL));
  float* samples = sound_silence(info.format, info.channels, (int)info.frames).samples;
  ck_assert_int_eq(sf_readf_float(file, samples, info.frames), info.frames);
  sf_close(file);
  return (Sound){info, samples};
}

void write_noise(const char* path, int format, int channels) {
  sound_save(path, sound_noise(format, channels, FRAMES));
}

double difference(const char* path, const char* other) {
  const Sound a = sound_load(path);
  const Sound b = sound_load(other);
  ck_assert_int_eq(a.info.frames, b.info.frames);
  ck_assert_int_eq(a.info.channels, b.info.channels);
  ck_assert_int_eq(a.info.samplerate, b.info.samplerate);
  double greatest = 0;
  for (sf_count_t i = 0; i < a.info.frames * a.info.channels; ++i) {
    const double gap = fabs((double)a.samples[i] - b.samples[i]);
    greatest = isnan(gap) ? INFINITY : fmax(greatest, gap);
  }
  free(a.samples);
  free(b.samples);
  return greatest;
}

double level(const char* path, int channel, int start, int end) {
  const Sound sound = sound_load(path);
  ck_assert_int_le(end, sound.info.frames);
  double sum = 0;
  for (int i = start; i < end; ++i) {
    sum += pow(sound.samples[i * sound.info.channels + channel], 2);
  }
  free(sound.samples);
  return 10 * log10(sum / (end - start) + 1e-30);
}

void patch_number(const char* path, long offset, uint32_t number) {
  FILE* file = fopen(path, "r+b");
  ck_assert_ptr_nonnull(file);
  number = htole32(number);
  ck_assert(fseek(file, offset, SEEK_SET) == 0 && fwrite(&number, sizeof number, 1, file) == 1);
  ck_assert_int_eq(fclose(file), 0);
}
