// An instance under test, with files to load and reference settings at which its effect is heard.

#ifndef TWIDDLE_SOAK_SUBJECT_H
#define TWIDDLE_SOAK_SUBJECT_H

#include "plugin/protocol.h"
#include "plugin/shell/inline_display_extension.h"
#include "tests/host/support/audio.h"
#include "tests/host/support/recording.h"
#include "tests/host/support/scratch.h"

enum {
  SOAK_RATE = RECORDING_RATE,
  SUBJECT_GOOD_FILES = 4,
  SUBJECT_FILES = SUBJECT_GOOD_FILES + 3, ///< With a damaged one, a missing one, and none
};

typedef struct {
  float points[CURVE_KINDS][TWIDDLE_CURVE_POINTS];
} SubjectCurves;

typedef struct {
  const HostPlugin* plugin;
  HostInstance* instance;
  const char* name;
  Text files[SUBJECT_FILES];
  LilvState* reference_state;
  uint64_t now;         ///< Frames since its one activate()
  SubjectCurves curves; ///< The last that it sent to its window
  LV2_URID curve_type;
  InlineDisplayHost inline_host;
  LV2_Feature inline_feature;
} Subject;

/// Such as "denoise-stereo".
const char* subject_name(const char* uri);

/// Active and at its reference settings. It has not run yet.
Subject* subject_new(const HostPlugin* plugin);
void subject_free(Subject* subject);

/// Runs one block. Fails the test if a sample or a curve is not finite.
void subject_run(Subject* subject, const Audio* in, const Audio* out, size_t frames);

void subject_restore(Subject* subject, const LilvState* state, HostRestore how);

/// Sets the controls to their reference values, and leaves the state alone.
void subject_reset_controls(Subject* subject);

/// Does what an open window and a visible inline display do now and then.
void subject_look(Subject* subject);

static inline bool is_input_control(const HostPort* port) {
  return port->kind == HOST_PORT_CONTROL && port->is_input;
}

/// Whether a control chooses among modes. A new mode may start afresh, which a knob never makes it do.
static inline bool is_switch(const HostPort* port) {
  return is_input_control(port) && (port->is_toggled || port->is_enumeration);
}

static inline double hours_of(uint64_t frames) {
  return (double)frames / (3600.0 * SOAK_RATE);
}

#endif
