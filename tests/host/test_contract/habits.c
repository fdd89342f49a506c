// What real hosts do that the LV2 specification does not lead one to expect.

#include "dsp/stream/sizes.h"
#include "tests/host/test_contract/fence.h"

#include <lv2/atom/forge.h>
#include <lv2/buf-size/buf-size.h>
#include <lv2/patch/patch.h>
#include <lv2/worker/worker.h>

#include <string.h>

enum { FRAMES = RIG_FRAMES / 4, PATH_PADDING = 8 };

static const RigOptions cheap = {.rate = CHEAP_RATE};

/// Plays the programme in blocks of one length, and expects what a well-behaved host gets in that mode.
static void expect_usual_output(Rig* rig, const Mode* mode, size_t block, const char* habit) {
  Audio in = audio_programme(FRAMES, CHEAP_RATE);
  Audio expected = render_in_mode(mode, &cheap, &in);
  Audio out = audio_new(FRAMES);
  for (size_t start = 0; start < FRAMES; start += block) {
    rig_run(rig, &in, &out, start, twiddle_min_size(block, FRAMES - start));
  }
  expect_same(rig, &out, &expected, habit);
  audio_free(&out);
  audio_free(&expected);
  audio_free(&in);
}

// lv2apply points atom ports at one float. Here even that is out of reach.
START_TEST(lv2apply_runs_single_frames_with_false_atom_ports) {
  const Modes modes = modes_of(contract_plugin(_i), MODE_DEFAULT | MODE_ENGINE);
  FOR_EACH_MODE(mode, modes) {
    Rig* rig = rig_new(mode, &(RigOptions){.rate = CHEAP_RATE, .no_features = true});
    connect_atom_ports(rig, true, fenced_bytes(0));
    connect_atom_ports(rig, false, fenced_bytes(0));
    expect_usual_output(rig, mode, 1, "running as lv2apply does");
    rig_free(rig);
  }
}
END_TEST

// It takes the rate from the file, and crashes on a NULL instance.
START_TEST(lv2apply_gets_an_instance_at_any_rate) {
  const Mode mode = default_mode(contract_plugin(_i));
  const double rates[] = {1.0, 4000.0, 11025.0, 2822400.0};
  Audio in = audio_programme(FRAMES, RATE);
  for (size_t r = 0; r < COUNT(rates); ++r) {
    Audio out = render_in_mode(&mode, &(RigOptions){.rate = rates[r], .no_features = true}, &in);
    EXPECT(mode.name, audio_is_finite(&out), "its output is not finite at %g Hz", rates[r]);
    audio_free(&out);
  }
  audio_free(&in);
}
END_TEST

START_TEST(pipewire_points_all_atom_ports_at_one_bare_atom) {
  const Modes modes = modes_of(contract_plugin(_i), MODE_DEFAULT | MODE_FILE);
  const LV2_URID sequence = host_map(contract_world(), LV2_ATOM__Sequence);
  const LV2_Atom atoms[] = {{0, 0},
                            {0, sequence},
                            {sizeof(LV2_Atom), sequence},
                            {sizeof(LV2_Atom), host_map(contract_world(), LV2_ATOM__Chunk)}};
  FOR_EACH_MODE(mode, modes) {
    for (size_t i = 0; i <= COUNT(atoms); ++i) { // And at last, as the ports are optional, at nothing
      Rig* rig = rig_new(mode, &cheap);
      void* bare =
          i < COUNT(atoms) ? memcpy(fenced_bytes(sizeof(LV2_Atom)), &atoms[i], sizeof(LV2_Atom)) : NULL;
      connect_atom_ports(rig, true, bare);
      connect_atom_ports(rig, false, bare);
      expect_usual_output(rig, mode, RIG_BLOCK, "a bare atom");
      rig_free(rig);
    }
  }
}
END_TEST

START_TEST(pipewire_restores_strings_or_nothing) {
  const Modes modes = modes_of(contract_plugin(_i), MODE_DEFAULT | MODES_WITH_STATE);
  const LV2_URID string = host_map(contract_world(), LV2_ATOM__String);
  FOR_EACH_MODE(mode, modes) {
    Rig* rig = rig_new(mode, &cheap);
    Store saved = store_save(rig->instance);
    for (const StoreEntry* entry = saved.entries; entry < saved.entries + saved.count; ++entry) {
      if (entry->type == host_map(contract_world(), LV2_ATOM__Path)) {
        store_restore(rig->instance, &rig->blank);
        EXPECT(mode->name,
               store_restore(rig->instance, &(Store){{{entry->key, string, entry->bytes, entry->size}}, 1}),
               "refuses a path that comes as a string");
        store_restore(rig->instance, &rig->blank);
        EXPECT(mode->name,
               store_restore(rig->instance, &(Store){{{entry->key, 0, entry->bytes, entry->size - 1}}, 1}),
               "refuses a path that has no type and no NUL");
      } else {
        store_restore(rig->instance,
                      &(Store){{{entry->key, string, (unsigned char[]){"1,5"}, sizeof("1,5")}}, 1});
      }
    }
    EXPECT(mode->name, store_restore(rig->instance, &(Store){0}), "refuses empty state");
    expect_usual_output(rig, mode, RIG_BLOCK, "restoring strings, then nothing");
    store_free(&saved);
    rig_free(rig);
  }
}
END_TEST

// The state comes without a worker, before the first activate(). An export then deactivates and activates.
START_TEST(ardour_restores_then_measures_latency_on_one_buffer) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_OF_SOUND & ~MODE_FROZEN);
  FOR_EACH_MODE(mode, modes) {
    Rig* source = rig_new(mode, &cheap);
    host_run_empty(source->instance);
    Store saved = store_save(source->instance);
    Rig* rig = rig_new_without_state(mode, &(RigOptions){.rate = CHEAP_RATE, .manual_worker = true});
    host_deactivate(rig->instance);
    EXPECT(mode->name, store_restore(rig->instance, &saved), "refuses state without a worker");

    float buffer[RIG_BLOCK] = {0};
    const Audio shared = {{buffer, buffer, buffer, buffer}, RIG_BLOCK};
    host_activate(rig->instance);
    rig_run(rig, &shared, &shared, 0, RIG_BLOCK);
    EXPECT(mode->name, host_latency(rig->instance) == host_latency(source->instance), "its latency is late");
    rig_restart(rig);
    expect_usual_output(rig, mode, RIG_BLOCK, "opening as Ardour does");
    store_free(&saved);
    rig_free(rig);
    rig_free(source);
  }
}
END_TEST

static const LV2_Worker_Interface* worker_of(LilvInstance* instance) {
  return lilv_instance_get_extension_data(instance, LV2_WORKER__interface);
}

static LV2_Worker_Status respond_at_once(LV2_Worker_Respond_Handle instance, uint32_t size,
                                         const void* data) {
  return worker_of(instance)->work_response(lilv_instance_get_handle(instance), size, data);
}

static LV2_Worker_Status work_at_once(LV2_Worker_Schedule_Handle handle, uint32_t size, const void* data) {
  LilvInstance* instance = *(LilvInstance**)handle;
  return worker_of(instance)->work(lilv_instance_get_handle(instance), respond_at_once, instance, size, data);
}

/// After a request for the file of MODE_FILE, expects that mode's sound.
static void expect_file_arrives(Rig* rig, const Mode* mode, const char* habit) {
  host_run_empty(rig->instance);
  host_run_empty(rig->instance);
  rig_restart(rig);
  expect_usual_output(rig, mode, RIG_BLOCK, habit);
  rig_free(rig);
}

START_TEST(ardour_works_inside_run_when_freewheeling) {
  const Modes modes = modes_of(contract_plugin(_i), MODE_FILE);
  FOR_EACH_MODE(mode, modes) {
    LilvInstance* instance = NULL;
    const LV2_Feature worker = {LV2_WORKER__schedule, &(LV2_Worker_Schedule){&instance, work_at_once}};
    Rig* rig = rig_new_without_state(mode, &(RigOptions){.rate = CHEAP_RATE, .extra_feature = &worker});
    instance = host_lilv_instance(rig->instance);
    host_send_path(rig->instance, mode->plugin->path_parameter,
                   write_response(mode->plugin, scratch_folder().text, CHEAP_RATE, 1).text);
    expect_file_arrives(rig, mode, "a worker inside run()");
  }
}
END_TEST

START_TEST(a_full_worker_queue_loses_no_request) {
  const Modes modes = modes_of(contract_plugin(_i), MODE_FILE);
  FOR_EACH_MODE(mode, modes) {
    Rig* rig = rig_new_without_state(mode, &cheap);
    host_refuse_work(rig->instance, true);
    host_send_path(rig->instance, mode->plugin->path_parameter,
                   write_response(mode->plugin, scratch_folder().text, CHEAP_RATE, 1).text);
    host_run_empty(rig->instance);
    host_refuse_work(rig->instance, false);
    expect_file_arrives(rig, mode, "a full worker queue");
  }
}
END_TEST

// The path ends at the fence, so that looking for its NUL crashes.
START_TEST(a_path_may_lack_its_nul) {
  const Modes modes = modes_of(contract_plugin(_i), MODE_FILE);
  FOR_EACH_MODE(mode, modes) {
    const Text file = write_response(mode->plugin, scratch_folder().text, CHEAP_RATE, 1);
    const size_t slashes = PATH_PADDING - strlen(file.text) % PATH_PADDING;
    const Text path = text_format("%.*s%s", (int)slashes, "////////", file.text);
    uint64_t words[2 * TEXT_SIZE / sizeof(uint64_t)];
    LV2_Atom_Forge forge;
    LV2_Atom_Forge_Frame frames[2];
    lv2_atom_forge_init(&forge, host_urid_map(contract_world()));
    lv2_atom_forge_set_buffer(&forge, (uint8_t*)words, sizeof(words));
    lv2_atom_forge_sequence_head(&forge, &frames[0], 0);
    lv2_atom_forge_frame_time(&forge, 0);
    lv2_atom_forge_object(&forge, &frames[1], 0, host_map(contract_world(), LV2_PATCH__Set));
    lv2_atom_forge_key(&forge, host_map(contract_world(), LV2_PATCH__property));
    lv2_atom_forge_urid(&forge, host_map(contract_world(), mode->plugin->path_parameter));
    lv2_atom_forge_key(&forge, host_map(contract_world(), LV2_PATCH__value));
    lv2_atom_forge_atom(&forge, (uint32_t)strlen(path.text), forge.Path);
    lv2_atom_forge_raw(&forge, path.text, (uint32_t)strlen(path.text));

    Rig* rig = rig_new_without_state(mode, &cheap);
    connect_atom_ports(rig, true, memcpy(fenced_bytes(forge.offset), words, forge.offset));
    host_run_empty(rig->instance);
    connect_atom_ports(rig, true, NULL);
    expect_file_arrives(rig, mode, "a path without its NUL");
  }
}
END_TEST

START_TEST(carla_promises_powers_of_two_and_runs_odd_blocks) {
  enum { ODD_BLOCK = 333 };
  const Modes modes = modes_of(contract_plugin(_i), MODES_OF_SOUND);
  const LV2_Feature promise = {LV2_BUF_SIZE__powerOf2BlockLength, NULL};
  FOR_EACH_MODE(mode, modes) {
    Rig* rig = rig_start(mode, &(RigOptions){.rate = CHEAP_RATE, .extra_feature = &promise});
    expect_usual_output(rig, mode, ODD_BLOCK, "a broken promise of powers of two");
    rig_free(rig);
  }
}
END_TEST

// docs/hosts.md names the two switches that a pipeline must turn on. A third would silently stay off.
START_TEST(gstreamer_starts_every_switch_off) {
  const Mode mode = default_mode(contract_plugin(_i));
  FOR_EACH_PORT(port, mode.plugin) {
    if (is_input_control(port) && strcmp(port->symbol, "enabled") != 0 &&
        strcmp(port->symbol, "adaptive") != 0) {
      EXPECT(mode.name, !port->is_toggled || port->default_value == 0.0f, "GStreamer would turn %s off",
             port->symbol);
    }
  }
}
END_TEST

void add_habit_tests(Suite* suite) {
  TCase* habits = contract_case(suite, "habits", NULL);
  contract_add(habits, lv2apply_runs_single_frames_with_false_atom_ports);
  contract_add(habits, lv2apply_gets_an_instance_at_any_rate);
  contract_add(habits, pipewire_points_all_atom_ports_at_one_bare_atom);
  contract_add(habits, pipewire_restores_strings_or_nothing);
  contract_add(habits, ardour_restores_then_measures_latency_on_one_buffer);
  contract_add_where(habits, ardour_works_inside_run_when_freewheeling, MODE_FILE);
  contract_add_where(habits, a_full_worker_queue_loses_no_request, MODE_FILE);
  contract_add_where(habits, a_path_may_lack_its_nul, MODE_FILE);
  contract_add(habits, carla_promises_powers_of_two_and_runs_odd_blocks);
  contract_add(habits, gstreamer_starts_every_switch_off);
}
