// Carries what an effect has learned between the audio thread and save() and restore().

#ifndef TWIDDLE_PLUGIN_LEARNED_H
#define TWIDDLE_PLUGIN_LEARNED_H

#include "plugin/adapter.h"

typedef struct Learned Learned;

Learned* learned_new(const AdapterMemory* memory, void* effect);

void learned_free(Learned* learned);

/// Gives the effect what was restored, if anything. Before a run.
TWIDDLE_REALTIME void learned_adopt(Learned* learned);

/// Takes from the effect what it has learned, if that has changed, and returns whether so. After a run.
TWIDDLE_REALTIME bool learned_publish(Learned* learned);

// The rest is for one other thread at a time, beside the audio thread.

/// The newest bytes, valid until the next call. `size` is 0 if nothing is learned.
const void* learned_get(Learned* learned, size_t* size);

/// Returns NULL if stored bytes are good, else the reason why not.
const char* learned_check(const Learned* learned, const void* bytes, size_t size);

/// Replaces what is learned with checked bytes, or with nothing if `size` is 0. Returns false, and changes
/// nothing, if memory runs out.
bool learned_set(Learned* learned, const void* bytes, size_t size);

#endif
