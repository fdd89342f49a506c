// Child processes for tests. A child never outlives the thread that started it, even if the test fails.
// What goes wrong here fails the running Check test.

#ifndef TWIDDLE_TESTS_PROCESS_H
#define TWIDDLE_TESTS_PROCESS_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/// A list of strings that ends in NULL, such as STRINGS("lv2apply", "-i", path).
#define STRINGS(...) ((const char* const[]){__VA_ARGS__, NULL})

enum {
  PROCESS_PATIENCE_SECONDS = 120, ///< How long any wait lasts before it gives up
  PROCESS_SIGNALLED = 128,        ///< A status is the exit code, or this plus the signal that ended the child
};

/// Zeros, or NULL for the whole, give the defaults.
typedef struct {
  const char* const* env; ///< Changes to the environment: "NAME=VALUE" sets, "NAME" removes
  const char* folder;     ///< The working folder
  const char* input;      ///< A file for standard input, in place of the pipe
} ProcessOptions;

typedef struct Process Process;

/// Starts a program from PATH, with a pipe to its standard input, and captures what it prints.
Process* process_start(const char* const* argv, const ProcessOptions* options);

/// Starts a program and waits for its end, with nothing on its standard input unless `options` name a file.
Process* process_run(const char* const* argv, const ProcessOptions* options);

/// Like process_run(), but fails the test with the child's output unless its status is 0.
void process_expect_success(const char* const* argv, const ProcessOptions* options);

pid_t process_id(const Process* process);
bool process_is_running(Process* process);

/// Writes to the child's standard input.
void process_write(Process* process, const void* bytes, size_t size);

/// All that the child has printed so far, with a NUL after it, valid until the next call. `size` may be NULL.
const char* process_output(Process* process, size_t* size);
const char* process_errors(Process* process);

/// The end of both streams, short enough for a Check message.
const char* process_summary(Process* process);

/// Waits until `text` is in either stream. Returns false if the child ends first or takes too long.
bool process_await_text(Process* process, const char* text);

/// Closes the child's standard input, waits for its end and returns its status. May be called again.
int process_wait(Process* process);

/// Sends SIGTERM, and SIGKILL if that is not enough. Returns the status.
int process_stop(Process* process);

/// Stops the child if it still runs. Takes NULL too.
void process_free(Process* process);

/// For loops that wait on a condition: `for (Patience p = patience_start(); !done() && patience_wait(&p);)`.
typedef struct {
  double deadline;
} Patience;

Patience patience_start(void);

/// Sleeps for a moment. Returns false once the time is up.
bool patience_wait(const Patience* patience);

#endif
