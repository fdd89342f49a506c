// What the tests of the EQ plugins share.

#ifndef TWIDDLE_TESTS_EQ_PLUGIN_COMMON_H
#define TWIDDLE_TESTS_EQ_PLUGIN_COMMON_H

#include "tests/host/support/filter_file.h"
#include "tests/host/support/fixture.h"
#include "tests/support/convolution.h"
#include "tests/support/runner.h"

enum { RATE = 48000 };

/// Restores a file, and starts afresh with an empty log. Returns the label of the `status` output.
const char* load_path(HostInstance* instance, const char* path);

/// The same for a file with this text, which must be taken.
void load_text(HostInstance* instance, const char* text);

void add_port_tests(Suite* suite);
void add_response_tests(Suite* suite);
void add_syntax_tests(Suite* suite);

#endif
