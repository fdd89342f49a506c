// The atom ports. Only for a host that maps URIs: others may have connected them to anything.

#ifndef TWIDDLE_PLUGIN_MESSAGES_H
#define TWIDDLE_PLUGIN_MESSAGES_H

#include "plugin/shell/instance.h"

TWIDDLE_REALTIME void messages_read(Instance* self);

/// Writes what is due and fits. The rest waits for the next run().
TWIDDLE_REALTIME void messages_write(Instance* self);

#endif
