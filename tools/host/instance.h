// A running plugin. One thread at a time may use an instance; different instances are independent.

#ifndef TWIDDLE_HOST_INSTANCE_H
#define TWIDDLE_HOST_INSTANCE_H

#include "tools/host/world.h"

#include <lv2/atom/atom.h>

typedef struct HostInstance HostInstance;

enum {
  HOST_FEATURES_NONE = 0,         ///< As lv2apply, which also points atom ports at one float
  HOST_FEATURE_URID = 1U << 0,    ///< urid:map, urid:unmap, and real buffers on atom ports
  HOST_FEATURE_LOG = 1U << 1,     ///< log:log, kept for host_log()
  HOST_FEATURE_OPTIONS = 1U << 2, ///< Options with the rate and block lengths, and boundedBlockLength
  HOST_FEATURE_WORKER = 1U << 3,
  HOST_FEATURES_ALL = HOST_FEATURE_URID | HOST_FEATURE_LOG | HOST_FEATURE_OPTIONS | HOST_FEATURE_WORKER,
};

enum { HOST_DEFAULT_BLOCK = 16384, HOST_DEFAULT_ATOM_SIZE = 32768 };

typedef struct {
  double rate;
  unsigned features;
  size_t block;       ///< The usual and greatest block length that the options announce; 0 is the default
  size_t atom_size;   ///< Bytes in each atom port. 0 is the default, or what the port asks for if more.
  bool manual_worker; ///< host_run() leaves the worker alone: call host_work() and host_respond()
  const LV2_Feature* extra_feature; ///< Optional: offered after the others. It must outlive the instance.
} HostOptions;

/// Controls start at their defaults. The instance is not active yet.
HostInstance* host_instance_new(const HostPlugin* plugin, const HostOptions* options, HostError* error);

/// Deactivates if need be. Takes NULL too.
void host_instance_free(HostInstance* instance);

const HostPlugin* host_instance_plugin(const HostInstance* instance);
LilvInstance* host_lilv_instance(HostInstance* instance);

/// Each does nothing if the instance is in that condition already.
void host_activate(HostInstance* instance);
void host_deactivate(HostInstance* instance);

/// The value that a control port, input or output, is connected to. NULL if there is no such control.
float* host_control(HostInstance* instance, const char* symbol);

/// Sets an input control to any value, in range or not. Returns false if there is no such input.
bool host_set(HostInstance* instance, const char* symbol, float value);

/// Returns NaN if there is no such control.
float host_get(const HostInstance* instance, const char* symbol);

/// What the latency port said in the last run, in frames. 0 if there is none.
size_t host_latency(const HostInstance* instance);

/// Runs one block of an active instance. `in` has the main inputs, then the sidechains; a NULL entry leaves
/// that port unconnected. The host itself makes no allocation, lock or system call here. Unless the worker is
/// manual, host_work() and host_respond() follow.
void host_run(HostInstance* instance, const float* const* in, float* const* out, size_t frames);

/// Runs a block of no frames: the plugin sees its controls and events, and reports its latency.
void host_run_empty(HostInstance* instance);

// The worker. It has no thread of its own.

/// Calls work() for each waiting request, and returns how many there were.
size_t host_work(HostInstance* instance);

/// Calls work_response() for each waiting response, then end_run(). Returns how many there were.
size_t host_respond(HostInstance* instance);

/// While set, schedule_work() fails as if the queue were full.
void host_refuse_work(HostInstance* instance, bool refuse);

// The first atom input and output. Both need HOST_FEATURE_URID.

/// Queues an event for the start of the next block. Returns false if there is no port or no room.
bool host_send(HostInstance* instance, const LV2_Atom* event);

/// Queues a patch:Set of a path.
bool host_send_path(HostInstance* instance, const char* property, const char* path);

/// Queues an object with no properties, such as a patch:Get.
bool host_send_object(HostInstance* instance, const char* type);

/// What the plugin wrote in the last block, for LV2_ATOM_SEQUENCE_FOREACH. NULL if there is no port.
const LV2_Atom_Sequence* host_notifications(const HostInstance* instance);

/// What the plugin has logged since the start or host_clear_log(), traces aside.
const char* host_log(const HostInstance* instance);
void host_clear_log(HostInstance* instance);

#endif
