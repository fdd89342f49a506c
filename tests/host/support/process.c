#include "tests/host/support/process.h"

#include <check.h>

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
  POLL_NANOSECONDS = 3000000,
  GRACE_SECONDS = 10,
  SUMMARY_TAIL = 1200,
  STATUS_NOT_STARTED = 127,
};

// A file in memory and not a pipe, so that a child never blocks on output that nobody reads.
typedef struct {
  int fd;
  char* text;
  size_t size;
} Capture;

struct Process {
  pid_t id;
  int input;
  bool ended;
  int status;
  Capture output;
  Capture errors;
  char summary[3 * SUMMARY_TAIL];
};

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

Patience patience_start(void) {
  return (Patience){now() + PROCESS_PATIENCE_SECONDS};
}

bool patience_wait(const Patience* patience) {
  nanosleep(&(struct timespec){.tv_nsec = POLL_NANOSECONDS}, NULL);
  return now() < patience->deadline;
}

static Capture capture_open(void) {
  const Capture capture = {.fd = memfd_create("capture", MFD_CLOEXEC)};
  ck_assert_int_ge(capture.fd, 0);
  return capture;
}

static const char* capture_read(Capture* capture) {
  struct stat info;
  ck_assert_int_eq(fstat(capture->fd, &info), 0);
  if (!capture->text || (size_t)info.st_size != capture->size) {
    free(capture->text);
    capture->size = (size_t)info.st_size;
    capture->text = calloc(capture->size + 1, 1);
    ck_assert_ptr_nonnull(capture->text);
    ck_assert_int_eq(pread(capture->fd, capture->text, capture->size, 0), info.st_size);
  }
  return capture->text;
}

static const char* capture_tail(Capture* capture) {
  const char* text = capture_read(capture);
  return capture->size > SUMMARY_TAIL ? text + capture->size - SUMMARY_TAIL : text;
}

static void change_environment(const char* const* changes) {
  for (; changes && *changes; ++changes) {
    if (strchr(*changes, '=')) {
      putenv((char*)*changes);
    } else {
      unsetenv(*changes);
    }
  }
}

static _Noreturn void become_child(const Process* process, const char* const* argv,
                                   const ProcessOptions* options, int pipe_end, pid_t parent) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  signal(SIGPIPE, SIG_DFL);
  signal(SIGINT, SIG_DFL); // A shell leaves it ignored in a background job
  dup2(process->output.fd, STDOUT_FILENO);
  dup2(process->errors.fd, STDERR_FILENO);
  change_environment(options->env);

  const int input = options->input ? open(options->input, O_RDONLY | O_CLOEXEC) : pipe_end;
  if (getppid() == parent && input >= 0 && dup2(input, STDIN_FILENO) >= 0 &&
      (!options->folder || chdir(options->folder) == 0)) {
    execvp(argv[0], (char* const*)argv);
  }
  dprintf(STDERR_FILENO, "cannot start %s: %s\n", argv[0], strerror(errno));
  _exit(STATUS_NOT_STARTED);
}

Process* process_start(const char* const* argv, const ProcessOptions* options) {
  Process* process = calloc(1, sizeof(Process));
  ck_assert_ptr_nonnull(process);
  process->output = capture_open();
  process->errors = capture_open();

  int ends[2];
  ck_assert_int_eq(pipe2(ends, O_CLOEXEC), 0);
  signal(SIGPIPE, SIG_IGN);

  const pid_t parent = getpid();
  process->id = fork();
  if (process->id == 0) {
    become_child(process, argv, options ? options : &(ProcessOptions){0}, ends[0], parent);
  }
  ck_assert_int_gt(process->id, 0);
  close(ends[0]);
  process->input = ends[1];
  return process;
}

Process* process_run(const char* const* argv, const ProcessOptions* options) {
  Process* process = process_start(argv, options);
  process_wait(process);
  return process;
}

void process_expect_success(const char* const* argv, const ProcessOptions* options) {
  Process* process = process_run(argv, options);
  ck_assert_msg(process->status == 0, "%s ended with %d\n%s", argv[0], process->status,
                process_summary(process));
  process_free(process);
}

pid_t process_id(const Process* process) {
  return process->id;
}

bool process_is_running(Process* process) {
  int status = 0;
  if (!process->ended && waitpid(process->id, &status, WNOHANG) == process->id) {
    process->ended = true;
    process->status = WIFEXITED(status) ? WEXITSTATUS(status) : PROCESS_SIGNALLED + WTERMSIG(status);
  }
  return !process->ended;
}

void process_write(Process* process, const void* bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t written = write(process->input, (const char*)bytes + done, size - done);
    ck_assert_msg(written > 0, "the child reads no more\n%s", process_summary(process));
    done += (size_t)written;
  }
}

const char* process_output(Process* process, size_t* size) {
  const char* text = capture_read(&process->output);
  if (size) {
    *size = process->output.size;
  }
  return text;
}

const char* process_errors(Process* process) {
  return capture_read(&process->errors);
}

const char* process_summary(Process* process) {
  snprintf(process->summary, sizeof(process->summary), "output: %s\nerrors: %s",
           capture_tail(&process->output), capture_tail(&process->errors));
  return process->summary;
}

bool process_await_text(Process* process, const char* text) {
  for (const Patience patience = patience_start();;) {
    const bool running = process_is_running(process);
    if (strstr(process_output(process, NULL), text) || strstr(process_errors(process), text)) {
      return true;
    }
    if (!running || !patience_wait(&patience)) {
      return false;
    }
  }
}

static void close_input(Process* process) {
  if (process->input >= 0) {
    close(process->input);
    process->input = -1;
  }
}

static bool await_end(Process* process, Patience patience) {
  while (process_is_running(process)) {
    if (!patience_wait(&patience)) {
      return false;
    }
  }
  return true;
}

int process_wait(Process* process) {
  close_input(process);
  ck_assert_msg(await_end(process, patience_start()), "the child does not end\n%s", process_summary(process));
  return process->status;
}

int process_stop(Process* process) {
  if (process_is_running(process)) {
    kill(process->id, SIGTERM);
    close_input(process);
    if (!await_end(process, (Patience){now() + GRACE_SECONDS})) {
      kill(process->id, SIGKILL);
    }
  }
  return process_wait(process);
}

void process_free(Process* process) {
  if (process) {
    process_stop(process);
    close(process->output.fd);
    close(process->errors.fd);
    free(process->output.text);
    free(process->errors.text);
    free(process);
  }
}
