// The contract that every plugin keeps, as docs/hosts.md states it. Each test runs once for each plugin in
// the built bundle, and most go through all of that plugin's modes.

#ifndef TWIDDLE_TESTS_CONTRACT_H
#define TWIDDLE_TESTS_CONTRACT_H

#include "tests/host/support/scratch.h"
#include "tools/host/world.h"

#include <check.h>

/// Like ck_assert_msg(), but names the subject, and costs nothing when it holds.
#define EXPECT(subject, condition, ...)                                                                      \
  do {                                                                                                       \
    if (!(condition)) {                                                                                      \
      ck_abort_msg("%s: %s", subject, text_format(__VA_ARGS__).text);                                        \
    }                                                                                                        \
  } while (0)

/// Sanitizers are slow and look for faults of memory, so they get the stereo plugins and the extreme sizes.
bool contract_is_thinned(void);

#define COUNT(array) (sizeof(array) / sizeof(*(array)))

HostWorld* contract_world(void);

/// Takes a test's `_i`.
const HostPlugin* contract_plugin(int index);

/// `tags` may be NULL.
TCase* contract_case(Suite* suite, const char* name, const char* tags);

/// Adds a test for each plugin.
void contract_add(TCase* tcase, const TTest* test);

/// The same, and never thinned.
void contract_add_for_all(TCase* tcase, const TTest* test);

/// Adds a test for each plugin that has a mode of one of these kinds, as it would check nothing in the
/// others.
void contract_add_where(TCase* tcase, const TTest* test, unsigned kinds);

void add_timing_tests(Suite* suite);
void add_realtime_tests(Suite* suite);
void add_fade_tests(Suite* suite);
void add_bad_input_tests(Suite* suite);
void add_state_tests(Suite* suite);
void add_change_tests(Suite* suite);
void add_thread_tests(Suite* suite);
void add_metadata_tests(Suite* suite);
void add_habit_tests(Suite* suite);
void add_display_tests(Suite* suite);

#endif
