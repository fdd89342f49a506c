#include "tools/cli/console.h"

#include "plugin/files/audio/io.h"

#include <errno.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum { TICK_NS = 100000000, LINE_SIZE = 128, CLOCK_SIZE = 32, WIDEST_BAR = 40, USUAL_COLUMNS = 80 };

#define QUIET_SECONDS 0.4
#define WAKE_SIGNAL SIGURG
#define CLEAR_LINE "\r\033[K"

static struct {
  pthread_mutex_t lock;
  pthread_t watcher;
  sigset_t signals;
  bool is_watching;
  bool is_quiet;
  bool has_audio_on_stdout;
  bool shows_progress;
  bool is_drawn;
  Litter* litter;
  double start;
  size_t files;
  size_t finished;
  double done;
  double endless_seconds; ///< Audio taken from a source of unknown length
} console = {.lock = PTHREAD_MUTEX_INITIALIZER};

void console_hold(void) {
  pthread_mutex_lock(&console.lock);
}

void console_release(void) {
  const int cause = errno;
  pthread_mutex_unlock(&console.lock);
  errno = cause;
}

static void erase(void) {
  if (console.is_drawn) {
    fputs(CLEAR_LINE, stderr);
    console.is_drawn = false;
  }
}

__attribute__((format(printf, 3, 0))) static void say(FILE* stream, const char* start, const char* format,
                                                      va_list arguments) {
  console_hold();
  erase();
  fputs(start, stream);
  vfprintf(stream, format, arguments);
  fputc('\n', stream);
  fflush(stream);
  console_release();
}

void console_error(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say(stderr, "twiddle: ", format, arguments);
  va_end(arguments);
}

void console_warn(const char* format, ...) {
  if (!console.is_quiet) {
    va_list arguments;
    va_start(arguments, format);
    say(stderr, "twiddle: warning: ", format, arguments);
    va_end(arguments);
  }
}

void console_report(const char* format, ...) {
  if (!console.is_quiet) {
    va_list arguments;
    va_start(arguments, format);
    say(console.has_audio_on_stdout ? stderr : stdout, "", format, arguments);
    va_end(arguments);
  }
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void format_clock(char text[CLOCK_SIZE], double seconds) {
  const int whole = (int)fmin(seconds, INT32_MAX);
  if (whole < 3600) {
    snprintf(text, CLOCK_SIZE, "%d:%02d", whole / 60, whole % 60);
  } else {
    snprintf(text, CLOCK_SIZE, "%d:%02d:%02d", whole / 3600, whole / 60 % 60, whole % 60);
  }
}

static void draw_bar(double elapsed) {
  const double done = fmin(console.done, 1);
  char clock[CLOCK_SIZE];
  format_clock(clock, ceil(elapsed * (1 - done) / done));
  char figures[LINE_SIZE];
  int length = snprintf(figures, sizeof figures, " %3d%%  %s left", (int)(100 * done), clock);
  if (console.files > 1) {
    length += snprintf(figures + length, sizeof figures - (size_t)length, "  %zu of %zu files",
                       console.finished, console.files);
  }
  struct winsize window = {0};
  ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
  const int columns = (window.ws_col ? window.ws_col : USUAL_COLUMNS) - 1;
  const int width = (int)fmax(0, fmin(WIDEST_BAR, columns - length - 2));
  char bar[WIDEST_BAR + 1] = "";
  memset(bar, '-', (size_t)width);
  memset(bar, '#', (size_t)(done * width));
  fprintf(stderr, CLEAR_LINE "[%s]%.*s", bar, columns - width - 2, figures);
}

static void draw(void) {
  const double elapsed = now() - console.start;
  const pid_t foreground = tcgetpgrp(STDERR_FILENO);
  if (!console.shows_progress || elapsed < QUIET_SECONDS || (foreground > 0 && foreground != getpgrp())) {
    return;
  }
  if (console.done > 0) {
    draw_bar(elapsed);
    console.is_drawn = true;
  } else if (console.endless_seconds > 0) {
    char clock[CLOCK_SIZE];
    format_clock(clock, console.endless_seconds);
    fprintf(stderr, CLEAR_LINE "%s of audio so far", clock);
    console.is_drawn = true;
  }
}

/// Ends by the signal itself, so that a shell's loop stops too.
static void die(int number) {
  for (const Litter* litter = console.litter; litter; litter = litter->next) {
    unlink(litter->path);
  }
  erase();
  fputs("twiddle: interrupted; no unfinished file was kept\n", stderr);
  pthread_sigmask(SIG_UNBLOCK, &console.signals, NULL);
  raise(number);
  _exit(EXIT_FAILURE);
}

static void* watch(void* unused) {
  (void)unused;
  for (bool goes_on = true; goes_on;) {
    const int number = sigtimedwait(&console.signals, NULL, &(struct timespec){.tv_nsec = TICK_NS});
    console_hold();
    if (number > 0 && number != WAKE_SIGNAL) {
      die(number);
    }
    goes_on = console.is_watching;
    (goes_on ? draw : erase)();
    console_release();
  }
  return NULL;
}

void console_start(size_t files, bool is_quiet, bool has_audio_on_stdout) {
  const char* terminal = getenv("TERM");
  console.is_quiet = is_quiet;
  console.shows_progress = !is_quiet && isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
  console.has_audio_on_stdout = has_audio_on_stdout;
  console.files = files;
  console.start = now();

  // These become errors of write(), which name their cause.
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);

  sigemptyset(&console.signals);
  sigaddset(&console.signals, WAKE_SIGNAL);
  const int endings[] = {SIGINT, SIGTERM, SIGHUP};
  for (size_t i = 0; i < sizeof endings / sizeof *endings; ++i) {
    struct sigaction action;
    if (sigaction(endings[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN) {
      sigaddset(&console.signals, endings[i]);
    }
  }
  pthread_sigmask(SIG_BLOCK, &console.signals, NULL);
  console.is_watching = true;
  if (pthread_create(&console.watcher, NULL, watch, NULL) != 0) {
    console.is_watching = false;
    pthread_sigmask(SIG_UNBLOCK, &console.signals, NULL);
  }
}

void console_stop(void) {
  if (console.is_watching) {
    console_hold();
    console.is_watching = false;
    pthread_kill(console.watcher, WAKE_SIGNAL);
    console_release();
    pthread_join(console.watcher, NULL);
  }
}

static void set_done(Progress* progress, double done) {
  console.done += progress->share * (done - progress->done);
  progress->done = done;
}

void console_next_pass(Progress* progress, double share) {
  progress->position = 0;
  progress->pass_start = progress->pass_end;
  progress->pass_end += share * (1 - progress->pass_end);
}

void console_advance(Progress* progress, int64_t position, int64_t frames, int rate) {
  console_hold();
  if (frames == LENGTH_UNKNOWN) {
    console.endless_seconds += (double)(position - progress->position) / rate;
  } else if (frames > 0) {
    const double part = fmin(1, (double)position / (double)frames);
    set_done(progress, progress->pass_start + part * (progress->pass_end - progress->pass_start));
  }
  progress->position = position;
  console_release();
}

void console_finish(Progress* progress) {
  console_hold();
  set_done(progress, 1);
  ++console.finished;
  console_release();
}

void console_add_litter(Litter* litter, const char* path) {
  *litter = (Litter){path, console.litter};
  console.litter = litter;
}

void console_drop_litter(Litter* litter) {
  Litter** link = &console.litter;
  while (*link && *link != litter) {
    link = &(*link)->next;
  }
  if (*link) {
    *link = litter->next;
  }
  litter->path = NULL;
}
