// Atom ports with a fence: the first byte past the buffer can be neither read nor written.

#ifndef TWIDDLE_TESTS_FENCE_H
#define TWIDDLE_TESTS_FENCE_H

#include "tests/host/test_contract/rig.h"

/// Returns zeroed bytes that end at the fence, valid until the next call.
void* fenced_bytes(size_t size);

/// Points the atom inputs, or outputs, at a buffer of the test's.
void connect_atom_ports(Rig* rig, bool inputs, void* buffer);

#endif
