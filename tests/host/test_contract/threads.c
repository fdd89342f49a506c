// Instances on many threads, and what a host may call beside run(). ThreadSanitizer runs these.

#include "tests/host/test_contract/rig.h"

#include <lv2/log/log.h>

#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { THREADS = 4, LIVES = 2, FRAMES = 4 * RIG_BLOCK, TURNS = 12, PICTURE_SIZE = 40 };

static const RigOptions cheap = {.rate = CHEAP_RATE};

typedef struct {
  Rig* model;
  const Audio* in;
  Audio out;
  bool has_failed;
} Runner;

// Straight through the descriptor: the host's lock around lilv would hide a race.
static void* live_and_die(void* data) {
  Runner* runner = data;
  const HostPlugin* plugin = runner->model->plugin;
  const LV2_Descriptor* descriptor =
      lilv_instance_get_descriptor(host_lilv_instance(runner->model->instance));
  float* controls = calloc(plugin->port_count, sizeof(float));
  for (size_t life = 0; life < LIVES && !runner->has_failed; ++life) {
    LV2_Handle handle = descriptor->instantiate(descriptor, CHEAP_RATE, "", (const LV2_Feature*[]){NULL});
    runner->has_failed = !handle || !controls;
    if (runner->has_failed) {
      break;
    }
    float* const* inputs = runner->in->channels;
    float* const* outputs = runner->out.channels;
    FOR_EACH_PORT(port, plugin) {
      controls[port->index] = host_get(runner->model->instance, port->symbol);
      const bool is_audio = port->kind == HOST_PORT_AUDIO;
      descriptor->connect_port(handle, port->index,
                               is_audio ? *(port->is_input ? inputs++ : outputs++) : &controls[port->index]);
    }
    descriptor->activate(handle);
    descriptor->run(handle, FRAMES);
    descriptor->deactivate(handle);
    descriptor->cleanup(handle);
  }
  free(controls);
  return NULL;
}

START_TEST(instances_live_on_many_threads_at_once) {
  const Modes modes = modes_of(contract_plugin(_i), MODE_DEFAULT | MODE_ENGINE);
  Audio in = audio_programme(FRAMES, CHEAP_RATE);
  FOR_EACH_MODE(mode, modes) {
    Rig* model = rig_new(mode, &cheap);
    Runner runners[THREADS];
    pthread_t threads[THREADS];
    for (size_t i = 0; i < THREADS; ++i) {
      runners[i] = (Runner){model, &in, audio_new(FRAMES), false};
    }
    for (size_t i = 0; i < THREADS; ++i) {
      ck_assert_int_eq(pthread_create(&threads[i], NULL, live_and_die, &runners[i]), 0);
    }
    for (size_t i = 0; i < THREADS; ++i) {
      pthread_join(threads[i], NULL);
    }
    Audio expected = rig_render(model, &in);
    for (size_t i = 0; i < THREADS; ++i) {
      EXPECT(mode->name, !runners[i].has_failed, "does not start on a thread");
      expect_same(model, &runners[i].out, &expected, "an instance on another thread");
      audio_free(&runners[i].out);
    }
    audio_free(&expected);
    rig_free(model);
  }
  audio_free(&in);
}
END_TEST

// Relaxed, so that the test's own counting does not order the threads for ThreadSanitizer.
typedef struct {
  Rig* rig;
  Text file;
  Audio in;
  Audio out;
  atomic_size_t rounds;
  atomic_bool should_stop;
} AudioThread;

static void* play_until_stopped(void* data) {
  AudioThread* audio = data;
  Rig* rig = audio->rig;
  for (size_t round = 1; !atomic_load_explicit(&audio->should_stop, memory_order_relaxed); ++round) {
    host_set(rig->instance, "learn", (float)(round % 2));
    if (rig->plugin->path_parameter) {
      host_send_path(rig->instance, rig->plugin->path_parameter, audio->file.text);
    }
    for (size_t start = 0; start < FRAMES; start += RIG_BLOCK) {
      rig_run(rig, &audio->in, &audio->out, start, RIG_BLOCK);
    }
    atomic_store_explicit(&audio->rounds, round, memory_order_relaxed);
  }
  return NULL;
}

START_TEST(save_restore_and_render_may_run_beside_run) {
  const Modes modes =
      modes_of(contract_plugin(_i), contract_plugin(_i)->has_state ? MODES_WITH_STATE : MODE_DEFAULT);
  FOR_EACH_MODE(mode, modes) {
    AudioThread audio = {.rig = rig_new(mode, &cheap),
                         .file = write_response(mode->plugin, scratch_folder().text, CHEAP_RATE, 2),
                         .in = audio_programme(FRAMES, CHEAP_RATE),
                         .out = audio_new(FRAMES)};
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, play_until_stopped, &audio), 0);
    for (size_t turn = 0; turn < TURNS || atomic_load_explicit(&audio.rounds, memory_order_relaxed) < TURNS;
         ++turn) {
      Store saved = store_save(audio.rig->instance);
      EXPECT(mode->name, store_restore(audio.rig->instance, &saved), "refuses what it saved beside run()");
      EXPECT(mode->name, rig_draw(audio.rig, PICTURE_SIZE, PICTURE_SIZE), "draws nothing beside run()");
      store_free(&saved);
    }
    audio.should_stop = true;
    pthread_join(thread, NULL);
    EXPECT(mode->name, audio_is_finite(&audio.out), "its output is not finite");
    rig_free(audio.rig);
    audio_free(&audio.out);
    audio_free(&audio.in);
  }
}
END_TEST

/// Holds the worker inside work(), where it logs a refused file, until cleanup() waits for it.
typedef struct {
  pid_t freeing_thread;
  atomic_bool has_entered;
  atomic_bool is_freeing;
  atomic_bool has_left;
} HoldingLog;

static bool is_asleep(pid_t thread) {
  char state = 0;
  FILE* status = fopen(text_format("/proc/self/task/%d/stat", thread).text, "r");
  ck_assert(status && fscanf(status, "%*[^)]) %c", &state) == 1);
  fclose(status);
  return state == 'S';
}

static int log_and_hold(LV2_Log_Handle handle, LV2_URID type, const char* format, va_list arguments) {
  (void)type;
  (void)format;
  (void)arguments;
  HoldingLog* log = handle;
  log->has_entered = true;
  while (!log->is_freeing || !is_asleep(log->freeing_thread)) {
    sched_yield();
  }
  log->has_left = true;
  return 0;
}

static void* work(void* instance) {
  host_work(instance);
  return NULL;
}

START_TEST(ardour_frees_an_instance_while_its_worker_loads) {
  const Modes modes = modes_of(contract_plugin(_i), MODE_FILE);
  FOR_EACH_MODE(mode, modes) {
    HoldingLog log = {.freeing_thread = gettid()};
    const LV2_Feature feature = {LV2_LOG__log, &(LV2_Log_Log){&log, NULL, log_and_hold}};
    const HostOptions options = {.rate = CHEAP_RATE,
                                 .features = HOST_FEATURE_URID | HOST_FEATURE_WORKER,
                                 .manual_worker = true,
                                 .extra_feature = &feature};
    HostInstance* instance = host_instance_new(mode->plugin, &options, NULL);
    host_activate(instance);
    host_send_path(instance, mode->plugin->path_parameter, "/no/such/file.wav");
    host_run_empty(instance);
    host_deactivate(instance);
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, work, instance), 0);
    while (!log.has_entered) {
      sched_yield();
    }
    LilvInstance* lilv = host_lilv_instance(instance);
    log.is_freeing = true;
    lilv->lv2_descriptor->cleanup(lilv->lv2_handle);
    EXPECT(mode->name, log.has_left, "is freed under its worker");
    pthread_join(thread, NULL);

    // The host needs something to free.
    lilv->lv2_handle =
        lilv->lv2_descriptor->instantiate(lilv->lv2_descriptor, CHEAP_RATE, "", (const LV2_Feature*[]){NULL});
    host_instance_free(instance);
  }
}
END_TEST

void add_thread_tests(Suite* suite) {
  TCase* threads = contract_case(suite, "threads", "threads");
  contract_add_for_all(threads, instances_live_on_many_threads_at_once);
  contract_add_for_all(threads, save_restore_and_render_may_run_beside_run);
  contract_add_where(threads, ardour_frees_an_instance_while_its_worker_loads, MODE_FILE);
}
