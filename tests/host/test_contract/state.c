// State that is saved, moved, cut short or damaged, and the factory presets.

#include "tests/host/support/process.h"
#include "tests/host/test_contract/rig.h"

#include <lv2/atom/atom.h>

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OTHER_RATE 32000.0

enum { DISTURBANCES = 20, RANDOM_DAMAGES = 40, HEADER_BYTES = 64 };

static const RigOptions cheap = {.rate = CHEAP_RATE};

static void expect_round_trip(const Mode* mode, const Audio* in) {
  const Text project = scratch_folder();
  const Text moved = text_format("%s/moved café", scratch_folder().text);
  HostError error;
  Rig* saved = rig_new(mode, NULL);
  if (mode->kind == MODE_FILE) {
    const Text file = write_response(mode->plugin, project.text, RATE, 2);
    host_restore_path(saved->instance, mode->plugin->path_parameter, file.text, HOST_RESTORE_AT_ONCE, NULL);
  }
  Random random = {1};
  for (size_t i = 0; mode->kind == MODE_DEFAULT && i < DISTURBANCES; ++i) {
    rig_disturb(saved, &random);
  }
  host_set(saved->instance, "enabled", 1.0f);
  EXPECT(mode->name, host_preset_save(saved->instance, project.text, "Saved", &error), "%.500s",
         error.message);
  Audio expected = rig_render(saved, in);
  rig_free(saved);
  ck_assert_int_eq(rename(project.text, moved.text), 0);

  Rig* rig = rig_new_without_state(mode, NULL);
  if (mode->kind != MODE_DEFAULT) {
    Audio without = rig_render(rig, in);
    EXPECT(mode->name, audio_first_difference(&without, &expected) < in->frames,
           "its state makes no difference");
    audio_free(&without);
    rig_restart(rig);
  }
  LilvState* state = host_preset_load(contract_world(), moved.text, &error);
  EXPECT(mode->name, state && host_state_restore(rig->instance, state, HOST_RESTORE_AT_ONCE, &error),
         "%.500s", error.message);
  expect_render(rig, in, &expected, "saving, moving the folder and restoring");
  host_state_free(contract_world(), state);
  rig_free(rig);
  audio_free(&expected);
}

static void expect_round_trips(const HostPlugin* plugin) {
  const Modes modes = modes_of(plugin, MODE_DEFAULT | MODES_WITH_STATE);
  Audio in = audio_programme(RIG_FRAMES, RATE);
  FOR_EACH_MODE(mode, modes) {
    expect_round_trip(mode, &in);
  }
  audio_free(&in);
}

START_TEST(state_survives_a_move_of_its_folder) {
  expect_round_trips(contract_plugin(_i));
}
END_TEST

START_TEST(state_survives_a_decimal_comma) {
  static const char source[] =
      "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n";
  const Text folder = scratch_folder();
  file_write(text_format("%s/source", folder.text).text, source, strlen(source));
  process_free(process_run(STRINGS("localedef", "--force", "-i", "./source", "./comma"),
                           &(ProcessOptions){.folder = folder.text}));
  setenv("LOCPATH", folder.text, 1);
  ck_assert_msg(setlocale(LC_NUMERIC, "comma"),
                "localedef made no locale: is the package locales installed?");
  ck_assert_str_eq(localeconv()->decimal_point, ",");
  for (size_t i = 0; i < host_plugin_count(contract_world()); ++i) {
    expect_round_trips(contract_plugin((int)i));
  }
}
END_TEST

START_TEST(state_serves_at_another_rate) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_WITH_STATE);
  const RigOptions other = {.rate = OTHER_RATE};
  Audio in = audio_programme(RIG_FRAMES, RATE);
  Audio hiss = audio_hiss(RIG_FRAMES, OTHER_RATE);
  FOR_EACH_MODE(mode, modes) {
    Rig* first = rig_new(mode, NULL);
    Store saved = store_save(first->instance);
    Audio expected = rig_render(first, &in);

    Rig* second = rig_new_without_state(mode, &other);
    EXPECT(mode->name, store_restore(second->instance, &saved), "refuses state from another rate");
    Audio out = rig_render(second, &hiss);
    if (mode->kind == MODE_LEARNED) {
      Audio learned_there = render_in_mode(mode, &other, &hiss);
      expect_same_level(second, &out, &learned_there, "a profile from another rate");
      audio_free(&learned_there);
    }

    Store saved_again = store_save(second->instance);
    Rig* third = rig_new_without_state(mode, NULL);
    EXPECT(mode->name, store_restore(third->instance, &saved_again), "refuses state from another rate");
    expect_render(third, &in, &expected, "saving at another rate and coming back");
    rig_free(third);
    rig_free(second);
    rig_free(first);
    store_free(&saved_again);
    store_free(&saved);
    audio_free(&out);
    audio_free(&expected);
  }
  audio_free(&hiss);
  audio_free(&in);
}
END_TEST

static bool has_type(const StoreEntry* entry, const char* type) {
  return entry->type == host_map(contract_world(), type);
}

START_TEST(a_file_or_a_profile_alone_is_valid_state) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_WITH_STATE);
  Audio in = audio_programme(RIG_FRAMES / 4, CHEAP_RATE);
  FOR_EACH_MODE(mode, modes) {
    Rig* source = rig_new(mode, &cheap);
    Store saved = store_save(source->instance);
    Audio expected = rig_render(source, &in);
    Rig* rig = rig_new_without_state(mode, &cheap);
    for (const StoreEntry* entry = saved.entries; entry < saved.entries + saved.count; ++entry) {
      if (!has_type(entry, LV2_ATOM__Int)) {
        EXPECT(mode->name, store_restore(rig->instance, &(Store){{*entry}, 1}), "refuses one key alone");
      }
    }
    expect_render(rig, &in, &expected, "state without a version");
    rig_free(rig);
    rig_free(source);
    store_free(&saved);
    audio_free(&expected);
  }
  audio_free(&in);
}
END_TEST

START_TEST(what_was_cleared_stays_cleared_in_a_host_that_drops_no_key) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_WITH_STATE);
  Audio in = audio_programme(RIG_FRAMES / 4, CHEAP_RATE);
  FOR_EACH_MODE(mode, modes) {
    Rig* blank = rig_new_without_state(mode, &cheap);
    Store nothing = store_save(blank->instance);
    Audio expected = rig_render(blank, &in);
    Rig* source = rig_new(mode, &cheap);
    Store full = store_save(source->instance);
    ck_assert(store_restore(source->instance, &nothing));
    Store cleared = store_save(source->instance);
    EXPECT(mode->name, cleared.count == full.count, "Carla would keep the old value of a key");
    Rig* rig = rig_new(mode, &cheap);
    ck_assert(store_restore(rig->instance, &cleared));
    expect_render(rig, &in, &expected, "cleared state");
    rig_free(rig);
    rig_free(source);
    rig_free(blank);
    store_free(&cleared);
    store_free(&full);
    store_free(&nothing);
    audio_free(&expected);
  }
  audio_free(&in);
}
END_TEST

typedef enum { WRONG_TYPE, NEWER, CUT_SHORT, HALVED, ONE_BYTE, ALL_ONES, NANS_AT_END, ZEROS, DAMAGES } Damage;

/// Returns false if such a value is still valid: any text is a path, if only of a missing file.
static bool damage(StoreEntry* entry, Damage how) {
  if (how == WRONG_TYPE) {
    entry->type = host_map(contract_world(), LV2_ATOM__Double);
    return true;
  }
  if (has_type(entry, LV2_ATOM__Path) || (how == NEWER && !has_type(entry, LV2_ATOM__Int))) {
    return false;
  }
  if (how == NEWER) {
    ++*(int32_t*)entry->bytes;
  } else if (how == ALL_ONES || how == ZEROS) {
    memset(entry->bytes, how == ZEROS ? 0 : UINT8_MAX, entry->size);
  } else if (how == NANS_AT_END) {
    memset(entry->bytes + entry->size / 2, UINT8_MAX, entry->size - entry->size / 2);
  } else {
    entry->size = how == CUT_SHORT ? entry->size - 1 : how == HALVED ? entry->size / 2 : 1;
    entry->bytes = realloc(entry->bytes, entry->size); // So that AddressSanitizer sees a read past the end
  }
  return true;
}

// The damaged state comes from an instance with another file or profile, so taking any part of it shows.
START_TEST(damaged_or_newer_state_is_refused_and_changes_nothing) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_WITH_STATE);
  Audio in = audio_programme(RIG_FRAMES / 4, CHEAP_RATE);
  FOR_EACH_MODE(mode, modes) {
    Audio expected = render_in_mode(mode, &cheap, &in);
    Rig* source = rig_new(mode, &(RigOptions){.rate = 2 * CHEAP_RATE});
    Rig* rig = rig_new(mode, &cheap);
    Store before = store_save(rig->instance);
    for (size_t trial = 0; trial < before.count * DAMAGES; ++trial) {
      Store bad = store_save(source->instance);
      StoreEntry* entry = &bad.entries[trial / DAMAGES];
      EXPECT(mode->name, !damage(entry, (Damage)(trial % DAMAGES)) || !store_restore(rig->instance, &bad),
             "accepts %s with damage %zu", host_unmap(contract_world(), entry->key), trial % DAMAGES);
      store_free(&bad);
    }
    EXPECT(mode->name, *host_log(rig->instance), "gives no reason for refusing state");
    expect_render(rig, &in, &expected, "refused state");
    Store after = store_save(rig->instance);
    EXPECT(mode->name, stores_are_equal(&before, &after), "refused state changes what it saves");
    store_free(&after);
    store_free(&before);
    rig_free(rig);
    rig_free(source);
    audio_free(&expected);
  }
  audio_free(&in);
}
END_TEST

START_TEST(state_with_a_stray_byte_is_refused_or_harmless) {
  const Modes modes = modes_of(contract_plugin(_i), MODE_LEARNED | MODE_HELD);
  Audio in = audio_programme(RIG_FRAMES / 16, CHEAP_RATE);
  Random random = {1};
  FOR_EACH_MODE(mode, modes) {
    Rig* source = rig_new(mode, &cheap);
    Rig* rig = rig_new(mode, &cheap);
    for (size_t trial = 0; trial < RANDOM_DAMAGES; ++trial) {
      Store bad = store_save(source->instance);
      const StoreEntry* entry = &bad.entries[bad.count - 1];
      const size_t reach = trial % 2 && entry->size > HEADER_BYTES ? HEADER_BYTES : entry->size;
      entry->bytes[random_below(&random, reach)] = (unsigned char)random_below(&random, UINT8_MAX + 1);
      store_restore(rig->instance, &bad);
      Audio out = rig_render(rig, &in);
      EXPECT(mode->name, audio_is_finite(&out), "damaged state gives output that is not finite");
      audio_free(&out);
      store_free(&bad);
    }
    rig_free(rig);
    rig_free(source);
  }
  audio_free(&in);
}
END_TEST

static void check_preset_value(const char* symbol, void* data, const void* value, uint32_t size,
                               uint32_t type) {
  const HostPlugin* plugin = data;
  const HostPort* port = host_find_port(plugin, symbol);
  EXPECT(plugin->uri, port && is_input_control(port), "a preset sets %s, which is no control", symbol);
  EXPECT(plugin->uri, type == host_map(plugin->world, LV2_ATOM__Float) && size == sizeof(float),
         "a preset's %s is no float", symbol);
  const float number = *(const float*)value;
  EXPECT(plugin->uri,
         number >= port->minimum && number <= port->maximum &&
             (!port->is_enumeration || host_port_label(port, number)),
         "a preset sets %s to %g", symbol, (double)number);
}

START_TEST(every_factory_preset_loads_and_plays) {
  const Mode mode = default_mode(contract_plugin(_i));
  Audio in = audio_programme(RIG_FRAMES / 4, CHEAP_RATE);
  Rig* rig = rig_new(&mode, &cheap);
  HostPresets presets = host_presets(mode.plugin);
  EXPECT(mode.name, presets.count >= 2 || mode.plugin->path_parameter, "has %zu presets", presets.count);
  for (const HostPreset* preset = presets.items; preset < presets.items + presets.count; ++preset) {
    HostError error;
    LilvState* state = host_preset_open(contract_world(), preset->uri, &error);
    EXPECT(preset->uri, state && host_state_restore(rig->instance, state, HOST_RESTORE_WITH_WORKER, &error),
           "%.500s", error.message);
    lilv_state_emit_port_values(state, check_preset_value, (void*)mode.plugin);
    Audio out = rig_render(rig, &in);
    EXPECT(preset->uri, *preset->label && audio_is_finite(&out), "has no label, or no finite output");
    audio_free(&out);
    host_state_free(contract_world(), state);
  }
  host_presets_free(&presets);
  rig_free(rig);
  audio_free(&in);
}
END_TEST

void add_state_tests(Suite* suite) {
  TCase* state = contract_case(suite, "state", NULL);
  contract_add(state, state_survives_a_move_of_its_folder);
  contract_add_where(state, state_serves_at_another_rate, MODES_WITH_STATE);
  contract_add_where(state, a_file_or_a_profile_alone_is_valid_state, MODES_WITH_STATE);
  contract_add_where(state, what_was_cleared_stays_cleared_in_a_host_that_drops_no_key, MODES_WITH_STATE);
  contract_add_where(state, damaged_or_newer_state_is_refused_and_changes_nothing, MODES_WITH_STATE);
  contract_add_where(state, state_with_a_stray_byte_is_refused_or_harmless, MODE_LEARNED | MODE_HELD);
  tcase_add_test(contract_case(suite, "locale", "hosts"), state_survives_a_decimal_comma);
  contract_add(contract_case(suite, "presets", NULL), every_factory_preset_loads_and_plays);
}
