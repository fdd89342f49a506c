// What `twiddle render` or `twiddle clean` was asked to do, checked before any audio is read.

#ifndef TWIDDLE_CLI_REQUEST_H
#define TWIDDLE_CLI_REQUEST_H

#include "tools/cli/audio/target.h"
#include "tools/cli/chain.h"
#include "tools/cli/options.h"

typedef struct {
  bool is_clean;
  Chain chain;
  const char** inputs;
  size_t input_count;
  const char* output; ///< NULL in a batch, or if only a preset is wanted

  /// Each option's value as it was typed, "" for one that takes none, and NULL if it was not given.
  const char* given[OPTION_COUNT];
  Wish wish;
  Stretch learned;
  double loudness; ///< In LUFS, or NaN to leave it
  int track;
  size_t threads;
} Request;

/// Call request_free() whatever this returns.
bool request_parse(Request* request, HostWorld* world, bool is_clean, int argc, char** argv,
                   HostError* error);
void request_free(Request* request);

#endif
