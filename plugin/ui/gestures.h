// Turns the user's pointer and keys into changes.

#ifndef TWIDDLE_UI_GESTURES_H
#define TWIDDLE_UI_GESTURES_H

#include "plugin/ui/editor.h"

/// Coordinates are pixels at scale 1.
void gestures_handle(Editor* editor, const Event* event);

/// Ends whatever the user is in the middle of.
void gestures_cancel(Editor* editor);

#endif
