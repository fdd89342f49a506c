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

/// A restore's bytes, in memory of their own size. The thread that restores frees them when their slot comes
/// back.
typedef struct {
  size_t restores;
  size_t size;
  void* bytes;
} Restored;

struct Learned {
  const AdapterMemory* memory;
  void* effect;
  Exchange to_effect;
  Exchange from_effect;
  Restored restored; ///< What a save gives until the effect has learned something newer
};

Learned* learned_new(const AdapterMemory* memory, void* effect) {
  Learned* learned = twiddle_alloc(1, sizeof(Learned));
  if (!learned) {
    return NULL;
  }
  const size_t size = memory->own_size ? memory->own_size(effect) : memory->max_size;
  learned->memory = memory;
  learned->effect = effect;
  if (!exchange_init(&learned->to_effect, sizeof(Restored)) ||
      !exchange_init(&learned->from_effect, sizeof(Snapshot) + size)) {
    learned_free(learned);
    return NULL;
  }
  return learned;
}

void learned_free(Learned* learned) {
  if (learned) {
    for (unsigned slot = 0; learned->to_effect.slots && slot < EXCHANGE_SLOTS; ++slot) {
      free(((Restored*)exchange_slot(&learned->to_effect, slot))->bytes);
    }
    exchange_destroy(&learned->to_effect);
    exchange_destroy(&learned->from_effect);
    free(learned);
  }
}

void learned_adopt(Learned* learned) {
  if (exchange_update(&learned->to_effect)) {
    const Restored* restored = exchange_value(&learned->to_effect);
    learned->memory->adopt(learned->effect, restored->bytes, restored->size);
  }
}

bool learned_publish(Learned* learned) {
  Snapshot* draft = exchange_draft(&learned->from_effect);
  const bool has_changed = learned->memory->publish(learned->effect, draft->bytes, &draft->size);
  if (has_changed) {
    draft->restores = ((const Restored*)exchange_value(&learned->to_effect))->restores;
    exchange_publish(&learned->from_effect);
  }
  return has_changed;
}

const void* learned_get(Learned* learned, size_t* size) {
  exchange_update(&learned->from_effect);
  const Snapshot* published = exchange_value(&learned->from_effect);
  const bool is_newer = published->restores == learned->restored.restores;
  *size = is_newer ? published->size : learned->restored.size;
  return is_newer ? published->bytes : learned->restored.bytes;
}

const char* learned_check(const Learned* learned, const void* bytes, size_t size) {
  return size > learned->memory->max_size ? "it is too large" : learned->memory->check(bytes, size);
}

bool learned_set(Learned* learned, const void* bytes, size_t size) {
  void* copy = twiddle_alloc(1, size + 1);
  if (!copy) {
    return false;
  }
  if (size) {
    memcpy(copy, bytes, size);
  }
  Restored* draft = exchange_draft(&learned->to_effect);
  free(draft->bytes);
  *draft = learned->restored = (Restored){learned->restored.restores + 1, size, copy};
  exchange_publish(&learned->to_effect);
  return true;
}
