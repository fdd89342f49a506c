#include "plugin/shell/audio_path.h"

#include <math.h>
#include <string.h>

#define PERCENT 100.0f

bool audio_path_init(AudioPath* path, const PluginInfo* info, const Adapter* adapter, void* effect,
                     double rate) {
  path->adapter = adapter;
  path->effect = effect;
  path->channels = info->channels;
  path->inputs = info->channels + info->side_channels;
  path->gain_control = catalog_control(info, "output_gain");
  path->fade_length = twiddle_fade_length(rate);
  for (size_t c = 0; c < path->channels; ++c) {
    path->delays[c] =
        twiddle_delay_new(adapter->max_latency ? adapter->max_latency(effect) : 0, path->fade_length);
    if (!path->delays[c]) {
      return false;
    }
  }
  return true;
}

void audio_path_destroy(AudioPath* path) {
  for (size_t c = 0; c < path->channels; ++c) {
    twiddle_delay_free(path->delays[c]);
  }
}

void audio_path_reset(AudioPath* path) {
  for (size_t c = 0; c < path->channels; ++c) {
    twiddle_delay_reset(path->delays[c]);
  }
  path->started = false;
}

void audio_path_configure(AudioPath* path, const float* controls) {
  const float share = controls[CONTROL_ENABLED] * controls[CONTROL_MIX] / PERCENT;
  const float decibels =
      path->gain_control == NO_CONTROL ? 0.0f : controls[CONTROL_ENABLED] * controls[path->gain_control];
  const size_t fade = path->started ? path->fade_length : 0;
  twiddle_ramp_to(&path->wet_share, share, fade);
  twiddle_ramp_to(&path->gain, powf(10.0f, decibels / 20.0f), fade);
  for (size_t c = 0; c < path->channels; ++c) {
    twiddle_delay_set(path->delays[c], (size_t)controls[CONTROL_LATENCY]);
  }
}

static void clean(const float* restrict in, float* restrict out, size_t frames) {
  for (size_t i = 0; i < frames; ++i) {
    out[i] = fabsf(in[i]) <= ADAPTER_MAX_SAMPLE ? in[i] : 0.0f; // NaN fails every comparison.
  }
}

/// Returns the ramp as it stands after the last frame. A share of 0 or 1 gives that signal exactly.
static TwiddleRamp mix(const float* restrict dry, float* restrict wet, size_t frames, TwiddleRamp ramp) {
  size_t i = 0;
  for (; i < frames && ramp.remaining; ++i) {
    const float share = twiddle_ramp_next(&ramp);
    wet[i] = share * wet[i] + (1.0f - share) * dry[i];
  }
  if (ramp.target != 1.0f) {
    for (; i < frames; ++i) {
      wet[i] = ramp.target * wet[i] + (1.0f - ramp.target) * dry[i];
    }
  }
  return ramp;
}

/// Returns the ramp as it stands after the last frame.
static TwiddleRamp amplify(float* samples, size_t frames, TwiddleRamp ramp) {
  size_t i = 0;
  for (; i < frames && ramp.remaining; ++i) {
    samples[i] *= twiddle_ramp_next(&ramp);
  }
  if (ramp.target != 1.0f) {
    for (; i < frames; ++i) {
      samples[i] *= ramp.target;
    }
  }
  return ramp;
}

void audio_path_run(AudioPath* path, size_t offset, size_t frames) {
  path->started = true;
  // Every input is copied before any output is written, as all ports may share one buffer.
  for (size_t c = 0; c < path->inputs; ++c) {
    if (path->in_ports[c]) {
      clean(path->in_ports[c] + offset, path->clean[c], frames);
    } else {
      memset(path->clean[c], 0, frames * sizeof(float));
    }
  }
  const float* const in[MAX_INPUTS] = {path->clean[0], path->clean[1], path->clean[2], path->clean[3]};
  float* const out[MAX_CHANNELS] = {path->wet[0], path->wet[1]};
  path->adapter->process(path->effect, in, out, frames);

  const TwiddleRamp share = path->wet_share;
  const TwiddleRamp gain = path->gain;
  for (size_t c = 0; c < path->channels; ++c) {
    twiddle_delay_run(path->delays[c], path->clean[c], path->dry[c], frames);
    path->wet_share = mix(path->dry[c], path->wet[c], frames, share);
    path->gain = amplify(path->wet[c], frames, gain);
    if (path->out_ports[c]) {
      memcpy(path->out_ports[c] + offset, path->wet[c], frames * sizeof(float));
    }
  }
}
