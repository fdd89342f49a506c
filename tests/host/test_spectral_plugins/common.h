// Signals and measurements for Tame, Unmask and Freeze.

#ifndef TWIDDLE_TESTS_SPECTRAL_COMMON_H
#define TWIDDLE_TESTS_SPECTRAL_COMMON_H

#include "tests/host/support/audio.h"
#include "tests/host/support/fixture.h"
#include "tests/support/random.h"
#include "tests/support/runner.h"

#include <math.h>

#define RATE 48000.0
#define TURN 6.283185307179586
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

enum { SECOND = 48000 };

/// Pink noise at about -26 dB in every channel, each its own. `frames` is a power of two.
Audio pink_noise(size_t frames, uint64_t seed);

/// Multiplies the spectrum by `gain` within half of `octaves` from `hertz`, and by `outside` elsewhere.
void shape_band(float* samples, size_t frames, double hertz, double octaves, float gain, float outside);

/// Filters by a bell of 15 dB and Q 12.
void add_resonance(float* samples, size_t frames, double rate, double hertz);

/// In dB, over the last half of `frames`, which is a power of two.
double band_level(const float* samples, size_t frames, double rate, double hertz, double octaves);

/// band_level() of `out` less that of `in`.
double band_gain(const Audio* in, const Audio* out, size_t channel, double rate, double hertz,
                 double octaves);

/// The mean power of `samples`, less `reference` unless that is NULL, in dB.
double level_of(const float* samples, const float* reference, size_t frames);

/// The output, lined up with the input. Frees the instance.
Audio render_once(HostInstance* instance, const Audio* in);

void add_tame_tests(Suite* suite);
void add_unmask_tests(Suite* suite);
void add_freeze_tests(Suite* suite);
void add_freeze_state_tests(Suite* suite);

#endif
