// The built bundle, and whole signals rendered through its plugins.
// What goes wrong here fails the running Check test.

#ifndef TWIDDLE_TESTS_FIXTURE_H
#define TWIDDLE_TESTS_FIXTURE_H

#include "tools/host/instance.h"
#include "tools/host/state.h"

enum { FIXTURE_BLOCK = 1024, FIXTURE_MAX_PORTS = 4 };

/// The bundle that TWIDDLE_BUNDLE names. The first call loads it; it is freed when the program ends.
HostWorld* fixture_world(void);

/// Takes a name such as "denoise" or "denoise-stereo".
const HostPlugin* fixture_plugin(const char* name);

/// An active instance with all features, for host_instance_free().
HostInstance* fixture_instance(const char* name, double rate);

/// Like host_set(), but the control must exist.
void fixture_set(HostInstance* instance, const char* symbol, float value);

/// Runs whole buffers, as for host_run(), in blocks of FIXTURE_BLOCK. The output is late by the latency.
void fixture_run(HostInstance* instance, const float* const* in, float* const* out, size_t frames);

/// Like fixture_run(), but goes on with silence and removes the latency, so that `out` lines up with `in`.
void fixture_render(HostInstance* instance, const float* const* in, float* const* out, size_t frames);

/// fixture_render() for a plugin with one input and one output. Returns the output, for free().
float* fixture_render_mono(HostInstance* instance, const float* in, size_t frames);

#endif
