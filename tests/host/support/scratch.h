// Folders and files that are removed when the test program ends, whether it passed or not.
// Set TWIDDLE_KEEP_SCRATCH to keep them. What goes wrong here fails the running Check test.

#ifndef TWIDDLE_TESTS_SCRATCH_H
#define TWIDDLE_TESTS_SCRATCH_H

#include <stddef.h>

enum { TEXT_SIZE = 1024 };

/// A path or an argument, held by value so that nothing has to be freed.
typedef struct {
  char text[TEXT_SIZE];
} Text;

__attribute__((format(printf, 1, 2))) Text text_format(const char* format, ...);

/// Makes a new, empty folder.
Text scratch_folder(void);

/// The value of a variable that `./waf test` sets, such as TWIDDLE_BUNDLE.
const char* test_setting(const char* name);

/// "LV2_PATH=" and the folder that holds the built bundle, for ProcessOptions.env.
Text lv2_path_setting(void);

void file_write(const char* path, const void* bytes, size_t size);

/// Returns the contents with a NUL after them, for free(). `size` may be NULL.
char* file_read(const char* path, size_t* size);

#endif
