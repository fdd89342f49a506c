// A gain, and then a look-ahead limiter on the true peak: the highest value between the samples too, as ITU-R
// BS.1770 has it. All channels share its gain, and it delays nothing.

#ifndef TWIDDLE_CLI_FLOW_LIMITER_H
#define TWIDDLE_CLI_FLOW_LIMITER_H

#include "tools/cli/flow/source.h"

/// Between two samples that are both under this share of the ceiling, no peak is looked for.
#define LIMITER_WATCHED_SHARE 0.5f

Source* limiter_source(Source* upstream, float gain, float ceiling, HostError* error);

#endif
