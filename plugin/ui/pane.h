// An X11 window on a connection of its own, with an image to draw on. Coordinates are the screen's pixels.

#ifndef TWIDDLE_UI_PANE_H
#define TWIDDLE_UI_PANE_H

#include <cairo.h>

#include <stdbool.h>
#include <stdint.h>

typedef struct Pane Pane;

typedef enum {
  EVENT_PRESS,
  EVENT_RELEASE,
  EVENT_MOVE,
  EVENT_LEAVE,
  EVENT_WHEEL,
  EVENT_KEY,
  EVENT_FOCUS_LOST,
  EVENT_RESIZE,
  EVENT_EXPOSE,
  EVENT_FILE_ARRIVED, ///< One is being dragged over the window
  EVENT_FILE_LEFT,
  EVENT_FILE_DROPPED,
} EventKind;

enum { KEY_BACKSPACE = '\b', KEY_ENTER = '\r', KEY_ESCAPE = 0x1B };

typedef struct {
  EventKind kind;
  double x;
  double y;
  uint32_t milliseconds;
  bool is_fine;      ///< Shift is down
  bool is_secondary; ///< The right button
  int direction;     ///< Of the wheel: 1 is up
  char key;          ///< Printable ASCII, or one of the keys above
  const char* uris;  ///< That were dropped, as a text/uri-list. It lasts until the next event.
} Event;

/// Connects to the display. Returns NULL if there is none.
Pane* pane_new(void);
void pane_free(Pane* pane);

/// The scale that the desktop asks for, or 1.
double pane_desktop_scale(const Pane* pane);

/// Makes the window: inside `parent` and shown, or on the desktop and hidden if that is 0. Returns its id.
uintptr_t pane_open(Pane* pane, uintptr_t parent, const char* title, int width, int height);

/// Lets files be dropped on the open window.
void pane_accept_files(Pane* pane);

void pane_advise_size(Pane* pane, int least_width, int least_height, int width, int height);
void pane_resize(Pane* pane, int width, int height);
int pane_width(const Pane* pane);
int pane_height(const Pane* pane);
void pane_show(Pane* pane, bool shown);

/// The user has closed it, or it has gone with its parent.
bool pane_is_closed(const Pane* pane);
bool pane_is_visible(const Pane* pane);

/// Asks the server, which takes round trips. No event tells that a parent has been hidden, minimised or moved
/// into another window.
void pane_check_parents(Pane* pane);

/// Takes the keyboard, anew if it was lost, or hands it back. Without it, all keys stay with the host.
void pane_want_keys(Pane* pane, bool wanted);

/// Never waits.
bool pane_next_event(Pane* pane, Event* event);

/// An RGB24 image of the window's size, or NULL if out of memory. It is a new one after EVENT_RESIZE.
cairo_surface_t* pane_image(Pane* pane);

/// Copies part of the image to the screen.
void pane_present(Pane* pane, const cairo_region_t* region);

/// Restricts drawing to a region of pixels.
void pane_clip(cairo_t* cr, const cairo_region_t* region);

#endif
