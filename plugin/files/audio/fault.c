#include "plugin/files/audio/fault.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool audio_fail(AudioFault* fault, AudioFaultKind kind, const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(fault->reason, sizeof fault->reason, format, arguments);
  va_end(arguments);
  fault->kind = kind;
  return false;
}

bool audio_fail_errno(AudioFault* fault, int number) {
  if (number == ENOMEM) {
    return audio_fail(fault, AUDIO_OUT_OF_MEMORY, "cannot be read: out of memory");
  }
  return audio_fail(fault, AUDIO_UNREADABLE, "cannot be read: %s", strerror(number));
}

bool audio_fail_short(AudioFault* fault, int64_t frames, int64_t promised, int rate) {
  return audio_fail(fault, AUDIO_CUT,
                    "is truncated: it ends after %.3f s of the %.3f s that its header promises",
                    (double)frames / rate, (double)promised / rate);
}
