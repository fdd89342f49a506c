// LV2 state: a format version, what the effect has learned, and the path of its file.

#ifndef TWIDDLE_PLUGIN_STATE_H
#define TWIDDLE_PLUGIN_STATE_H

#include <lv2/state/state.h>

/// Both functions may run beside run().
extern const LV2_State_Interface state_interface;

#endif
