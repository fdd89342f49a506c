#include "tests/unit/support/failing_alloc.h"

#include <check.h>
#include <stdbool.h>

static _Thread_local struct {
  bool counting;
  size_t fail_at;
  AllocReport report;
} watch;

static bool must_fail(void) {
  return watch.counting && watch.report.calls++ == watch.fail_at;
}

static void* record(void* memory, size_t bytes) {
  if (watch.counting && memory) {
    watch.report.bytes += bytes;
    ++watch.report.live;
  }
  return memory;
}

// The linker fixes these names.
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
void* __real_malloc(size_t size);
void* __real_calloc(size_t count, size_t size);
void* __real_aligned_alloc(size_t alignment, size_t size);
void __real_free(void* memory);

void* __wrap_malloc(size_t size) {
  return must_fail() ? NULL : record(__real_malloc(size), size);
}

void* __wrap_calloc(size_t count, size_t size) {
  return must_fail() ? NULL : record(__real_calloc(count, size), count * size);
}

void* __wrap_aligned_alloc(size_t alignment, size_t size) {
  return must_fail() ? NULL : record(__real_aligned_alloc(alignment, size), size);
}

void __wrap_free(void* memory) {
  if (watch.counting && memory) {
    --watch.report.live;
  }
  __real_free(memory);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)

void failing_alloc_start(size_t fail_at) {
  watch.counting = true;
  watch.fail_at = fail_at;
  watch.report = (AllocReport){0};
}

AllocReport failing_alloc_stop(void) {
  watch.counting = false;
  return watch.report;
}

size_t failing_alloc_check(void* (*make)(const void* argument), void (*release)(void* object),
                           const void* argument) {
  for (size_t fail_at = 0;; ++fail_at) {
    failing_alloc_start(fail_at);
    void* object = make(argument);
    const bool made = object != NULL;
    if (made) {
      release(object);
    }
    const AllocReport report = failing_alloc_stop();
    ck_assert_msg(report.live == 0, "%ld blocks leak when allocation %zu fails", report.live, fail_at);
    if (report.calls <= fail_at) {
      ck_assert_msg(made, "NULL, though no allocation failed");
      ck_assert_msg(report.calls > 0, "no allocation was seen");
      return report.bytes;
    }
    ck_assert_msg(!made, "the failure of allocation %zu was not reported", fail_at);
  }
}
