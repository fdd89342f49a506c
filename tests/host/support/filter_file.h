// A file for the EQ, in tests that give every plugin one.

#ifndef TWIDDLE_TESTS_FILTER_FILE_H
#define TWIDDLE_TESTS_FILTER_FILE_H

#include "tests/host/support/scratch.h"
#include "tools/host/world.h"

#define FILTERS_KEY "urn:twiddle:eq#filters"

bool takes_filter_file(const HostPlugin* plugin);

/// Each seed sounds different. With 0, the filters undo each other.
Text write_filter_file(const char* folder, int seed);

#endif
