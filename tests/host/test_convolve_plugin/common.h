// What the tests of the Convolve plugins share.

#ifndef TWIDDLE_TESTS_CONVOLVE_COMMON_H
#define TWIDDLE_TESTS_CONVOLVE_COMMON_H

#include "tests/host/support/fixture.h"
#include "tests/host/support/scratch.h"
#include "tests/support/runner.h"

#include <sndfile.h>

#define IR_KEY "urn:twiddle:convolve#ir"

enum { RATE = 48000, FLOAT_WAV = SF_FORMAT_WAV | SF_FORMAT_FLOAT };

/// A path in a new scratch folder.
Text new_path(const char* name);

/// Writes interleaved samples to a new file.
Text write_sound(int format, int rate, int channels, const float* samples, size_t frames);

void write_sound_to(const char* path, int format, int rate, int channels, const float* samples,
                    size_t frames);

/// A file that multiplies by `gain`.
Text write_gain(float gain);

/// Restores as Ardour does when it opens a project.
void restore(HostInstance* instance, const char* path);

/// Runs a mono instance on a constant for `frames`, and returns the last output over the input.
float gain_after(HostInstance* instance, size_t frames);

/// The gain once any swap has ended.
float settled_gain(HostInstance* instance);

/// The label of the `status` output's value.
const char* status_label(HostInstance* instance);

/// Restores a file and returns the first `frames` of a mono instance's impulse response, for free().
float* impulse_response(HostInstance* instance, const char* path, size_t frames);

void add_sound_tests(Suite* suite);
void add_format_tests(Suite* suite);
void add_file_tests(Suite* suite);

#endif
