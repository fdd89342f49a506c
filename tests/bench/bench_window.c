// The CPU time that each stereo plugin's window takes from its host's GUI thread, on a private X server. The
// window draws by the clock, so this plays in real time.

#include "tests/bench/support/timing.h"
#include "tests/host/support/frame.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

enum { WARM_UP_SECONDS = 1, TIMED_SECONDS = 2, SCALES = 2, NS_PER_SECOND = 1000000000 };

/// Returns the window's share of a core, in percent.
static double play(Frame* frame, int seconds) {
  struct timespec due;
  clock_gettime(CLOCK_MONOTONIC, &due);
  double spent = 0.0;
  for (int block = 0; block < seconds * FRAME_RATE / FRAME_BLOCK; ++block) {
    frame_run_plugin(frame);
    const double start = timing_thread_ns();
    frame_deliver(frame);
    frame_idle(frame);
    spent += timing_thread_ns() - start;
    due.tv_nsec += NS_PER_SECOND / (FRAME_RATE / FRAME_BLOCK);
    due = (struct timespec){due.tv_sec + due.tv_nsec / NS_PER_SECOND, due.tv_nsec % NS_PER_SECOND};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
  }
  return 100.0 * spent / seconds / NS_PER_SECOND;
}

static double share_of_core(const char* plugin, float scale, bool has_sound) {
  Frame* frame = frame_open(plugin, scale);
  frame->loudness = has_sound ? frame->loudness : 0.0f;
  play(frame, WARM_UP_SECONDS);
  const double share = play(frame, TIMED_SECONDS);
  host_instance_free(frame_close(frame));
  return share;
}

START_TEST(measure_windows) {
  printf("%-16s %19s %19s\n%-16s", "% of a core", "with sound", "in silence", "at scale");
  printf(" %9d %9d %9d %9d\n", 1, SCALES, 1, SCALES);
  for (size_t index = 0; index < host_plugin_count(fixture_world()); ++index) {
    const char* plugin = frame_plugin_at(index);
    if (strstr(plugin, "-stereo")) {
      printf("%-16s", plugin);
      for (int column = 0; column < 2 * SCALES; ++column) {
        printf(" %9.1f", share_of_core(plugin, (float)(1 + column % SCALES), column < SCALES));
      }
      puts("");
    }
  }
}
END_TEST

// The helpers report their failures through Check.
int main(void) {
  setvbuf(stdout, NULL, _IOLBF, 0);
  Suite* suite = suite_create("window");
  TCase* runs = add_case(suite, "load");
  tcase_add_unchecked_fixture(runs, x_server_start, x_server_stop);
  tcase_add_test(runs, measure_windows);
  return run_suite(suite);
}
