#include "tests/fuzz/support/world.h"

#include "tests/fuzz/support/confinement.h"
#include "tests/fuzz/support/fuzz.h"
#include "tools/cli/audio/bytes.h"

#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define COPY "twiddle.lv2"

static void copy_descriptions(const char* bundle) {
  char path[PATH_MAX];
  snprintf(path, sizeof path, "%s/*.ttl", bundle);
  glob_t found;
  REQUIRE(glob(path, 0, NULL, &found) == 0 && mkdir(COPY, S_IRWXU) == 0);
  for (size_t i = 0; i < found.gl_pathc; ++i) {
    snprintf(path, sizeof path, COPY "%s", strrchr(found.gl_pathv[i], '/'));
    const int from = open(found.gl_pathv[i], O_RDONLY);
    const int to = open(path, O_WRONLY | O_CREAT, S_IRUSR);
    REQUIRE(io_copy(from, 0, LENGTH_UNKNOWN, to));
    io_close(from);
    io_close(to);
  }
  globfree(&found);
}

HostWorld* fuzz_world_new(void) {
  if (access(COPY, F_OK) != 0) {
    const char* bundle = getenv("TWIDDLE_BUNDLE");
    REQUIRE(bundle);
    confinement_set(false);
    copy_descriptions(bundle);
    confinement_set(true);
  }
  HostWorld* world = host_world_new(COPY, NULL);
  REQUIRE(world);
  return world;
}

HostWorld* fuzz_world(void) {
  static HostWorld* world;
  world = world ? world : fuzz_world_new();
  return world;
}
