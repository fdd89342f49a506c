// A host and its user at work on a plugin: random blocks, automation, files, saves and a window.

#ifndef TWIDDLE_SOAK_SESSION_H
#define TWIDDLE_SOAK_SESSION_H

#include "tests/soak/programme.h"
#include "tests/soak/subject.h"

typedef struct {
  Subject* subject;
  Programme programme;
  Random random;
  Audio in;
  Audio out;
  bool is_calm; ///< No switch, file or restore, so that all the plugin's state grows old
  size_t event_spacing;
  uint64_t next_event;
  size_t block;        ///< 0 for a new length each time
  uint64_t window_end; ///< When the window closes
  uint64_t next_look;
  uint64_t sweep_end;
  const HostPort* swept;
  LilvState* saved;
  size_t loads;
  size_t saves;
} Session;

Session session_new(Subject* subject);
void session_free(Session* session);

/// Plays up to the frame `end`. The seed decides all that happens, and `span` frames hold some hundred
/// events. It ends with the plugin at its reference settings, and unless it is calm, in modes that start just
/// then.
void session_play(Session* session, uint64_t end, size_t span, uint64_t seed);

#endif
