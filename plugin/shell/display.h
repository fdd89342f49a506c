// Makes an instance's readings and curves, the latter only while a window or the inline display is looking.

#ifndef TWIDDLE_PLUGIN_DISPLAY_H
#define TWIDDLE_PLUGIN_DISPLAY_H

#include "plugin/shell/audio_path.h"
#include "plugin/shell/inline_display_extension.h"

typedef struct Display Display;

/// `inline_host` may be NULL. Returns NULL if memory runs out.
Display* display_new(const AudioPath* path, double rate, const InlineDisplayHost* inline_host);

void display_free(Display* display);

/// Forgets the audio, but not who is looking.
TWIDDLE_REALTIME void display_reset(Display* display);

/// A window has asked for curves, or for none.
TWIDDLE_REALTIME void display_watch(Display* display, bool watching);

/// Takes the frames that the audio path has just made.
TWIDDLE_REALTIME void display_listen(Display* display, size_t frames);

/// Ends a run() of that many frames, and makes new curves when they are due.
TWIDDLE_REALTIME void display_advance(Display* display, size_t frames);

TWIDDLE_REALTIME void display_clear_peaks(Display* display);

/// If a window is waiting for readings, fills in `kinds` and the peaks, counts them as sent and returns true.
TWIDDLE_REALTIME bool display_take_readings(Display* display, ReadingsMessage* readings);

/// Likewise: the points of a curve, or NULL.
TWIDDLE_REALTIME const float* display_take_curve(Display* display, CurveKind kind);

/// For one other thread at a time: draws the newest curves. The image lasts until the next call.
InlineImage* display_render(Display* display, uint32_t width, uint32_t max_height);

#endif
