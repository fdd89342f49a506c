// state:StateChanged, by which a host learns that a project needs saving.

#include "tests/host/test_contract/rig.h"

#include <lv2/atom/util.h>
#include <lv2/state/state.h>

/// Plays all of `in`, and counts the notices.
static size_t count_notices(Rig* rig, const Audio* in) {
  Audio out = audio_new(in->frames);
  size_t count = 0;
  for (size_t start = 0; start + RIG_BLOCK <= in->frames; start += RIG_BLOCK) {
    rig_run(rig, in, &out, start, RIG_BLOCK);
    LV2_ATOM_SEQUENCE_FOREACH(host_notifications(rig->instance), event) {
      count += event->body.type == host_map(contract_world(), LV2_ATOM__Object) &&
               ((const LV2_Atom_Object*)&event->body)->body.otype ==
                   host_map(contract_world(), LV2_STATE__StateChanged);
    }
  }
  audio_free(&out);
  return count;
}

START_TEST(the_host_hears_of_learning_and_loading_but_not_of_its_own_restore) {
  const Mode mode = default_mode(contract_plugin(_i));
  const HostPlugin* plugin = mode.plugin;
  Audio in = audio_hiss((size_t)CHEAP_RATE, CHEAP_RATE);
  Rig* rig = rig_new(&mode, &(RigOptions){.rate = CHEAP_RATE});
  EXPECT(mode.name, !count_notices(rig, &in), "reports a change where there is none");

  if (plugin->path_parameter) {
    host_send_path(rig->instance, plugin->path_parameter, "/no/such/file");
    EXPECT(mode.name, !count_notices(rig, &in), "reports a refused file as a change");
    const Text file = write_response(mode.plugin, scratch_folder().text, CHEAP_RATE, 1);
    host_send_path(rig->instance, plugin->path_parameter, "/overtaken/by/the/next");
    host_send_path(rig->instance, plugin->path_parameter, file.text);
    EXPECT(mode.name, count_notices(rig, &in) == 1, "does not report a file once");
  }
  if (host_set(rig->instance, "learn", 1.0f)) {
    EXPECT(mode.name, count_notices(rig, &in) == 1, "does not report the start of learning once");
    host_set(rig->instance, "learn", 0.0f);
    EXPECT(mode.name, count_notices(rig, &in) == 1, "does not report the end of learning once");
  }
  if (host_set(rig->instance, "freeze", 1.0f)) {
    EXPECT(mode.name, count_notices(rig, &in) == 1, "does not report a capture once");
  }

  Store saved = store_save(rig->instance);
  ck_assert(store_restore(rig->instance, &saved));
  EXPECT(mode.name, !count_notices(rig, &in), "reports a restore as a change");
  store_free(&saved);
  rig_free(rig);
  audio_free(&in);
}
END_TEST

void add_change_tests(Suite* suite) {
  contract_add(contract_case(suite, "changes", NULL),
               the_host_hears_of_learning_and_loading_but_not_of_its_own_restore);
}
