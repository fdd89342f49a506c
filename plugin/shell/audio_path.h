// The audio around an effect: cleaned input, the delayed dry signal, mix, output gain and bypass.
// For the audio thread, once made.

#ifndef TWIDDLE_PLUGIN_AUDIO_PATH_H
#define TWIDDLE_PLUGIN_AUDIO_PATH_H

#include "dsp/simd/memory.h"
#include "dsp/stream/delay.h"
#include "dsp/stream/ramp.h"
#include "plugin/adapter.h"

enum { MAX_INPUTS = 2 * MAX_CHANNELS };

typedef struct {
  _Alignas(TWIDDLE_ALIGNMENT) float clean[MAX_INPUTS][ADAPTER_MAX_FRAMES];
  float dry[MAX_CHANNELS][ADAPTER_MAX_FRAMES];
  float wet[MAX_CHANNELS][ADAPTER_MAX_FRAMES]; ///< The mixed output, after audio_path_run()
  const float* in_ports[MAX_INPUTS];
  float* out_ports[MAX_CHANNELS];
  TwiddleDelay* delays[MAX_CHANNELS];
  TwiddleRamp wet_share;
  TwiddleRamp gain;
  size_t gain_control; ///< Or NO_CONTROL
  const Adapter* adapter;
  void* effect;
  size_t channels;
  size_t inputs;
  size_t fade_length;
  bool started;
} AudioPath;

/// Returns false if memory runs out.
bool audio_path_init(AudioPath* path, const PluginInfo* info, const Adapter* adapter, void* effect,
                     double rate);

void audio_path_destroy(AudioPath* path);

void audio_path_reset(AudioPath* path);

/// Follows `enabled`, `mix`, `output_gain` and `latency`.
TWIDDLE_REALTIME void audio_path_configure(AudioPath* path, const float* controls);

/// Takes at most ADAPTER_MAX_FRAMES from `offset` in the ports through the effect.
TWIDDLE_REALTIME void audio_path_run(AudioPath* path, size_t offset, size_t frames);

#endif
