// The command's side of the terminal: messages, the progress bar and Ctrl-C. Any thread may call these.

#ifndef TWIDDLE_CLI_CONSOLE_H
#define TWIDDLE_CLI_CONSOLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { EXIT_USAGE = 2 };

__attribute__((format(printf, 1, 2))) void console_error(const char* format, ...);
__attribute__((format(printf, 1, 2))) void console_warn(const char* format, ...);

/// Tells of a result on standard output, unless the audio goes there.
__attribute__((format(printf, 1, 2))) void console_report(const char* format, ...);

/// Starts the thread that draws progress and answers signals. Call it before any other thread exists.
/// `is_quiet` leaves out progress, warnings and reports.
void console_start(size_t files, bool is_quiet, bool has_audio_on_stdout);
void console_stop(void);

/// How far the work on one file has come.
typedef struct {
  double share; ///< Of all the work
  double done;  ///< From 0 to 1
  int64_t position;
  double pass_start; ///< Of the pass over the file that is under way, from 0 to 1
  double pass_end;
} Progress;

/// Begins a pass that takes this share of the work that is left.
void console_next_pass(Progress* progress, double share);

/// `frames` may be LENGTH_UNKNOWN.
void console_advance(Progress* progress, int64_t position, int64_t frames, int rate);
void console_finish(Progress* progress);

/// Between these two, a signal waits and nothing is printed.
void console_hold(void);
void console_release(void);

/// A file to remove if a signal ends the program.
typedef struct Litter {
  const char* path;
  struct Litter* next;
} Litter;

/// Both need console_hold().
void console_add_litter(Litter* litter, const char* path);
void console_drop_litter(Litter* litter);

#endif
