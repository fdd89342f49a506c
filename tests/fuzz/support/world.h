// The plugins' descriptions, as the command sees them.

#ifndef TWIDDLE_TESTS_FUZZ_WORLD_H
#define TWIDDLE_TESTS_FUZZ_WORLD_H

#include "tools/host/world.h"

/// Loaded from a copy in the scratch folder of the Turtle files in TWIDDLE_BUNDLE. The copy has no
/// binary, so no plugin can be started.
HostWorld* fuzz_world_new(void);

/// One such world that all inputs share.
HostWorld* fuzz_world(void);

#endif
