// Takes files that are dragged onto a window, by the XDND protocol, version 5.
//
// Most sources speak only to the top-level window under the pointer, which belongs to the host. Ours is
// therefore made that window's XdndProxy, and passes on every drag that is not a file over its own area.

#ifndef TWIDDLE_UI_DROP_H
#define TWIDDLE_UI_DROP_H

#include <X11/Xlib.h>

#include <stdbool.h>

typedef struct DropTarget DropTarget;

typedef enum {
  DROP_NOTHING,
  DROP_ARRIVED, ///< A file is held over the window
  DROP_LEFT,
  DROP_DONE,
} DropNews;

/// Returns NULL if memory runs out.
DropTarget* drop_new(Display* display, Window window);

/// Accepts NULL.
void drop_free(DropTarget* target);

/// Finds the top-level window anew, which takes some round trips. No event tells that it has changed.
void drop_follow_top_level(DropTarget* target);

/// Takes every event of the connection.
DropNews drop_handle(DropTarget* target, const XEvent* event);

/// The text/uri-list of the last DROP_DONE. It is empty if the source sent none.
const char* drop_uris(const DropTarget* target);

#endif
