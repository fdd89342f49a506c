#include "tests/fuzz/support/fuzz.h"

#include "tests/fuzz/support/confinement.h"

#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

/// libFuzzer's own limit is by the clock, and so depends on the machine's load.
enum { MOST_CPU_SECONDS = 8, MESSAGE_SIZE = 512 };

/// Its header comes with the runtime, which the linters do not need.
void __sanitizer_report_error_summary(const char* summary);

void fuzz_fail(const char* file, int line, const char* condition) {
  char message[MESSAGE_SIZE];
  snprintf(message, sizeof message, "FAILED: %s:%d: %s", file, line, condition);
  __sanitizer_report_error_summary(message); // Standard error itself is closed, as libraries chatter there.
  abort();
}

Input take_bytes(Input* input, size_t size) {
  const Input taken = {input->bytes, size < input->size ? size : input->size};
  *input = (Input){input->bytes + taken.size, input->size - taken.size};
  return taken;
}

uint8_t take_byte(Input* input) {
  return input->size ? *take_bytes(input, 1).bytes : 0;
}

uint32_t take_word(Input* input) {
  uint32_t word = 0;
  const Input taken = take_bytes(input, sizeof word);
  memcpy(&word, taken.bytes, taken.size);
  return word;
}

Input take_part(Input* input, const char* mark) {
  const uint8_t* found = memmem(input->bytes, input->size, mark, strlen(mark));
  const Input part = take_bytes(input, found ? (size_t)(found - input->bytes) : input->size);
  take_bytes(input, strlen(mark));
  return part;
}

void* copy_bytes(Input input) {
  void* copy = malloc(input.size);
  REQUIRE(copy);
  return memcpy(copy, input.bytes, input.size);
}

char* copy_text(Input input) {
  char* text = strndup((const char*)input.bytes, input.size);
  REQUIRE(text);
  return text;
}

void scratch_write(const char* name, Input contents) {
  const int fd = open(name, O_WRONLY | O_CREAT | O_TRUNC, 0600);
  REQUIRE(fd >= 0 && write(fd, contents.bytes, contents.size) == (ssize_t)contents.size);
  close(fd);
}

bool all_finite(const float* values, size_t count) {
  size_t n = 0;
  while (n < count && isfinite(values[n])) {
    ++n;
  }
  return n == count;
}

static void fail_for_time(int number) {
  (void)number;
  REQUIRE(!"the input takes too long");
}

static int first_free_descriptor(void) {
  const int fd = dup(STDOUT_FILENO);
  close(fd);
  return fd;
}

int LLVMFuzzerInitialize(const int* count, char*** arguments) {
  for (int i = 1; i < *count; ++i) { // They are named from the folder that is about to be left.
    char* whole = realpath((*arguments)[i], NULL);
    (*arguments)[i] = whole ? whole : (*arguments)[i];
  }
  confinement_init();
  sigaction(SIGPROF, &(struct sigaction){.sa_handler = fail_for_time}, NULL);
  return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size) {
  const int first_free = first_free_descriptor();
  setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = MOST_CPU_SECONDS}, NULL);
  confinement_set(true);
  fuzz_one((Input){bytes, size});
  confinement_set(false);
  setitimer(ITIMER_PROF, &(struct itimerval){0}, NULL);
  REQUIRE(first_free_descriptor() == first_free);
  return 0;
}
