// Messages between a plugin and its window, as atoms on the `control` and `notify` ports.
// Files travel as patch:Set and patch:Get of the plugin's path parameter.

#ifndef TWIDDLE_PLUGIN_PROTOCOL_H
#define TWIDDLE_PLUGIN_PROTOCOL_H

#include "dsp/stream/curve.h"
#include "plugin/catalog.h"

#define WINDOW_URI "urn:twiddle:window"

/// An atom:String in the plugin's patch:Set: why the last file was refused, or what is worth knowing of it.
#define KEY_REMARK "urn:twiddle:display#remark"

// To the plugin, as objects with no properties.

/// Send readings and curves for the next WATCH_SECONDS of audio. An open window repeats it. The time is so
/// short that a window which stalls or dies leaves no more than a host's queue can hold.
#define MESSAGE_WATCH "urn:twiddle:display#Watch"
#define WATCH_SECONDS 0.75
#define WATCH_REPEAT_SECONDS 0.2

#define MESSAGE_UNWATCH "urn:twiddle:display#Unwatch"

/// Forget the highest peaks, which puts out the clip lights.
#define MESSAGE_CLEAR_PEAKS "urn:twiddle:display#ClearPeaks"

// From the plugin, CURVES_PER_SECOND times: the readings, and then each curve that it has.
//
// These are atoms of their own types, not objects, so that the body can begin with the count of bytes after
// that word. jalv before 1.6.8 queues an event in two writes. If its reader comes between them, it takes the
// atom's header and first word for the head of the next event, with that word as the size. The count makes
// it skip just this message; any other value would leave it out of step, and the window dead, for good.

#define MESSAGE_READINGS "urn:twiddle:display#Readings" ///< The body is a ReadingsMessage
#define MESSAGE_CURVE "urn:twiddle:display#Curve"       ///< The body is a CurveMessage
#define MESSAGE_REST(type) ((uint32_t)(sizeof(type) - sizeof(uint32_t)))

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

typedef enum { METER_INPUT, METER_OUTPUT, METER_SIDES } MeterSide;

typedef struct {
  uint32_t rest;                          ///< MESSAGE_REST
  uint32_t kinds;                         ///< A bit for each CurveKind that the plugin has now
  float rate;                             ///< The sample rate
  float latency;                          ///< In frames, as jalv never tells a window of that port
  float peaks[METER_SIDES][MAX_CHANNELS]; ///< Amplitudes, since the last readings
  float highest[METER_SIDES];             ///< Since activate() or MESSAGE_CLEAR_PEAKS
} ReadingsMessage;

typedef struct {
  uint32_t rest;                      ///< MESSAGE_REST
  uint32_t kind;                      ///< A CurveKind
  float points[TWIDDLE_CURVE_POINTS]; ///< dB
} CurveMessage;

#endif
