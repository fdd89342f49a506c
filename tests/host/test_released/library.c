// A program written against libtwiddle compiles as before, and one that was linked with it still runs.

#include "tests/host/test_released/released.h"

#include <twiddle/convolver.h>
#include <twiddle/fft.h>
#include <twiddle/reference.h>
#include <twiddle/stft.h>
#include <twiddle/window.h>

#include <dlfcn.h>

#define HAS_TYPE(expression, type) __builtin_types_compatible_p(__typeof__(expression), type)

// What the lines of a record say. Sizes and offsets are those of 64-bit Linux.
#define FUNCTION(name, type) expect(HAS_TYPE(name, type) && dlsym(library, #name), #name);
#define FIELD(structure, name, type, offset)                                                                 \
  expect(HAS_TYPE(((structure*)NULL)->name, type) &&                                                         \
             (sizeof(void*) != 8 || offsetof(structure, name) == (offset)),                                  \
         #structure "." #name);
#define SIZE(type, bytes) expect(sizeof(void*) != 8 || sizeof(type) == (bytes), "the size of " #type);
#define TYPE(name, type) expect(__builtin_types_compatible_p(name, type), #name);
#define CONSTANT(name, value) expect((name) == (value), #name);

static void expect(bool holds, const char* subject) {
  ck_assert_msg(holds, "%s is not as it was released", subject);
}

START_TEST(functions_types_and_constants_stand) {
  // By the name that a linked program asks the loader for.
  void* library = dlopen(text_format("%s/lib/libtwiddle.so.1", test_setting("TWIDDLE_BUILD")).text, RTLD_NOW);
  ck_assert_msg(library, "%s", dlerror());
#include "tests/data/released-1/library.def"
#include "tests/data/released-2/library.def"
  dlclose(library);
}
END_TEST

void add_library_tests(Suite* suite) {
  tcase_add_test(add_case(suite, "library"), functions_types_and_constants_stand);
}
