// libsndfile adds the sizes of a LIST chunk's parts in 32 bits. One just under 4 GiB takes it backwards, and
// round for ever, with no call that could stop it. So it must not be shown such a chunk.

#ifndef TWIDDLE_PLUGIN_FILES_AUDIO_LIST_GUARD_H
#define TWIDDLE_PLUGIN_FILES_AUDIO_LIST_GUARD_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  int fd;
  bool is_big;
  int steps_left; ///< A file full of lists would otherwise take quadratic time.
  bool has_refused;
} ListGuard;

ListGuard list_guard_of(int fd);

/// False if these bytes complete the name of such a chunk. Any offset counts, as libsndfile searches for
/// chunks after damage.
bool list_guard_allows(ListGuard* guard, int64_t offset, int64_t size);

#endif
