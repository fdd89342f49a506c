// Looks through a Turtle file before lilv does. Lilv follows any nesting until its stack ends, loads the part
// before a fault as if that were all, and passes over what it does not expect.

#ifndef TWIDDLE_HOST_TURTLE_H
#define TWIDDLE_HOST_TURTLE_H

#include "tools/host/error.h"

enum { HOST_TURTLE_MOST_MIB = 64, HOST_TURTLE_DEEPEST = 32, HOST_TURTLE_MOST_NODES = 16384 };

/// Whether the file is within those limits of size, nesting and nodes with no name, and serd comes to its
/// end.
bool host_turtle_is_safe(const char* path, HostError* error);

/// Whether it is also well-formed, each control in it has one symbol and one value, and its state has no
/// list.
bool host_check_turtle(const char* path, HostError* error);

#endif
