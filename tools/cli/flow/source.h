// Audio flows as interleaved floats through a row of sources, each of which pulls from the one before it.
// A function that takes an `upstream` owns it, and passes on NULL, so that a row needs one check at its end.

#ifndef TWIDDLE_CLI_FLOW_SOURCE_H
#define TWIDDLE_CLI_FLOW_SOURCE_H

#include "plugin/files/audio/io.h"
#include "tools/host/error.h"

/// The first member of each source's own struct.
typedef struct Source Source;
struct Source {
  int rate;
  size_t channels;
  int64_t frames; ///< That are expected, or LENGTH_UNKNOWN
  bool is_live;   ///< It comes from a pipe as it arrives, and someone may be listening
  Source* upstream;

  /// Gives fewer frames than asked for only at the end, and -1 on failure.
  int64_t (*read)(Source* source, float* samples, size_t frames, HostError* error);
  void (*destroy)(Source* source); ///< Optional. Frees all but the struct and its upstream.
};

/// A zeroed struct of `size` bytes that begins with a source like its upstream.
void* source_new(size_t size, Source* upstream, HostError* error);

/// Frees the row, and returns NULL with a message that memory ran out.
Source* source_abandon(Source* source, HostError* error);

/// Frees the row. Takes NULL too.
void source_free(Source* source);

/// How many frames are best read at a time.
size_t source_block(const Source* source);

typedef bool Sink(void* context, const float* samples, size_t frames, HostError* error);

/// Reads all of it into `sink`, which may be NULL, and frees the row.
bool source_drain(Source* source, Sink* sink, void* context, HostError* error);

/// Shows all that passes to `sink`.
Source* source_tap(Source* upstream, Sink* sink, void* context, HostError* error);

/// Reads ahead on a thread of its own, unless the upstream is live.
Source* source_ahead(Source* upstream, HostError* error);

/// The mean of the channels, but for `skipped`, on each of `channels`. It does nothing if the count stays.
Source* source_mix(Source* upstream, size_t channels, size_t skipped, HostError* error);

/// With no delay. It does nothing if the rate stays.
Source* source_resample(Source* upstream, int rate, HostError* error);

#endif
