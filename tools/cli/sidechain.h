// A second input, brought to the rate and the channels of the first.

#ifndef TWIDDLE_CLI_SIDECHAIN_H
#define TWIDDLE_CLI_SIDECHAIN_H

#include "tools/host/error.h"

#include <stddef.h>

typedef struct Sidechain Sidechain;

/// With as many channels as the input, each goes to its own. Otherwise their mean goes to all.
Sidechain* sidechain_open(const char* path, int rate, size_t channels, HostError* error);

/// Takes NULL too.
void sidechain_close(Sidechain* sidechain);

/// Writes interleaved frames, silent after the file's end.
bool sidechain_read(Sidechain* sidechain, float* samples, size_t frames, HostError* error);

#endif
