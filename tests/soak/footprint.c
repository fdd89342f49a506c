#include "tests/soak/footprint.h"

#include <check.h>

#include <dirent.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define KIB 1024.0

static double resident_bytes(void) {
  char line[256];
  FILE* file = fopen("/proc/self/statm", "r");
  ck_assert(file && fgets(line, sizeof(line), file));
  fclose(file);
  return strtod(line + strcspn(line, " "), NULL) * (double)sysconf(_SC_PAGESIZE);
}

static double open_files(void) {
  DIR* folder = opendir("/proc/self/fd");
  ck_assert_ptr_nonnull(folder);
  double count = 0.0;
  while (readdir(folder)) {
    ++count;
  }
  closedir(folder);
  return count;
}

Footprint footprint_measure(void) {
  malloc_trim(0);
  const struct mallinfo2 heap = mallinfo2();
  return (Footprint){(double)(heap.uordblks + heap.hblkhd) / KIB, resident_bytes() / KIB, open_files()};
}
