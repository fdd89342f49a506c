#include "tests/host/support/fixture.h"

#include "tests/host/support/scratch.h"

#include <check.h>
#include <stdlib.h>
#include <string.h>

static HostWorld* world;

static void free_world(void) {
  host_world_free(world);
}

HostWorld* fixture_world(void) {
  if (!world) {
    HostError error;
    world = host_world_new(test_setting("TWIDDLE_BUNDLE"), &error);
    ck_assert_msg(world, "%s", error.message);
    atexit(free_world);
  }
  return world;
}

const HostPlugin* fixture_plugin(const char* name) {
  HostError error;
  const Text uri = text_format("urn:twiddle:%s", name);
  const HostPlugin* plugin = host_find_plugin(fixture_world(), uri.text, &error);
  ck_assert_msg(plugin, "%s", error.message);
  return plugin;
}

HostInstance* fixture_instance(const char* name, double rate) {
  HostError error;
  const HostOptions options = {.rate = rate, .features = HOST_FEATURES_ALL};
  HostInstance* instance = host_instance_new(fixture_plugin(name), &options, &error);
  ck_assert_msg(instance, "%s", error.message);
  host_activate(instance);
  return instance;
}

void fixture_set(HostInstance* instance, const char* symbol, float value) {
  ck_assert_msg(host_set(instance, symbol, value), "%s has no control %s",
                host_instance_plugin(instance)->uri, symbol);
}

static void run_late(HostInstance* instance, const float* const* in, float* const* out, size_t frames,
                     size_t latency) {
  static const float silence[FIXTURE_BLOCK];
  const HostPlugin* plugin = host_instance_plugin(instance);
  const size_t inputs = plugin->inputs + plugin->sidechains;
  ck_assert(inputs <= FIXTURE_MAX_PORTS && plugin->outputs <= FIXTURE_MAX_PORTS);
  float blocks[FIXTURE_MAX_PORTS][FIXTURE_BLOCK];
  for (size_t at = 0; at < frames + latency;) {
    const size_t left = at < frames ? frames - at : frames + latency - at;
    const size_t count = left < FIXTURE_BLOCK ? left : FIXTURE_BLOCK;
    const float* sources[FIXTURE_MAX_PORTS] = {0};
    float* sinks[FIXTURE_MAX_PORTS] = {blocks[0], blocks[1], blocks[2], blocks[3]};
    for (size_t i = 0; i < inputs; ++i) {
      if (in[i]) {
        sources[i] = at < frames ? in[i] + at : silence;
      }
    }
    host_run(instance, sources, sinks, count);
    const size_t early = at < latency ? latency - at : 0;
    for (size_t i = 0; early < count && i < plugin->outputs; ++i) {
      memcpy(out[i] + (at + early - latency), blocks[i] + early, (count - early) * sizeof(float));
    }
    at += count;
  }
}

void fixture_run(HostInstance* instance, const float* const* in, float* const* out, size_t frames) {
  run_late(instance, in, out, frames, 0);
}

void fixture_render(HostInstance* instance, const float* const* in, float* const* out, size_t frames) {
  host_run_empty(instance);
  run_late(instance, in, out, frames, host_latency(instance));
}

float* fixture_render_mono(HostInstance* instance, const float* in, size_t frames) {
  float* out = calloc(frames + 1, sizeof(float));
  ck_assert_ptr_nonnull(out);
  const float* sources[FIXTURE_MAX_PORTS] = {in};
  float* sinks[FIXTURE_MAX_PORTS] = {out, out, out, out};
  ck_assert_uint_eq(host_instance_plugin(instance)->outputs, 1);
  fixture_render(instance, sources, sinks, frames);
  return out;
}
