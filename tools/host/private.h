// What the files of the host share with each other.

#ifndef TWIDDLE_HOST_PRIVATE_H
#define TWIDDLE_HOST_PRIVATE_H

#include "tools/host/arena.h"
#include "tools/host/instance.h"
#include "tools/host/urid.h"
#include "tools/host/world.h"

#include <lv2/atom/forge.h>
#include <lv2/log/log.h>
#include <lv2/options/options.h>
#include <lv2/worker/worker.h>

#include <pthread.h>

struct HostWorld {
  LilvWorld* lilv;
  pthread_mutex_t lock; ///< Held around every use of `lilv`
  HostUrids urids;
  HostPlugin* plugins; ///< Each is described when it is first asked for
  size_t plugin_count;
  HostArena arena; ///< Memory that lives as long as the world, under the lock
};

/// Fills in a plugin whose `world`, `lilv` and `uri` are set. The lock must be held.
bool host_describe_plugin(HostPlugin* plugin, HostError* error);

enum {
  HOST_QUEUE_SIZE = 65536,
  HOST_LOG_SIZE = 4096,
  HOST_OPTION_COUNT = 5,
  HOST_FEATURE_COUNT = 6,
};

/// Messages between run() and the worker, each an LV2_Atom header and its padded bytes.
typedef struct {
  _Alignas(uint64_t) unsigned char bytes[HOST_QUEUE_SIZE];
  size_t used;
} HostQueue;

typedef struct {
  LV2_Worker_Schedule schedule;
  const LV2_Worker_Interface* interface;
  HostQueue requests;
  HostQueue responses;
  bool refuses;
} HostWorker;

typedef struct {
  LV2_Log_Log feature;
  LV2_URID trace;
  pthread_mutex_t lock;
  char text[HOST_LOG_SIZE];
} HostLog;

typedef struct {
  LV2_Atom_Sequence* sequence;
  uint32_t capacity; ///< Of the body
  bool is_input;
} HostAtomPort;

typedef struct {
  LV2_Atom_Forge forge;
  LV2_URID patch_set;
  LV2_URID patch_property;
  LV2_URID patch_value;
  HostAtomPort* ports;
  size_t port_count;
} HostAtoms;

struct HostInstance {
  const HostPlugin* plugin;
  LilvInstance* lilv;
  HostOptions options;
  bool is_active;
  float* controls;       ///< By port index
  uint32_t* audio_ports; ///< Inputs, sidechains, outputs
  const float* latency;
  size_t ignored_properties;

  float rate_option;
  int32_t block_options[HOST_OPTION_COUNT - 1];
  LV2_Options_Option option_list[HOST_OPTION_COUNT + 1];
  LV2_Feature features[HOST_FEATURE_COUNT];
  const LV2_Feature* feature_list[HOST_FEATURE_COUNT + 2]; ///< With the extra one and NULL

  HostAtoms atoms;
  HostLog log;
  HostWorker worker;
};

void host_features_init(HostInstance* instance);
void host_features_destroy(HostInstance* instance);

bool host_atoms_init(HostInstance* instance);
void host_atoms_destroy(HostAtoms* atoms);
void host_atoms_before_run(HostAtoms* atoms);
void host_atoms_after_run(HostAtoms* atoms);

void host_worker_init(HostWorker* worker);

#endif
