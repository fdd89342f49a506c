// Why audio could not be read.

#ifndef TWIDDLE_PLUGIN_FILES_AUDIO_FAULT_H
#define TWIDDLE_PLUGIN_FILES_AUDIO_FAULT_H

#include <stdbool.h>
#include <stdint.h>

enum { AUDIO_REASON_SIZE = 256 };

typedef enum {
  AUDIO_UNREADABLE, ///< The system could not read it
  AUDIO_OUT_OF_MEMORY,
  AUDIO_EMPTY,
  AUDIO_FOREIGN, ///< Not audio, or in a format that only another decoder may know
  AUDIO_DAMAGED, ///< Past salvage
  AUDIO_CUT,     ///< Some of it is missing or damaged, and the rest can be salvaged
} AudioFaultKind;

typedef struct {
  AudioFaultKind kind;
  char reason[AUDIO_REASON_SIZE]; ///< To follow the file's name, as in "is empty"
} AudioFault;

/// Each fills in the fault, and returns false.
__attribute__((format(printf, 3, 4))) bool audio_fail(AudioFault* fault, AudioFaultKind kind,
                                                      const char* format, ...);
bool audio_fail_errno(AudioFault* fault, int number);
bool audio_fail_short(AudioFault* fault, int64_t frames, int64_t promised, int rate);

#endif
