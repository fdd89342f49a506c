#include "tests/host/test_convolve_plugin/common.h"

#include <stdlib.h>

Text new_path(const char* name) {
  return text_format("%s/%s", scratch_folder().text, name);
}

void write_sound_to(const char* path, int format, int rate, int channels, const float* samples,
                    size_t frames) {
  SF_INFO info = {.samplerate = rate, .channels = channels, .format = format};
  SNDFILE* const file = sf_open(path, SFM_WRITE, &info);
  ck_assert_msg(file, "%s", sf_strerror(NULL));
  ck_assert_int_eq(sf_writef_float(file, samples, (sf_count_t)frames), (sf_count_t)frames);
  sf_close(file);
}

Text write_sound(int format, int rate, int channels, const float* samples, size_t frames) {
  const Text path = new_path("Große Halle");
  write_sound_to(path.text, format, rate, channels, samples, frames);
  return path;
}

Text write_gain(float gain) {
  return write_sound(FLOAT_WAV, RATE, 1, &gain, 1);
}

void restore(HostInstance* instance, const char* path) {
  HostError error;
  ck_assert_msg(host_restore_path(instance, IR_KEY, path, HOST_RESTORE_AT_ONCE, &error), "%s", error.message);
}

float gain_after(HostInstance* instance, size_t frames) {
  float* const audio = calloc(frames, sizeof(float));
  ck_assert_ptr_nonnull(audio);
  for (size_t n = 0; n < frames; ++n) {
    audio[n] = 1.0f;
  }
  fixture_run(instance, (const float* const[]){audio}, (float* const[]){audio}, frames);
  const float gain = audio[frames - 1];
  free(audio);
  return gain;
}

float settled_gain(HostInstance* instance) {
  return gain_after(instance, RATE / 4);
}

const char* status_label(HostInstance* instance) {
  const char* const label =
      host_port_label(host_find_port(host_instance_plugin(instance), "status"), host_get(instance, "status"));
  return label ? label : "";
}

float* impulse_response(HostInstance* instance, const char* path, size_t frames) {
  float* const audio = calloc(frames, sizeof(float));
  ck_assert_ptr_nonnull(audio);
  audio[0] = 1.0f;
  host_deactivate(instance);
  restore(instance, path);
  host_activate(instance);
  fixture_run(instance, (const float* const[]){audio}, (float* const[]){audio}, frames);
  ck_assert_msg(host_get(instance, "status") == 1, "%s", host_log(instance));
  return audio;
}

int main(void) {
  Suite* const suite = suite_create("convolve plugin");
  add_sound_tests(suite);
  add_format_tests(suite);
  add_file_tests(suite);
  return run_suite(suite);
}
