// Atoms from a host or a window to a plugin, and the plugin's answers.
//
// Input: a byte for the plugin. Then for each run a byte for its frames, a word for the size of the notify
// port, and the control port's atom. The one thing taken on trust is that this atom's own size is true.

#include "plugin/protocol.h"
#include "plugin/ui/link.h"
#include "tests/fuzz/support/plugin.h"
#include "tests/fuzz/support/urids.h"

#include <lv2/atom/util.h>
#include <lv2/state/state.h>

#include <stdlib.h>
#include <string.h>

enum { RATE = 8000, MOST_RUNS = 6, FRAME_STEP = 2, MOST_CAPACITY = 16384 };

static void drop_write(LV2UI_Controller controller, uint32_t port, uint32_t size, uint32_t format,
                       const void* buffer) {
  (void)controller, (void)port, (void)size, (void)format, (void)buffer;
}

/// Each event lies whole within the port, and is for the host or one that the window understands.
static void require_sound_answers(const PluginInfo* info, const LV2_Atom_Sequence* notify, size_t capacity) {
  REQUIRE(notify->atom.type == urid_of(LV2_ATOM__Sequence) && lv2_atom_total_size(&notify->atom) <= capacity);
  const Model model = {.plugin = info};
  Link link;
  REQUIRE(link_init(&link, &model, drop_write, NULL, (const LV2_Feature*[]){&urid_feature, NULL}));
  LV2_ATOM_SEQUENCE_FOREACH(notify, event) {
    const uint32_t size = lv2_atom_total_size(&event->body);
    REQUIRE((const char*)&event->body + size <= (const char*)&notify->body + notify->atom.size);
    const News news =
        link_read(&link, model_port(&model, PORT_NOTIFY, 0), size, link.uris.event_transfer, &event->body);
    REQUIRE(news.kind != NEWS_NONE ||
            ((const LV2_Atom_Object*)&event->body)->body.otype == urid_of(LV2_STATE__StateChanged));
    REQUIRE(news.kind != NEWS_CURVE || all_finite(news.curve->points, TWIDDLE_CURVE_POINTS));
  }
}

static LV2_Atom* take_atom(Input* input) {
  const uint32_t size = take_word(input);
  const uint32_t type = take_word(input);
  const Input body = take_bytes(input, size);
  LV2_Atom* atom = malloc(sizeof *atom + body.size);
  REQUIRE(atom);
  *atom = (LV2_Atom){(uint32_t)body.size, type};
  memcpy(atom + 1, body.bytes, body.size);
  return atom;
}

static void run(Plugin* plugin, Input* input) {
  const size_t frames = FRAME_STEP * (size_t)take_byte(input);
  const size_t capacity = take_word(input) % MOST_CAPACITY;
  LV2_Atom* events = take_atom(input);
  LV2_Atom* notify = malloc(capacity < sizeof *notify ? sizeof *notify : capacity);
  REQUIRE(notify);
  *notify = (LV2_Atom){(uint32_t)capacity, urid_of(LV2_ATOM__Chunk)};
  plugin_run(plugin, frames, events, (LV2_Atom_Sequence*)notify);
  if (capacity >= sizeof(LV2_Atom_Sequence)) {
    require_sound_answers(plugin_info(plugin), (const LV2_Atom_Sequence*)notify, capacity);
  }
  free(notify);
  free(events);
}

/// No message may leave a path to be saved but that of a file which was loaded.
static void require_usable_path(Plugin* plugin) {
  State saved = plugin_save(plugin);
  const Property* path = state_find(&saved, urid_of(plugin_info(plugin)->file_key));
  const char* text = path ? path->value : "";
  REQUIRE(!*text || strstr(text, strcmp(plugin_info(plugin)->effect, "eq") ? "taps.txt" : "filters.txt"));
  state_free(&saved);
}

void fuzz_one(Input input) {
  static const char* const names[] = {"convolve", "convolve-stereo", "eq", "analyser", "tame"};
  Plugin* plugin = plugin_take(TAKE_ONE_OF(&input, names), RATE);
  for (int count = 0; count < MOST_RUNS && input.size > 0; ++count) {
    run(plugin, &input);
  }
  if (plugin_info(plugin)->file_key) {
    require_usable_path(plugin);
  }
}
