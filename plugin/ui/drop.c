#include "plugin/ui/drop.h"

#include <X11/Xatom.h>

#include <stdlib.h>

enum {
  XDND_VERSION = 5,
  HAS_TYPE_LIST = 1, ///< In XdndEnter
  ACCEPTS = 1,       ///< In XdndStatus and XdndFinished
  WANTS_POSITIONS = 2,
  COORDINATE_BITS = 16,
  MOST_WORDS = 16384, ///< Of a property. Only the first file of a list counts.
};

enum {
  AWARE,
  PROXY,
  ENTER,
  POSITION,
  STATUS,
  LEAVE,
  DROP,
  FINISHED,
  SELECTION,
  TYPE_LIST,
  COPY,
  URI_LIST,
  WM_STATE,
  ATOMS
};

struct DropTarget {
  Display* display;
  Window window;
  Window top_level; ///< That we are the proxy of, or None
  Atom atoms[ATOMS];
  XClientMessageEvent enter; ///< Of the drag under way
  bool offers_files;
  bool is_ours;      ///< The drag was last seen over our window, with files
  bool is_passed_on; ///< The host has had its XdndEnter
  bool awaits_uris;
  unsigned char* uris;
};

/// For XFree(); NULL if it is missing. Xlib puts a NUL after it.
static void* read_property(const DropTarget* target, Window window, Atom name, int format,
                           unsigned long* count) {
  Atom type = None;
  int found_format = 0;
  unsigned long rest = 0;
  unsigned char* data = NULL;
  const int status = XGetWindowProperty(target->display, window, name, 0, MOST_WORDS, False, AnyPropertyType,
                                        &type, &found_format, count, &rest, &data);
  if (status == Success && found_format == format) {
    return data;
  }
  XFree(data);
  *count = 0;
  return NULL;
}

/// The first word of a property, or 0.
static unsigned long read_word(const DropTarget* target, Window window, int name) {
  unsigned long count = 0;
  unsigned long* words = read_property(target, window, target->atoms[name], 32, &count);
  const unsigned long word = count ? *words : 0;
  XFree(words);
  return word;
}

static void write_word(const DropTarget* target, Window window, int name, Atom type, unsigned long word) {
  XChangeProperty(target->display, window, target->atoms[name], type, 32, PropModeReplace,
                  (const unsigned char*)&word, 1);
}

DropTarget* drop_new(Display* display, Window window) {
  char* names[ATOMS] = {"XdndAware",      "XdndProxy",     "XdndEnter",    "XdndPosition",  "XdndStatus",
                        "XdndLeave",      "XdndDrop",      "XdndFinished", "XdndSelection", "XdndTypeList",
                        "XdndActionCopy", "text/uri-list", "WM_STATE"};
  DropTarget* target = calloc(1, sizeof(DropTarget));
  if (target) {
    target->display = display;
    target->window = window;
    XInternAtoms(display, names, ATOMS, False, target->atoms);
    write_word(target, window, AWARE, XA_ATOM, XDND_VERSION);
    write_word(target, window, PROXY, XA_WINDOW, window); // By this a source knows that a proxy is alive.
  }
  return target;
}

static void release_top_level(DropTarget* target) {
  if (target->top_level && read_word(target, target->top_level, PROXY) == target->window) {
    XDeleteProperty(target->display, target->top_level, target->atoms[PROXY]);
  }
  target->top_level = None;
}

void drop_free(DropTarget* target) {
  if (target) {
    release_top_level(target);
    XFree(target->uris);
    free(target);
  }
}

/// The window that a window manager looks after or, with none, the child of the root.
static Window find_top_level(const DropTarget* target) {
  Window window = target->window;
  while (!read_word(target, window, WM_STATE)) {
    Window root = None;
    Window parent = None;
    Window* children = NULL;
    unsigned count = 0;
    if (!XQueryTree(target->display, window, &root, &parent, &children, &count)) {
      return target->window;
    }
    XFree(children);
    if (parent == root) {
      break;
    }
    window = parent;
  }
  return window;
}

void drop_follow_top_level(DropTarget* target) {
  const Window top_level = find_top_level(target);
  if (top_level == target->top_level) {
    return;
  }
  release_top_level(target);
  const Window proxy = read_word(target, top_level, PROXY);
  if (!proxy || read_word(target, proxy, PROXY) != proxy) { // Another's live proxy stays.
    target->top_level = top_level;
    write_word(target, top_level, PROXY, XA_WINDOW, target->window);
  }
}

static bool offers_files(const DropTarget* target, const XClientMessageEvent* enter) {
  unsigned long count = 0;
  Atom* listed = enter->data.l[1] & HAS_TYPE_LIST
                     ? read_property(target, (Window)enter->data.l[0], target->atoms[TYPE_LIST], 32, &count)
                     : NULL;
  bool found = false;
  for (unsigned long i = 0; i < (listed ? count : 3); ++i) {
    found |= (listed ? listed[i] : (Atom)enter->data.l[2 + i]) == target->atoms[URI_LIST];
  }
  XFree(listed);
  return found;
}

static bool lies_inside(const DropTarget* target, long position) {
  XWindowAttributes own;
  Window child = None;
  int x = 0;
  int y = 0;
  return XGetWindowAttributes(target->display, target->window, &own) && own.map_state == IsViewable &&
         XTranslateCoordinates(target->display, own.root, target->window,
                               (short)(position >> COORDINATE_BITS), (short)position, &x, &y, &child) &&
         x >= 0 && y >= 0 && x < own.width && y < own.height;
}

static void send(const DropTarget* target, Window to, XClientMessageEvent message) {
  message.window = to;
  XSendEvent(target->display, to, False, NoEventMask, &(XEvent){.xclient = message});
  XFlush(target->display);
}

/// XdndStatus and XdndFinished name the window that the source addressed, and have the action in other
/// places.
static void answer(const DropTarget* target, int type, bool accepts) {
  XClientMessageEvent message = {.type = ClientMessage, .message_type = target->atoms[type], .format = 32};
  message.data.l[0] = (long)target->enter.window;
  message.data.l[1] = (accepts ? ACCEPTS : 0) | (type == STATUS ? WANTS_POSITIONS : 0);
  message.data.l[type == STATUS ? 4 : 2] = accepts ? (long)target->atoms[COPY] : None;
  send(target, (Window)target->enter.data.l[0], message);
}

static void pass_on(DropTarget* target, bool wanted) {
  if (wanted != target->is_passed_on) {
    XClientMessageEvent message = target->enter;
    message.message_type = target->atoms[wanted ? ENTER : LEAVE];
    send(target, target->top_level, message);
    target->is_passed_on = wanted;
  }
}

static DropNews follow_pointer(DropTarget* target, const XClientMessageEvent* position) {
  target->is_ours = target->offers_files && lies_inside(target, position->data.l[2]);
  pass_on(target, !target->is_ours && target->top_level && read_word(target, target->top_level, AWARE));
  if (target->is_passed_on) {
    send(target, target->top_level, *position);
  } else {
    answer(target, STATUS, target->is_ours);
  }
  return target->is_ours ? DROP_ARRIVED : DROP_LEFT;
}

static DropNews end_drag(DropTarget* target, const XClientMessageEvent* message) {
  const bool is_drop = message->message_type == target->atoms[DROP];
  target->awaits_uris = is_drop && target->is_ours;
  if (target->awaits_uris) {
    XConvertSelection(target->display, target->atoms[SELECTION], target->atoms[URI_LIST],
                      target->atoms[SELECTION], target->window, (Time)message->data.l[2]);
  } else if (target->is_passed_on) {
    send(target, target->top_level, *message);
  } else if (is_drop) {
    answer(target, FINISHED, false);
  }
  target->is_ours = target->is_passed_on = false;
  return DROP_LEFT;
}

static DropNews take_uris(DropTarget* target, Atom property) {
  unsigned long size = 0;
  XFree(target->uris);
  target->uris = property == None ? NULL : read_property(target, target->window, property, 8, &size);
  target->awaits_uris = false;
  XDeleteProperty(target->display, target->window, target->atoms[SELECTION]);
  answer(target, FINISHED, target->uris != NULL);
  return DROP_DONE;
}

DropNews drop_handle(DropTarget* target, const XEvent* event) {
  if (event->type == SelectionNotify && target->awaits_uris) {
    return take_uris(target, event->xselection.property);
  }
  const XClientMessageEvent* message = &event->xclient;
  const Atom type = event->type == ClientMessage ? message->message_type : None;
  if (type == target->atoms[ENTER]) {
    target->enter = *message;
    target->offers_files = offers_files(target, message);
    target->is_ours = target->is_passed_on = false;
  } else if (type == target->atoms[POSITION]) {
    return follow_pointer(target, message);
  } else if (type == target->atoms[LEAVE] || type == target->atoms[DROP]) {
    return end_drag(target, message);
  }
  return DROP_NOTHING;
}

const char* drop_uris(const DropTarget* target) {
  return target->uris ? (const char*)target->uris : "";
}
