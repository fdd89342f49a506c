// A script written against the command still runs. Each release's script uses the commands and flags that it
// added, and checks what they give.

#include "tests/host/support/audio.h"
#include "tests/host/support/process.h"
#include "tests/host/test_released/released.h"

enum { RATE = 16000 };

START_TEST(scripts_still_run) {
  const Text folder = scratch_folder();
  Audio sound = audio_programme(RATE, RATE);
  audio_write(&sound, 2, RATE, text_format("%s/in.wav", folder.text).text);
  sound.frames = RATE / 10;
  audio_write(&sound, 1, RATE, text_format("%s/short.wav", folder.text).text);
  audio_free(&sound);

  const Text path = text_format("PATH=%s:/usr/bin:/bin", test_setting("TWIDDLE_BUILD"));
  const Text home = text_format("HOME=%s", folder.text);
  const Text script = released_file(_i, "commands.sh");
  process_expect_success(STRINGS("bash", "-e", "-x", "-o", "pipefail", script.text),
                         &(ProcessOptions){STRINGS(path.text, home.text, "LV2_PATH"), folder.text, NULL});
}
END_TEST

void add_command_tests(Suite* suite) {
  TCase* tests = add_case(suite, "command");
  tcase_set_tags(tests, "hosts");
  tcase_add_loop_test(tests, scripts_still_run, 1, RELEASES + 1);
}
