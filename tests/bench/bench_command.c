// The twiddle command against FFmpeg's afftdn and loudnorm on one file, and against itself on one core in a
// batch.

#include "tests/bench/support/timing.h"
#include "tests/support/random.h"

#include <sndfile.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { RATE = 48000, SECONDS = 120, CLEAN_SECONDS = 600, RUNS = 3, SCRIPT_SIZE = 512 };

typedef struct {
  double wall;
  double cpu;
  long memory_kib;
} Cost;

/// A tone that comes and goes, over hiss.
static void write_input(const char* path, int format, int channels) {
  static float samples[2 * RATE];
  SNDFILE* file =
      sf_open(path, SFM_WRITE, &(SF_INFO){.samplerate = RATE, .channels = channels, .format = format});
  Random random = {1};
  for (int second = 0; file && second < SECONDS; ++second) {
    random_fill_uniform(&random, samples, (size_t)channels * RATE, 0.01);
    for (int i = 0; i < channels * RATE / 2; ++i) {
      samples[i] += 0.2f * sinf(0.001f * (float)(i * (10 + second % 20)));
    }
    sf_writef_float(file, samples, RATE);
  }
  sf_close(file);
}

/// Syllables of a buzz over hiss, with the peaks of speech: at -16 LUFS, the highest need the limiter.
static void write_talk(const char* path) {
  enum { SYLLABLE = RATE / 4, PERIOD = 400 };
  static float samples[2 * SYLLABLE];
  SNDFILE* file =
      sf_open(path, SFM_WRITE,
              &(SF_INFO){.samplerate = RATE, .channels = 2, .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16});
  Random random = {1};
  for (int syllable = 0; file && syllable < CLEAN_SECONDS * RATE / SYLLABLE; ++syllable) {
    random_fill_uniform(&random, samples, 2 * SYLLABLE, 0.005);
    const float height = syllable % 11 > 7 ? 0 : 0.05f * (float)(1 + syllable % 7);
    const int period = PERIOD - 20 * (syllable % 5);
    for (int i = 0; i < SYLLABLE; ++i) {
      const float time = (float)(i % period);
      const float voice =
          height * sinf((float)M_PI * (float)i / SYLLABLE) * expf(-time / 100) * sinf(0.08f * time);
      samples[2 * i] += voice;
      samples[2 * i + 1] += voice;
    }
    sf_writef_float(file, samples, SYLLABLE);
  }
  sf_close(file);
}

static double seconds_of(struct timeval time) {
  return (double)time.tv_sec + 1e-6 * (double)time.tv_usec;
}

/// Returns the exit status, or -1.
static int run_script(const char* script, struct rusage* usage) {
  fflush(stdout);
  const pid_t child = fork();
  if (child == 0) {
    execlp("sh", "sh", "-c", script, (char*)NULL);
    _exit(EXIT_FAILURE);
  }
  int status = 0;
  return child > 0 && wait4(child, &status, 0, usage) == child && WIFEXITED(status) ? WEXITSTATUS(status)
                                                                                    : -1;
}

/// Runs two scripts in turns, and keeps the best of each. Returns false if either fails.
static bool race(const char* const scripts[2], int runs, Cost costs[2]) {
  costs[0] = costs[1] = (Cost){INFINITY, INFINITY, 0};
  for (int turn = 0; turn < 2 * runs; ++turn) {
    struct rusage usage;
    run_script("rm -rf out*", &usage);
    const double start = timing_now_ns();
    if (run_script(scripts[turn % 2], &usage) != 0) {
      fprintf(stderr, "failed: %s\n", scripts[turn % 2]);
      return false;
    }
    Cost* cost = &costs[turn % 2];
    cost->wall = fmin(cost->wall, 1e-9 * (timing_now_ns() - start));
    cost->cpu = fmin(cost->cpu, seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime));
    cost->memory_kib = usage.ru_maxrss;
  }
  return true;
}

static bool race_ffmpeg(const char* name, const char* ours, const char* peer, int runs) {
  Cost costs[2];
  if (!race((const char* const[]){ours, peer}, runs, costs)) {
    return false;
  }
  printf("%-12s %8.2f s %8.2f s %9.2fx %9.2fx %6.1f MiB\n", name, costs[0].wall, costs[1].wall,
         costs[1].wall / costs[0].wall, costs[1].cpu / costs[0].cpu, (double)costs[0].memory_kib / 1024);
  return true;
}

static void print_heading(const char* peer) {
  printf("%-12s %10s %10s %10s %10s %10s\n", "file", "twiddle", peer, "speed-up", "in CPU", "memory");
}

static bool race_denoise(const char* name, const char* input) {
  char ours[SCRIPT_SIZE];
  char peer[SCRIPT_SIZE];
  snprintf(ours, sizeof ours, "\"$TWIDDLE_COMMAND\" render -q denoise %s out-%s", input, input);
  snprintf(peer, sizeof peer, "ffmpeg -nostdin -v error -i %s -af afftdn out-%s", input, input);
  return race_ffmpeg(name, ours, peer, RUNS);
}

/// The peer takes half a minute, so each runs once.
static bool race_clean(void) {
  write_talk("talk.wav");
  printf("Cleaning %d s, against afftdn and loudnorm\n", CLEAN_SECONDS);
  print_heading("FFmpeg");
  return race_ffmpeg("stereo WAV", "\"$TWIDDLE_COMMAND\" clean -q talk.wav --out-dir out",
                     "ffmpeg -nostdin -v error -i talk.wav -af afftdn,loudnorm out.wav", 1);
}

static bool race_batch(void) {
  const char* const scripts[] = {"\"$TWIDDLE_COMMAND\" render -q denoise --out-dir out take*.wav",
                                 "\"$TWIDDLE_COMMAND\" render -q denoise --out-dir out take*.wav --jobs 1"};
  Cost costs[2];
  struct rusage usage;
  if (run_script("for i in $(seq $((2 * $(nproc)))); do ln mono.wav take$i.wav; done", &usage) != 0 ||
      !race(scripts, RUNS, costs)) {
    return false;
  }
  printf("A batch of two files a core: %.2f s on all cores, %.2f s on one: %.2fx\n", costs[0].wall,
         costs[1].wall, costs[1].wall / costs[0].wall);
  return true;
}

int main(void) {
  char folder[] = "/tmp/twiddle-bench-XXXXXX";
  if (!mkdtemp(folder) || chdir(folder) != 0) {
    perror(folder);
    return EXIT_FAILURE;
  }
  write_input("mono.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_16, 1);
  write_input("stereo.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_16, 2);
  write_input("stereo.flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_16, 2);

  struct rusage usage;
  bool ok = true;
  if (run_script("command -v ffmpeg > /dev/null", &usage) == 0) {
    printf("Denoising %d s of 16-bit audio at %d Hz, best of %d\n", SECONDS, RATE, RUNS);
    print_heading("afftdn");
    ok = race_denoise("mono WAV", "mono.wav") && race_denoise("stereo WAV", "stereo.wav") &&
         race_denoise("stereo FLAC", "stereo.flac") && race_clean();
  } else {
    puts("FFmpeg is not installed, and is left out");
  }
  ok = ok && race_batch();
  run_script("rm -rf out* take* talk.wav mono.* stereo.*", &usage);
  return rmdir(folder) == 0 && ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
