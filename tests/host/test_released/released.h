// Both promises: what was released keeps working, and what it stored opens whole. Each folder
// tests/data/released-N/ records what that release added; docs/testing.md says how to make one.

#ifndef TWIDDLE_TESTS_RELEASED_H
#define TWIDDLE_TESTS_RELEASED_H

#include "tests/host/support/scratch.h"
#include "tests/support/runner.h"

enum { RELEASES = 2 };

/// The path of a file in a release's record.
Text released_file(int release, const char* name);

void add_plugin_tests(Suite* suite);
void add_library_tests(Suite* suite);
void add_command_tests(Suite* suite);
void add_stored_tests(Suite* suite);

#endif
