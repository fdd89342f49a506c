// Messages between a plugin and its window, as atom objects on the `control` and `notify` ports.
// Files travel as patch:Set and patch:Get of the plugin's path parameter.

#ifndef TWIDDLE_PLUGIN_PROTOCOL_H
#define TWIDDLE_PLUGIN_PROTOCOL_H

#include "dsp/stream/curve.h"

#define WINDOW_URI "urn:twiddle:window"

/// To the plugin, with no properties: send curves for the next WATCH_SECONDS of audio. An open window
/// repeats it, so that one which dies without a word costs nothing for long.
#define MESSAGE_WATCH "urn:twiddle:display#Watch"
#define WATCH_SECONDS 2.0
#define WATCH_REPEAT_SECONDS 0.25

/// To the plugin, with no properties: stop sending curves.
#define MESSAGE_UNWATCH "urn:twiddle:display#Unwatch"

/// From the plugin, CURVES_PER_SECOND times for each kind that it has, in the order of CurveKind. Besides
/// these keys it has lv2:latency, an atom:Float in frames, as some hosts never tell a window of that port.
#define MESSAGE_CURVE "urn:twiddle:display#Curve"
#define CURVE_KEY_KIND "urn:twiddle:display#kind"     ///< atom:Int, a CurveKind
#define CURVE_KEY_POINTS "urn:twiddle:display#points" ///< atom:Vector of TWIDDLE_CURVE_POINTS floats, in dB
#define CURVE_KEY_RATE "urn:twiddle:display#rate"     ///< atom:Float, the sample rate

enum { CURVES_PER_SECOND = 30 };

typedef enum {
  CURVE_INPUT,  ///< The input's level, delayed to line up with the output
  CURVE_OUTPUT, ///< The output's level
  CURVE_GAIN,   ///< What the effect does to each frequency
  CURVE_LEVEL,  ///< A level that the effect holds or follows: noise floor, sidechain, held sound, peaks

  /// Over time, not frequency: the peaks of an impulse response from its start to its end, the highest at 0.
  CURVE_ENVELOPE,

  CURVE_KINDS
} CurveKind;

#endif
