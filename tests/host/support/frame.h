// A host for the window, on a private X server: it embeds the window, plays the user, and notes what the
// window tells it. What goes wrong here fails the running Check test.

#ifndef TWIDDLE_TESTS_FRAME_H
#define TWIDDLE_TESTS_FRAME_H

#include "tests/host/support/fixture.h"
#include "tests/host/support/process.h"
#include "tests/host/support/scratch.h"
#include "tests/support/random.h"
#include "tests/support/runner.h"

#include <X11/Xlib.h>
#include <lv2/ui/ui.h>

enum { FRAME_RATE = 48000, FRAME_BLOCK = 1200, FRAME_MAX_PORTS = 80 };

typedef struct {
  int x;
  int y;
} Point;

typedef struct {
  HostInstance* instance; ///< Gets the window's values and messages
  Display* display;
  Window parent;
  Window window;
  LV2UI_Handle handle;
  int width; ///< That the window asked for
  int height;
  Time clock;
  int last_written;             ///< A port, or -1
  int touches[FRAME_MAX_PORTS]; ///< Grabs less releases
  bool wrote_untouched;
  bool is_watching; ///< The window's last message did not stop the curves
  int file_requests;
  Text asked_path; ///< In the window's last patch:Set
  float loudness;  ///< The RMS of what frame_play() plays
  Random random;
  LV2UI_Touch touch;
  LV2UI_Resize resize;
  LV2UI_Request_Value request;
} Frame;

/// For an unchecked fixture. Sets DISPLAY.
void x_server_start(void);
void x_server_stop(void);

Frame* frame_open(const char* plugin, float scale);

/// Returns the plugin, for host_instance_free().
HostInstance* frame_close(Frame* frame);

/// Lets the window handle all that has been sent, and draw.
void frame_idle(Frame* frame);

/// Plays a block of noise through the plugin.
void frame_run_plugin(Frame* frame);

/// Passes on what the plugin said in that block, but as in jalv not its latency. Returns how many messages
/// that was.
size_t frame_deliver(Frame* frame);

/// Does both for a tenth of a second, and lets the window draw. Returns how many messages it got.
size_t frame_play(Frame* frame);

/// Plays for some tenths of a second, faster than the window renews its wish for curves.
void frame_play_for(Frame* frame, int tenths);

/// Changes a control as the host.
void frame_set(Frame* frame, const char* symbol, float value);

/// `type` is ButtonPress, ButtonRelease or MotionNotify.
void frame_send(Frame* frame, int type, Point at, unsigned button, unsigned modifiers);
void frame_click(Frame* frame, Point at, unsigned button);
void frame_drag(Frame* frame, Point from, Point to, unsigned modifiers);
void frame_type(Frame* frame, const char* keys);

/// Finds the middle of what answers the wheel with that control, in the lower or the upper half.
Point frame_find(Frame* frame, const char* symbol, bool in_graph);

/// A hash of the window's pixels.
unsigned long frame_picture(Frame* frame);
unsigned long frame_part(Frame* frame, Point corner, Point size);

/// How many pixels of a part have that colour, as 0xRRGGBB.
size_t frame_count(Frame* frame, Point corner, Point size, uint32_t colour);

/// The name of a plugin, for frame_open(). The index goes round.
const char* frame_plugin_at(size_t index);

#endif
