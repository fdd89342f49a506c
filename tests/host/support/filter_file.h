// Filter files for the EQ, and one for tests that give every plugin a file.

#ifndef TWIDDLE_TESTS_FILTER_FILE_H
#define TWIDDLE_TESTS_FILTER_FILE_H

#include "tests/host/support/scratch.h"
#include "tools/host/world.h"

#define FILTERS_KEY "urn:twiddle:eq#filters"

/// Writes a text file, and returns its path.
Text write_in(const char* folder, const char* name, const char* text);

bool takes_filter_file(const HostPlugin* plugin);

/// Each seed sounds different. With 0, the filters undo each other.
Text write_filter_file(const char* folder, int seed);

#endif
