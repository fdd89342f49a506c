// A triple buffer: one thread writes values and another reads the newest, and neither ever waits.

#ifndef TWIDDLE_PLUGIN_EXCHANGE_H
#define TWIDDLE_PLUGIN_EXCHANGE_H

#include <twiddle/attributes.h>

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

enum { EXCHANGE_SLOTS = 3 };

typedef struct {
  char* slots;
  size_t stride;
  unsigned writing;
  unsigned reading;
  atomic_uint between;
} Exchange;

/// Makes three zeroed slots, aligned to 64 bytes. Returns false if memory runs out.
bool exchange_init(Exchange* exchange, size_t size);

/// Accepts an exchange that is all zeros.
void exchange_destroy(Exchange* exchange);

/// Any slot, for when neither thread is at work.
void* exchange_slot(const Exchange* exchange, unsigned index);

/// The writer's slot. It holds some older value, so write all of it.
TWIDDLE_REALTIME void* exchange_draft(Exchange* exchange);

TWIDDLE_REALTIME void exchange_publish(Exchange* exchange);

/// Moves the reader to the newest value. Returns false if it has that already.
TWIDDLE_REALTIME bool exchange_update(Exchange* exchange);

/// The reader's slot.
TWIDDLE_REALTIME const void* exchange_value(const Exchange* exchange);

#endif
