#include "tests/fuzz/support/confinement.h"

#include "tests/fuzz/support/fuzz.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { OPEN_FOLDERS = 4 };

static char scratch[PATH_MAX];
static bool is_confined;

static bool may_reach(const char* path) {
  const size_t length = strlen(scratch);
  const bool starts_inside = *path != '/' || (strncmp(path, scratch, length) == 0 && path[length] == '/');
  const bool may = !is_confined || (starts_inside && !strstr(path, ".."));
  errno = may ? errno : ENOENT;
  return may;
}

#define CONFINE(type, name, refusal, parameters, ...)                                                        \
  type __real_##name parameters;                                                                             \
  type __wrap_##name parameters {                                                                            \
    return may_reach(path) ? __real_##name(__VA_ARGS__) : (refusal);                                         \
  }

CONFINE(int, stat, -1, (const char* path, struct stat* status), path, status)
CONFINE(int, access, -1, (const char* path, int mode), path, mode)
CONFINE(char*, realpath, NULL, (const char* path, char* real), path, real)
CONFINE(DIR*, opendir, NULL, (const char* path), path)

int __real_open(const char* path, int flags, ...);

int __wrap_open(const char* path, int flags, ...) {
  va_list arguments;
  va_start(arguments, flags);
  const mode_t mode = flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(arguments, mode_t) : 0;
  va_end(arguments);
  return may_reach(path) ? __real_open(path, flags, mode) : -1;
}

static int remove_entry(const char* path, const struct stat* status, int kind, struct FTW* place) {
  (void)status, (void)kind, (void)place;
  return remove(path);
}

static void remove_scratch(void) {
  nftw(scratch, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

void confinement_init(void) {
  char path[PATH_MAX];
  const char* parent = getenv("TMPDIR");
  snprintf(path, sizeof path, "%s/twiddle-fuzz-XXXXXX", parent ? parent : "/tmp");
  REQUIRE(mkdtemp(path) && realpath(path, scratch) && chdir(scratch) == 0);
  setenv("HOME", scratch, true);
  setenv("TMPDIR", scratch, true);
  atexit(remove_scratch);

  // A function that the linker did not wrap would find the root.
  is_confined = true;
  REQUIRE(open("/", O_RDONLY) < 0 && access("..", F_OK) < 0 && stat("/", &(struct stat){0}) < 0 &&
          !realpath("/", path) && !opendir("/"));
  is_confined = false;
}

void confinement_set(bool is_on) {
  is_confined = is_on;
}
