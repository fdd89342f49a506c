#include "plugin/ui/pane.h"

#include "plugin/ui/drop.h"
#include "plugin/ui/theme.h"

#include <X11/Xlibint.h>
#include <X11/Xutil.h>
#include <X11/keysym.h>
#include <cairo-xlib.h>

#include <stdlib.h>
#include <string.h>

#define USUAL_DPI 96.0
#define USUAL_EVENTS                                                                                         \
  (ExposureMask | StructureNotifyMask | ButtonPressMask | ButtonReleaseMask | PointerMotionMask |            \
   LeaveWindowMask)

enum { ERROR_CODES = 256, TRUE_COLOUR_DEPTH = 24 };

struct Pane {
  Display* display;
  Window window;
  Window focus_before; ///< Who had the keyboard, while we do
  int revert_before;
  Atom close_message;
  DropTarget* drop_target; ///< May be NULL
  cairo_surface_t* screen;
  cairo_surface_t* image;
  int width;
  int height;
  bool is_viewable;
  bool is_closed;
  bool is_destroyed;
};

Pane* pane_new(void) {
  Pane* pane = calloc(1, sizeof(Pane));
  if (pane) {
    pane->display = XOpenDisplay(NULL);
  }
  if (pane && !pane->display) {
    free(pane);
    return NULL;
  }
  return pane;
}

/// cairo leaks its record of a shared image that the server may still be reading.
static void discard_image(Pane* pane) {
  XSync(pane->display, False);
  cairo_surface_destroy(pane->image);
  pane->image = NULL;
}

void pane_free(Pane* pane) {
  if (!pane) {
    return;
  }
  pane_want_keys(pane, false);
  drop_free(pane->drop_target);
  cairo_device_t* device =
      pane->screen ? cairo_device_reference(cairo_surface_get_device(pane->screen)) : NULL;
  discard_image(pane);
  cairo_surface_destroy(pane->screen);
  cairo_device_finish(device);
  cairo_device_destroy(device);
  if (pane->window && !pane->is_destroyed) {
    XDestroyWindow(pane->display, pane->window);
  }
  XCloseDisplay(pane->display);
  free(pane);
}

double pane_desktop_scale(const Pane* pane) {
  static const char key[] = "Xft.dpi:";
  const char* resources = XResourceManagerString(pane->display);
  const char* setting = resources ? strstr(resources, key) : NULL;
  const double dpi = setting ? (double)strtol(setting + strlen(key), NULL, 10) : 0.0;
  return dpi > USUAL_DPI ? dpi / USUAL_DPI : 1.0;
}

static Bool drop_error(Display* display, XErrorEvent* event, xError* wire) {
  (void)display;
  (void)event;
  (void)wire;
  return False;
}

// The host may destroy the parent at any moment, and the error from our next request would end the process.
// XSetErrorHandler is global and so belongs to the host; this hook is for our connection alone.
static void ignore_errors(Display* display) {
  for (int code = 1; code < ERROR_CODES; ++code) {
    XESetWireToError(display, code, drop_error);
  }
}

uintptr_t pane_open(Pane* pane, uintptr_t parent, const char* title, int width, int height) {
  Display* display = pane->display;
  const int screen = DefaultScreen(display);
  const Window root = RootWindow(display, screen);
  Visual* visual = DefaultVisual(display, screen);

  // cairo learns from an error whether it can share memory with the server, so it must come first.
  pane->screen = cairo_xlib_surface_create(display, root, visual, width, height);
  ignore_errors(display);

  // The parent may have another visual, so nothing is inherited from it.
  XSetWindowAttributes attributes = {
      .background_pixel =
          DefaultDepth(display, screen) == TRUE_COLOUR_DEPTH ? COLOUR_GROUND : BlackPixel(display, screen),
      .bit_gravity = NorthWestGravity,
      .event_mask = USUAL_EVENTS,
      .colormap = DefaultColormap(display, screen),
  };
  pane->window =
      XCreateWindow(display, parent ? parent : root, 0, 0, (unsigned)width, (unsigned)height, 0,
                    DefaultDepth(display, screen), InputOutput, visual,
                    CWBackPixel | CWBorderPixel | CWBitGravity | CWEventMask | CWColormap, &attributes);
  pane->width = width;
  pane->height = height;
  cairo_xlib_surface_set_drawable(pane->screen, pane->window, width, height);

  XStoreName(display, pane->window, title);
  pane->close_message = XInternAtom(display, "WM_DELETE_WINDOW", False);
  XSetWMProtocols(display, pane->window, &pane->close_message, 1);
  pane_show(pane, parent != 0);
  return pane->window;
}

void pane_accept_files(Pane* pane) {
  pane->drop_target = drop_new(pane->display, pane->window);
}

void pane_advise_size(Pane* pane, int least_width, int least_height, int width, int height) {
  XSizeHints hints = {.flags = PMinSize | PSize | PBaseSize,
                      .min_width = least_width,
                      .min_height = least_height,
                      .width = width,
                      .height = height,
                      .base_width = width,
                      .base_height = height};
  XSetWMNormalHints(pane->display, pane->window, &hints);
  XSync(pane->display, False); // The host reads them on its own connection.
}

void pane_resize(Pane* pane, int width, int height) {
  XResizeWindow(pane->display, pane->window, (unsigned)width, (unsigned)height);
  XSync(pane->display, False);
}

int pane_width(const Pane* pane) {
  return pane->width;
}

int pane_height(const Pane* pane) {
  return pane->height;
}

void pane_show(Pane* pane, bool shown) {
  if (shown) {
    pane->is_closed = false;
    XMapRaised(pane->display, pane->window);
  } else {
    XWithdrawWindow(pane->display, pane->window, DefaultScreen(pane->display));
  }
  XSync(pane->display, False);
}

bool pane_is_closed(const Pane* pane) {
  return pane->is_closed || pane->is_destroyed;
}

void pane_check_parents(Pane* pane) {
  XWindowAttributes attributes;
  pane->is_viewable =
      XGetWindowAttributes(pane->display, pane->window, &attributes) && attributes.map_state == IsViewable;
  if (pane->drop_target && pane->is_viewable) {
    drop_follow_top_level(pane->drop_target);
  }
}

bool pane_is_visible(const Pane* pane) {
  return pane->is_viewable && !pane_is_closed(pane);
}

void pane_want_keys(Pane* pane, bool wanted) {
  if (!wanted && pane->focus_before == None) {
    return;
  }
  Window focus = None;
  int revert = RevertToParent;
  XGetInputFocus(pane->display, &focus, &revert);
  XSelectInput(pane->display, pane->window, USUAL_EVENTS | (wanted ? KeyPressMask | FocusChangeMask : 0));
  if (wanted) {
    if (pane->focus_before == None) {
      pane->focus_before = focus == None ? PointerRoot : focus;
      pane->revert_before = revert;
    }
    XSetInputFocus(pane->display, pane->window, RevertToParent, CurrentTime);
  } else {
    if (focus == pane->window) {
      XSetInputFocus(pane->display, pane->focus_before, pane->revert_before, CurrentTime);
    }
    pane->focus_before = None;
  }
  XFlush(pane->display);
}

static bool read_button(const XButtonEvent* button, Event* event) {
  *event = (Event){.kind = button->type == ButtonPress ? EVENT_PRESS : EVENT_RELEASE,
                   .x = button->x,
                   .y = button->y,
                   .milliseconds = (uint32_t)button->time,
                   .is_fine = button->state & ShiftMask,
                   .is_secondary = button->button == Button3};
  if (button->type == ButtonPress && (button->button == Button4 || button->button == Button5)) {
    event->kind = EVENT_WHEEL;
    event->direction = button->button == Button4 ? 1 : -1;
    return true;
  }
  return button->button == Button1 || button->button == Button3;
}

static bool read_key(XKeyEvent* key, Event* event) {
  char text[8] = {0};
  KeySym symbol = NoSymbol;
  XLookupString(key, text, sizeof(text) - 1, &symbol, NULL);
  *event = (Event){.kind = EVENT_KEY, .key = text[0]};
  if (symbol == XK_Tab) {
    event->key = KEY_ENTER;
  } else if (symbol == XK_Delete) {
    event->key = KEY_BACKSPACE;
  }
  return (event->key >= ' ' && event->key <= '~') || event->key == KEY_ENTER || event->key == KEY_ESCAPE ||
         event->key == KEY_BACKSPACE;
}

static bool read_size(Pane* pane, const XConfigureEvent* configure) {
  if (configure->width == pane->width && configure->height == pane->height) {
    return false;
  }
  pane->width = configure->width;
  pane->height = configure->height;
  cairo_xlib_surface_set_size(pane->screen, pane->width, pane->height);
  discard_image(pane);
  return true;
}

static bool translate(Pane* pane, XEvent* from, Event* event) {
  switch (from->type) {
  case ButtonPress:
  case ButtonRelease:
    return read_button(&from->xbutton, event);
  case MotionNotify:
    *event =
        (Event){EVENT_MOVE, from->xmotion.x, from->xmotion.y, .is_fine = from->xmotion.state & ShiftMask};
    return true;
  case KeyPress:
    return read_key(&from->xkey, event);
  case LeaveNotify:
    *event = (Event){.kind = EVENT_LEAVE};
    return from->xcrossing.mode == NotifyNormal;
  case FocusOut:
    *event = (Event){.kind = EVENT_FOCUS_LOST};
    return from->xfocus.mode == NotifyNormal && from->xfocus.detail != NotifyPointer;
  case ConfigureNotify:
    *event = (Event){.kind = EVENT_RESIZE};
    return read_size(pane, &from->xconfigure);
  case Expose:
    pane->is_viewable = true;
    *event = (Event){.kind = EVENT_EXPOSE};
    return true;
  case MapNotify:
  case UnmapNotify:
    pane->is_viewable = from->type == MapNotify;
    return false;
  case DestroyNotify:
    pane->is_destroyed = true;
    return false;
  case ClientMessage:
    pane->is_closed |= (Atom)from->xclient.data.l[0] == pane->close_message;
    return false;
  default:
    return false;
  }
}

static bool translate_drop(Pane* pane, const XEvent* from, Event* event) {
  const DropNews news = pane->drop_target ? drop_handle(pane->drop_target, from) : DROP_NOTHING;
  if (news != DROP_NOTHING) {
    *event = (Event){news == DROP_DONE   ? EVENT_FILE_DROPPED
                     : news == DROP_LEFT ? EVENT_FILE_LEFT
                                         : EVENT_FILE_ARRIVED,
                     .uris = drop_uris(pane->drop_target)};
  }
  return news != DROP_NOTHING;
}

bool pane_next_event(Pane* pane, Event* event) {
  while (XPending(pane->display)) {
    XEvent from;
    XNextEvent(pane->display, &from);
    if (translate_drop(pane, &from, event) ||
        (from.xany.window == pane->window && translate(pane, &from, event))) {
      return true;
    }
  }
  return false;
}

cairo_surface_t* pane_image(Pane* pane) {
  if (!pane->image) { // A similar image lies in memory that the server shares, where it can.
    pane->image =
        cairo_surface_create_similar_image(pane->screen, CAIRO_FORMAT_RGB24, pane->width, pane->height);
  }
  return cairo_surface_status(pane->image) == CAIRO_STATUS_SUCCESS ? pane->image : NULL;
}

void pane_clip(cairo_t* cr, const cairo_region_t* region) {
  cairo_matrix_t matrix;
  cairo_get_matrix(cr, &matrix);
  cairo_identity_matrix(cr);
  for (int i = 0; i < cairo_region_num_rectangles(region); ++i) {
    cairo_rectangle_int_t part;
    cairo_region_get_rectangle(region, i, &part);
    cairo_rectangle(cr, part.x, part.y, part.width, part.height);
  }
  cairo_clip(cr);
  cairo_set_matrix(cr, &matrix);
}

void pane_present(Pane* pane, const cairo_region_t* region) {
  cairo_t* cr = cairo_create(pane->screen);
  pane_clip(cr, region);
  cairo_set_operator(cr, CAIRO_OPERATOR_SOURCE);
  cairo_set_source_surface(cr, pane->image, 0.0, 0.0);
  cairo_paint(cr);
  cairo_destroy(cr);
  cairo_surface_flush(pane->screen);
  XFlush(pane->display);
}
