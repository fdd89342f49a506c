// A plugin's state, with Denoise's noise profile and Freeze's held sound.
//
// Input: a byte each for the plugin, the rate, the flags below and the frame size. Then properties, each a
// key, a type, a size and that many bytes.

#include "dsp/effects/checksum.h"
#include "tests/fuzz/support/plugin.h"
#include "tests/fuzz/support/urids.h"

#include <stdlib.h>

enum { MENDS_CHECKSUM = 1, PLAYS = 2, GOES_ON_LEARNING = 4 };

/// Both stored formats begin with their mark, their version, and the checksum of the rest.
enum { AT_CHECKSUM = 8, CHECKED_FROM = 12, SHORTEST_FRAME = 256, FRAME_SIZES = 4 };

static State take_state(Input* input, bool mends_checksum) {
  State state = {0};
  while (input->size > 0 && state.count < MOST_PROPERTIES) {
    const LV2_URID key = take_word(input);
    const LV2_URID type = take_word(input);
    const Input value = take_bytes(input, take_word(input));
    state_add(&state, key, type, value);
    if (mends_checksum && type == urid_of(LV2_ATOM__Chunk) && value.size >= CHECKED_FROM) {
      const uint32_t sum = twiddle_checksum(value.bytes + CHECKED_FROM, value.size - CHECKED_FROM);
      memcpy((char*)state.properties[state.count - 1].value + AT_CHECKSUM, &sum, sizeof sum);
    }
  }
  return state;
}

static void require_saves(Plugin* plugin, const State* expected) {
  State saved = plugin_save(plugin);
  REQUIRE(saved.count == expected->count);
  for (const Property* own = saved.properties; own < saved.properties + saved.count; ++own) {
    REQUIRE(property_equals(own, state_find(expected, own->key)));
  }
  state_free(&saved);
}

/// What was learned comes back byte for byte, and all that is saved can be restored.
static void require_round_trip(Plugin* plugin, const State* given) {
  State saved = plugin_save(plugin);
  for (const Property* own = saved.properties; own < saved.properties + saved.count; ++own) {
    const Property* source = state_find(given, own->key);
    REQUIRE(own->type != urid_of(LV2_ATOM__Chunk) || !source || property_equals(own, source));
  }
  REQUIRE(plugin_restore(plugin, &saved));
  require_saves(plugin, &saved);
  state_free(&saved);
}

static void restore(Plugin* plugin, const State* state) {
  State before = plugin_save(plugin);
  const bool is_taken = plugin_restore(plugin, state);
  plugin_run(plugin, 0, NULL, NULL);
  if (is_taken) {
    require_round_trip(plugin, state);
  } else {
    require_saves(plugin, &before);
  }
  state_free(&before);
}

/// Denoise adds to the profile, and Freeze lays a new sound over the old.
static void go_on_learning(Plugin* plugin, size_t frames) {
  plugin_set(plugin, "add", 1);
  plugin_set(plugin, "learn", 1);
  plugin_set(plugin, "layer", 1);
  plugin_set(plugin, "freeze", 0);
  plugin_run(plugin, 1, NULL, NULL);
  plugin_set(plugin, "freeze", 1);
  plugin_run(plugin, frames, NULL, NULL);
  require_round_trip(plugin, &(State){0});
}

void fuzz_one(Input input) {
  static const char* const names[] = {"denoise", "denoise-stereo", "freeze", "freeze-stereo",
                                      "eq",      "convolve"};
  static const double rates[] = {8000, 48000};
  const char* name = TAKE_ONE_OF(&input, names);
  Plugin* plugin = plugin_take(name, TAKE_ONE_OF(&input, rates));
  const unsigned flags = take_byte(&input);
  const size_t frame = (size_t)SHORTEST_FRAME << take_byte(&input) % FRAME_SIZES;
  plugin_set(plugin, "size", (float)frame);
  plugin_set(plugin, "freeze", 1);
  do { // A later state finds something to change.
    Input part = take_part(&input, NEXT_FILE);
    State state = take_state(&part, flags & MENDS_CHECKSUM);
    restore(plugin, &state);
    state_free(&state);
  } while (input.size > 0);
  if (flags & PLAYS) {
    plugin_run(plugin, 2 * frame, NULL, NULL);
    if (flags & GOES_ON_LEARNING) {
      go_on_learning(plugin, 2 * frame);
    }
  }
}
