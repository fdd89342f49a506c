// Says what an output lacks. Formats differ too much in what they hold for a list, so the output is read
// back.

#ifndef TWIDDLE_CLI_MEDIA_LOSSES_H
#define TWIDDLE_CLI_MEDIA_LOSSES_H

#include "tools/cli/audio/target.h"

/// `fd` holds the output, or at least its header.
void media_warn_of_losses(const Target* target, int fd);

#endif
