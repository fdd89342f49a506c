// Chords for Freeze to hold, and what is heard of them.

#ifndef TWIDDLE_TESTS_SPECTRAL_CHORDS_H
#define TWIDDLE_TESTS_SPECTRAL_CHORDS_H

#include "tests/host/test_spectral_plugins/common.h"

#include <complex.h>

#define AMPLITUDE 0.1
#define NOTE_DB (-23.01)

enum { NOTES = 3 };

typedef struct {
  double rate;
  double hertz[NOTES];
} Chord;

/// Half a second. In the right channel each note has its own level and phase.
Audio play(const Chord* chord);

/// Plays `in` with `freeze` off, then turns it on.
void capture(HostInstance* freeze, const Audio* in);

/// Feeds silence for some seconds, and returns the last.
Audio hold(HostInstance* freeze, double rate, int seconds);

/// A sine's amplitude and phase, in the half second from sample `start` on.
double complex measure(const float* samples, size_t start, double rate, double hertz);

double decibels(double complex amplitude);

/// Checks the pitches and levels, and that nothing else sounds, such as a buzz. Frees `out`.
void expect_chord(Audio out, const Chord* chord);

/// An instance that has just been told to hold the chord.
HostInstance* holding(const char* name, const Chord* chord);

/// The level of the last of some seconds of holding.
double level_after(HostInstance* freeze, int seconds);

#endif
