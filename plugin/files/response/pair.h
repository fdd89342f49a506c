// Files that come in pairs, such as "room L.wav" and "room R.wav". Never on the audio thread.

#ifndef TWIDDLE_PLUGIN_FILES_PAIR_H
#define TWIDDLE_PLUGIN_FILES_PAIR_H

#include <limits.h>
#include <stdbool.h>

typedef struct {
  char path[PATH_MAX];
  const char* name; ///< The end of `path`
  bool is_left;
} Partner;

/// Looks beside a file for one whose name differs in a word L for R, or left for right, in either direction.
bool partner_find(Partner* partner, const char* path);

#endif
