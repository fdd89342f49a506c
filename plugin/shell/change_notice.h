// When to send state:StateChanged. A change that goes on, as while a profile is learned, is told at its start
// and once more when it has ended. For the audio thread.

#ifndef TWIDDLE_PLUGIN_CHANGE_NOTICE_H
#define TWIDDLE_PLUGIN_CHANGE_NOTICE_H

#include <stdbool.h>
#include <stddef.h>

#define CHANGE_QUIET_SECONDS 0.25

/// All zeros is a state that has not changed.
typedef struct {
  bool is_due;       ///< Whoever sends the notice clears this
  bool is_held_back; ///< There has been a change since the last notice
  double quiet_left; ///< Seconds until the change counts as ended
} ChangeNotice;

static inline void change_notice_raise(ChangeNotice* notice) {
  *(notice->quiet_left > 0.0 ? &notice->is_held_back : &notice->is_due) = true;
  notice->quiet_left = CHANGE_QUIET_SECONDS;
}

static inline void change_notice_advance(ChangeNotice* notice, double seconds) {
  notice->quiet_left -= notice->quiet_left > 0.0 ? seconds : 0.0;
  if (notice->is_held_back && notice->quiet_left <= 0.0) {
    notice->is_held_back = false;
    notice->is_due = true;
  }
}

#endif
