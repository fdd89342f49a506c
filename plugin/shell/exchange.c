#include "plugin/shell/exchange.h"

#include "dsp/simd/memory.h"

#include <stdlib.h>

enum { SLOT_MASK = 3, FRESH = 4 };

bool exchange_init(Exchange* exchange, size_t size) {
  exchange->stride = (size + TWIDDLE_ALIGNMENT - 1) / TWIDDLE_ALIGNMENT * TWIDDLE_ALIGNMENT;
  exchange->slots = twiddle_alloc(EXCHANGE_SLOTS, exchange->stride);
  exchange->writing = 0;
  exchange->reading = 1;
  atomic_init(&exchange->between, 2);
  return exchange->slots != NULL;
}

void exchange_destroy(Exchange* exchange) {
  free(exchange->slots);
}

void* exchange_slot(const Exchange* exchange, unsigned index) {
  return exchange->slots + index * exchange->stride;
}

void* exchange_draft(Exchange* exchange) {
  return exchange_slot(exchange, exchange->writing);
}

void exchange_publish(Exchange* exchange) {
  exchange->writing = atomic_exchange(&exchange->between, exchange->writing | FRESH) & SLOT_MASK;
}

bool exchange_update(Exchange* exchange) {
  if (!(atomic_load(&exchange->between) & FRESH)) {
    return false;
  }
  exchange->reading = atomic_exchange(&exchange->between, exchange->reading) & SLOT_MASK;
  return true;
}

const void* exchange_value(const Exchange* exchange) {
  return exchange_slot(exchange, exchange->reading);
}
