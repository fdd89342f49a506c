#include "tests/host/support/scratch.h"

#include <check.h>

#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { OPEN_FOLDERS = 16 };

// Check runs each test in a child, which may die at any point. So the parent makes and removes the root.
static Text root;
static pid_t root_owner;

__attribute__((constructor)) static void make_root(void) {
  const char* parent = getenv("TMPDIR");
  snprintf(root.text, sizeof(root.text), "%s/twiddle-test-XXXXXX", parent && *parent ? parent : "/tmp");
  if (mkdtemp(root.text)) {
    root_owner = getpid();
  }
}

static int remove_entry(const char* path, const struct stat* info, int kind, struct FTW* place) {
  (void)info;
  (void)kind;
  (void)place;
  remove(path);
  return 0;
}

__attribute__((destructor)) static void remove_root(void) {
  if (getpid() != root_owner) {
    return;
  }
  if (getenv("TWIDDLE_KEEP_SCRATCH")) {
    fprintf(stderr, "kept %s\n", root.text);
  } else {
    nftw(root.text, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
  }
}

Text text_format(const char* format, ...) {
  Text result;
  va_list arguments;
  va_start(arguments, format);
  const int length = vsnprintf(result.text, sizeof(result.text), format, arguments);
  va_end(arguments);
  if (length < 0 || length >= TEXT_SIZE) {
    ck_abort_msg("too long: %s", format);
  }
  return result;
}

Text scratch_folder(void) {
  Text folder = text_format("%s/XXXXXX", root.text);
  ck_assert_msg(root_owner && mkdtemp(folder.text), "cannot make a folder in %s", root.text);
  return folder;
}

const char* test_setting(const char* name) {
  const char* value = getenv(name);
  ck_assert_msg(value, "%s is not set: run the tests with ./waf test", name);
  return value;
}

Text lv2_path_setting(void) {
  char* folder = realpath(text_format("%s/..", test_setting("TWIDDLE_BUNDLE")).text, NULL);
  ck_assert_msg(folder, "the bundle is not built");
  const Text setting = text_format("LV2_PATH=%s", folder);
  free(folder);
  return setting;
}

void file_write(const char* path, const void* bytes, size_t size) {
  FILE* file = fopen(path, "wb");
  ck_assert_msg(file, "cannot create %s", path);
  ck_assert_uint_eq(fwrite(bytes, 1, size, file), size);
  ck_assert_int_eq(fclose(file), 0);
}

char* file_read(const char* path, size_t* size) {
  FILE* file = fopen(path, "rb");
  ck_assert_msg(file, "cannot open %s", path);
  struct stat info;
  ck_assert_int_eq(fstat(fileno(file), &info), 0);
  char* bytes = calloc((size_t)info.st_size + 1, 1);
  ck_assert_ptr_nonnull(bytes);
  ck_assert_uint_eq(fread(bytes, 1, (size_t)info.st_size, file), (size_t)info.st_size);
  fclose(file);
  if (size) {
    *size = (size_t)info.st_size;
  }
  return bytes;
}
