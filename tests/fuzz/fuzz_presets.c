// The command's reading of presets: its review of the Turtle, and all that follows in lilv.
//
// Input: a byte for the effect, and for whether the preset is found by its name. Then "state.ttl", perhaps
// the preset of a second channel, and perhaps lines that a bundle's manifest gives as the places of its
// presets. The manifest itself is not fuzzed, as it could have lilv open any file.

#include "tests/fuzz/support/fuzz.h"
#include "tests/fuzz/support/world.h"
#include "tools/cli/preset.h"
#include "tools/host/turtle.h"

#include <lv2/presets/presets.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define USER_FOLDER ".lv2"
#define BUNDLE USER_FOLDER "/preset.lv2"
#define FIRST BUNDLE "/" HOST_PRESET_FILE
#define SECOND BUNDLE "/channel-2.ttl"
#define NAME "urn:preset:0"

/// Few inputs go by name, as each needs a world of its own.
enum { FIRST_BY_NAME = 0xF8 };

/// sord loses the text of some nodes that it refuses.
const char* __lsan_default_suppressions(void) {
  return "leak:sord_node_from_serd_node";
}

size_t LLVMFuzzerMutate(uint8_t* bytes, size_t size, size_t most);

static Input word_around(const uint8_t* bytes, size_t size, size_t start) {
  size_t end = start;
  while (start > 1 && bytes[start - 1] > ' ') {
    --start;
  }
  while (end < size && bytes[end] > ' ') {
    ++end;
  }
  return (Input){bytes + start, end - start};
}

/// Changes to single bytes rarely leave Turtle well-formed, so half of all put one word in place of another.
size_t LLVMFuzzerCustomMutator(uint8_t* bytes, size_t size, size_t most, unsigned seed) {
  if (size < 2 || rand_r(&seed) % 2) {
    return LLVMFuzzerMutate(bytes, size, most);
  }
  const Input old = word_around(bytes, size, 1 + (size_t)rand_r(&seed) % (size - 1));
  const Input new = word_around(bytes, size, 1 + (size_t)rand_r(&seed) % (size - 1));
  if (size - old.size + new.size > most) {
    return size;
  }
  void* word = copy_bytes(new);
  const size_t start = (size_t)(old.bytes - bytes);
  memmove(bytes + start + new.size, old.bytes + old.size, size - start - old.size);
  memcpy(bytes + start, word, new.size);
  free(word);
  return size - old.size + new.size;
}

/// Each preset gets two of the places.
static void write_manifest(const char* effect, Input places) {
  FILE* file = fopen(BUNDLE "/manifest.ttl", "w");
  REQUIRE(file);
  for (int number = 0; places.size > 0; ++number) {
    char* place = copy_text(take_part(&places, "\n"));
    fprintf(file,
            "<urn:preset:%d> a <" LV2_PRESETS__Preset "> ; <" LV2_CORE__appliesTo "> <urn:twiddle:%s> ;"
            " <" LILV_NS_RDFS "seeAlso> <%.*s> .\n",
            number / 2, effect, (int)strcspn(place, "<>\\\"[(;"), place);
    free(place);
  }
  fclose(file);
}

static void require_fit(const char* symbol, void* effect, const void* value, uint32_t size, uint32_t type) {
  const HostPlugin* plugin = ((const Effect*)effect)->stereo;
  const HostPort* port = host_find_port(plugin, symbol);
  REQUIRE(port && port->is_input);
  const float number = host_state_number(plugin->world, value, size, type);
  const float slack = 1e-4f * (port->maximum - port->minimum);
  REQUIRE(number >= port->minimum - slack && number <= port->maximum + slack);
}

void fuzz_one(Input input) {
  static const char* const names[] = {"denoise", "convolve", "eq", "freeze"};
  const uint8_t choice = take_byte(&input);
  const bool is_by_name = choice >= FIRST_BY_NAME;
  HostWorld* world = is_by_name ? fuzz_world_new() : fuzz_world();
  Effect effect;
  REQUIRE(effect_find(world, names[choice % COUNT(names)], &effect, NULL));
  mkdir(USER_FOLDER, S_IRWXU);
  mkdir(BUNDLE, S_IRWXU);
  scratch_write(FIRST, take_part(&input, NEXT_FILE));
  const Input second = take_part(&input, NEXT_FILE);
  unlink(SECOND);
  if (second.size > 0) {
    scratch_write(SECOND, second);
  }
  write_manifest(effect.name, input);

  host_turtle_is_safe(FIRST, NULL); // As for a manifest
  Preset preset;
  HostError error = {""};
  if (preset_load(&preset, &effect, is_by_name ? NAME : input.size > 0 ? BUNDLE : FIRST, &error)) {
    REQUIRE(preset.count >= 1);
    for (size_t i = 0; i < preset.count; ++i) {
      lilv_state_emit_port_values(preset.states[i], require_fit, &effect);
    }
  } else {
    REQUIRE(*error.message);
  }
  preset_free(&preset, &effect);
  host_world_free(is_by_name ? world : NULL);
}
