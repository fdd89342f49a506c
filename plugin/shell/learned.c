#include "plugin/shell/learned.h"

#include "dsp/simd/memory.h"
#include "plugin/shell/exchange.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  size_t restores; ///< How many restores came before this
  size_t size;
  _Alignas(TWIDDLE_ALIGNMENT) char bytes[];
} Snapshot;

struct Learned {
  const AdapterMemory* memory;
  void* effect;
  Exchange to_effect;
  Exchange from_effect;
  Snapshot* restored; ///< What a save gives until the effect has learned something newer
};

Learned* learned_new(const AdapterMemory* memory, void* effect) {
  Learned* learned = twiddle_alloc(1, sizeof(Learned));
  if (!learned) {
    return NULL;
  }
  const size_t size = sizeof(Snapshot) + memory->max_size;
  learned->memory = memory;
  learned->effect = effect;
  learned->restored = twiddle_alloc(1, size);
  if (!learned->restored || !exchange_init(&learned->to_effect, size) ||
      !exchange_init(&learned->from_effect, size)) {
    learned_free(learned);
    return NULL;
  }
  return learned;
}

void learned_free(Learned* learned) {
  if (learned) {
    exchange_destroy(&learned->to_effect);
    exchange_destroy(&learned->from_effect);
    free(learned->restored);
    free(learned);
  }
}

void learned_adopt(Learned* learned) {
  if (exchange_update(&learned->to_effect)) {
    const Snapshot* snapshot = exchange_value(&learned->to_effect);
    learned->memory->adopt(learned->effect, snapshot->bytes, snapshot->size);
  }
}

bool learned_publish(Learned* learned) {
  Snapshot* draft = exchange_draft(&learned->from_effect);
  const bool has_changed = learned->memory->publish(learned->effect, draft->bytes, &draft->size);
  if (has_changed) {
    draft->restores = ((const Snapshot*)exchange_value(&learned->to_effect))->restores;
    exchange_publish(&learned->from_effect);
  }
  return has_changed;
}

const void* learned_get(Learned* learned, size_t* size) {
  exchange_update(&learned->from_effect);
  const Snapshot* published = exchange_value(&learned->from_effect);
  const Snapshot* newest = published->restores == learned->restored->restores ? published : learned->restored;
  *size = newest->size;
  return newest->bytes;
}

const char* learned_check(const Learned* learned, const void* bytes, size_t size) {
  return size > learned->memory->max_size ? "it is too large" : learned->memory->check(bytes, size);
}

void learned_set(Learned* learned, const void* bytes, size_t size) {
  Snapshot* restored = learned->restored;
  ++restored->restores;
  restored->size = size;
  if (size) {
    memcpy(restored->bytes, bytes, size);
  }
  memcpy(exchange_draft(&learned->to_effect), restored, sizeof(Snapshot) + size);
  exchange_publish(&learned->to_effect);
}
