// What run() must not do, and what happens when memory runs out.

#include "tests/host/test_contract/rig.h"
#include "tests/host/test_contract/traps.h"

#ifdef TWIDDLE_SANITIZED

void add_realtime_tests(Suite* suite) {
  (void)suite;
}

#else

#  include <lv2/patch/patch.h>

#  include <pthread.h>
#  include <stdlib.h>
#  include <string.h>
#  include <sys/mman.h>
#  include <sys/syscall.h>
#  include <unistd.h>

enum {
  SCENE_BLOCKS = 16, ///< Between two turns of the worker and the display
  STEADY_SCENES = 5,
  SCENES = 11,
  LONG_SCENES = 40,
  FRESH_BYTES = 4096,
  LOADING_FRAMES = 4 * RIG_BLOCK, ///< Past the latency, so that a file is heard
};

typedef struct {
  Rig* rig;
  Audio in;
  Audio out;
  Random random;
  bool is_steady;
} Scene;

static void play_scene(void* data) {
  Scene* scene = data;
  for (size_t block = 0; block < SCENE_BLOCKS; ++block) {
    if (!scene->is_steady) {
      rig_disturb(scene->rig, &scene->random);
    }
    rig_run(scene->rig, &scene->in, &scene->out, block * RIG_BLOCK, RIG_BLOCK);
    host_respond(scene->rig->instance);
  }
}

/// What a host does off the audio thread: new, missing and restored files, and restored profiles.
static void change_state(Scene* scene, size_t turn, const Store* saved, const char* file) {
  Rig* rig = scene->rig;
  if (turn % 3 == 2) {
    store_restore(rig->instance, turn % 2 ? saved : &rig->blank);
  } else if (rig->plugin->path_parameter) {
    host_send_path(rig->instance, rig->plugin->path_parameter, turn % 4 ? file : "/no/such/file.wav");
    host_send_object(rig->instance, LV2_PATCH__Get);
  }
}

static Offences audit(const Mode* mode, size_t seed) {
  const size_t frames = SCENE_BLOCKS * RIG_BLOCK;
  Scene scene = {.rig = rig_start(mode, &(RigOptions){.manual_worker = true}),
                 .in = audio_programme(frames, RATE),
                 .out = audio_new(frames),
                 .random = {seed}};
  Store saved = store_save(scene.rig->instance);
  const Text file = mode->plugin->path_parameter
                        ? write_response(mode->plugin, scratch_folder().text, RATE, 2)
                        : (Text){""};
  Offences offences = {0};
  for (size_t turn = 0; turn < (mode->kind == MODE_DEFAULT ? LONG_SCENES : SCENES); ++turn) {
    scene.is_steady = turn < STEADY_SCENES;
    if (!scene.is_steady) {
      change_state(&scene, turn, &saved, file.text);
    }
    rig_look(scene.rig);
    trap_job(play_scene, &scene, &offences);
    EXPECT(mode->name, !offences.forbidden, "run() makes %s (%d)", offences.forbidden, offences.system_call);
    host_work(scene.rig->instance);
    EXPECT(mode->name, audio_is_finite(&scene.out), "its output is not finite while controls change");
  }
  store_free(&saved);
  audio_free(&scene.out);
  audio_free(&scene.in);
  rig_free(scene.rig);
  return offences;
}

START_TEST(run_is_real_time_safe) {
  trap_use_fresh_memory();
  const Modes modes = modes_of(contract_plugin(_i), MODES_ALL);
  FOR_EACH_MODE(mode, modes) {
    const size_t seed = (size_t)(mode - modes.items) + 1;
    const Offences offences = audit(mode, seed);
    // The kernel may move a page at any time. A fault of the plugin's comes again in a new instance.
    EXPECT(mode->name, !offences.page_faults || !audit(mode, seed).page_faults,
           "run() touches %zu fresh pages", offences.page_faults);
  }
}
END_TEST

static void allocate(void* block) {
  *(void**)block = malloc(1);
}

static void lock(void* mutex) {
  pthread_mutex_lock(mutex);
}

static void call_the_kernel(void* data) {
  (void)data;
  syscall(SYS_getppid);
}

static void touch(void* page) {
  *(char*)page = 1;
}

static Offences offences_of(void (*job)(void* data), void* data) {
  Offences offences = {0};
  trap_job(job, data, &offences);
  return offences;
}

START_TEST(the_traps_spring) {
  void* block = NULL;
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  void* page = mmap(NULL, FRESH_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  ck_assert_pstr_eq(offences_of(allocate, &block).forbidden, "an allocation");
  ck_assert_pstr_eq(offences_of(lock, &mutex).forbidden, "pthread_mutex_lock");
  ck_assert_int_eq(offences_of(call_the_kernel, NULL).system_call, SYS_getppid);
  ck_assert_uint_ge(offences_of(touch, page).page_faults, 1);
}
END_TEST

START_TEST(any_failed_allocation_gives_a_clean_null) {
  const Mode mode = default_mode(contract_plugin(_i));
  Rig* rig = rig_new(&mode, &(RigOptions){.rate = CHEAP_RATE});
  const LV2_Descriptor* descriptor = lilv_instance_get_descriptor(host_lilv_instance(rig->instance));
  const LV2_Feature map = {LV2_URID__map, host_urid_map(contract_world())};
  const LV2_Feature* const features[] = {&map, &rig->inline_feature, NULL};

  size_t count = 0;
  for (bool has_failed = true; has_failed; ++count) {
    trap_fail_allocation(count);
    LV2_Handle handle = descriptor->instantiate(descriptor, CHEAP_RATE, "", features);
    if (handle) {
      descriptor->cleanup(handle);
    }
    long leaked = 0;
    has_failed = trap_end_failure(&leaked);
    EXPECT(mode.name, has_failed == !handle, "instantiate() overlooks that allocation %zu failed", count);
    EXPECT(mode.name, !leaked, "leaks %ld blocks when allocation %zu fails", leaked, count);
  }
  ck_assert_uint_gt(count, 1);
  rig_free(rig);
}
END_TEST

/// Loads a file while the allocation after `count` others fails. Returns whether there were that many.
static bool load_short_of_memory(Rig* rig, const char* path, size_t count, long* blocks_held) {
  host_send_path(rig->instance, rig->plugin->path_parameter, path);
  host_run_empty(rig->instance);
  trap_fail_allocation(count);
  host_work(rig->instance);
  return trap_end_failure(blocks_held);
}

START_TEST(a_file_that_finds_no_memory_leaves_the_old_one_playing) {
  const Modes modes = modes_of(contract_plugin(_i), MODE_FILE);
  const RigOptions options = {.rate = CHEAP_RATE, .manual_worker = true};
  Audio in = audio_programme(LOADING_FRAMES, CHEAP_RATE);
  FOR_EACH_MODE(mode, modes) {
    const Text next = write_response(mode->plugin, scratch_folder().text, CHEAP_RATE, 2);
    Audio old = render_in_mode(mode, &options, &in);
    size_t count = 0;
    for (bool has_failed = true; has_failed; ++count) {
      Rig* rig = rig_new(mode, &options);
      long held = 0;
      has_failed = load_short_of_memory(rig, next.text, count, &held);
      const char* log = host_log(rig->instance);
      EXPECT(mode->name, has_failed ? strstr(log, "memory") != NULL : !*log, "logs \"%s\" at allocation %zu",
             log, count);
      EXPECT(mode->name, !has_failed || !held, "leaks %ld blocks when allocation %zu fails", held, count);
      host_respond(rig->instance);
      Audio out = rig_render(rig, &in);
      EXPECT(mode->name, (audio_first_difference(&out, &old) == out.frames) == has_failed,
             "plays the wrong file at allocation %zu", count);
      audio_free(&out);
      rig_free(rig);
    }
    ck_assert_uint_gt(count, 1);
    audio_free(&old);
  }
  audio_free(&in);
}
END_TEST

void add_realtime_tests(Suite* suite) {
  TCase* realtime = contract_case(suite, "realtime", "traps");
  tcase_add_test(realtime, the_traps_spring);
  contract_add(realtime, run_is_real_time_safe);
  TCase* memory = contract_case(suite, "memory", "traps");
  contract_add(memory, any_failed_allocation_gives_a_clean_null);
  contract_add_where(memory, a_file_that_finds_no_memory_leaves_the_old_one_playing, MODE_FILE);
}

#endif
