// The built bundle in real hosts, each started by its test.

#ifndef TWIDDLE_TESTS_HOSTS_H
#define TWIDDLE_TESTS_HOSTS_H

#include "tests/host/support/audio.h"
#include "tests/host/support/fixture.h"
#include "tests/host/support/process.h"
#include "tests/host/support/scratch.h"

#include <check.h>

enum { RATE = 48000 };

/// The equaliser is the one effect that needs a control moved before it does anything.
#define AUDIBLE_SYMBOL "b4_gain"
#define AUDIBLE_VALUE 6.0f

/// A plugin of fixture_world(), by its place.
const HostPlugin* plugin_at(size_t index);

/// Its URI without "urn:twiddle:".
const char* plugin_name(const HostPlugin* plugin);

/// An active instance at RATE, with AUDIBLE_SYMBOL set if it has that.
HostInstance* audible_instance(const HostPlugin* plugin);

void add_lv2apply_tests(TCase* tests);
void add_ffmpeg_tests(TCase* tests);
void add_jack_tests(TCase* tests);
void add_ardour_tests(TCase* tests);
void add_pipewire_tests(TCase* tests);
void add_demo_tests(TCase* tests);

#endif
