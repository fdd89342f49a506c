// One fixed passage of talk in noise, which shows whether an old instance still works as a new one does.

#ifndef TWIDDLE_SOAK_TRIAL_H
#define TWIDDLE_SOAK_TRIAL_H

#include "tests/soak/subject.h"

enum {
  /// A multiple of every usual hop. A trial that starts at a multiple of it meets the same frames.
  TRIAL_GRID = 2048 * 75,
  TRIAL_FRAMES = 6 * TRIAL_GRID,
  TRIAL_SETTLING = 4 * TRIAL_GRID, ///< The first part, in which the plugin forgets what came before
  TRIAL_PORTS = 256,
};

typedef struct {
  Audio out;
  size_t latency;
  float controls[TRIAL_PORTS]; ///< At the end, by port index
  SubjectCurves curves;
} Trial;

typedef struct {
  double
      difference;  ///< In dB: the worst tenth of a second against a new instance, over that one's mean power
  double readings; ///< The most that an output control or a point of a curve differs by
  double gained;   ///< The dB by which the error against the clean talk has fallen
  double removed;  ///< The dB by which the pauses have fallen
} Score;

/// Makes the passage, which lasts until the program ends.
void trial_prepare(void);

Trial trial_new(void);
void trial_free(Trial* trial);

/// Plays the passage through a subject at its reference settings.
void trial_run(Trial* trial, Subject* subject);

/// Whether the output is more than the input, delayed.
bool trial_is_audible(const Trial* trial);

Score trial_score(const Trial* trial, const Trial* fresh, const HostPlugin* plugin);

#endif
