#include "dsp/effects/voice/voice.h"

#include "dsp/effects/voice/model_kernel.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/bank.h"
#include "dsp/stream/curve.h"
#include "dsp/stream/offset.h"
#include "dsp/stream/ramp.h"
#include "dsp/stream/sizes.h"

#include <math.h>
#include <stdlib.h>

/// Frames come more often than the model steps, so several memories take turns, each hearing every 16 ms.
enum { USUAL_TURNS = 2, LIVE_TURNS = 3, USUAL_OVERLAP = 4, LIVE_OVERLAP = 2 };

struct TwiddleVoiceFilter {
  TwiddleVoiceModel model;
  const TwiddleVoiceKernel* kernel;
  TwiddleVoiceSettings settings;
  TwiddleBank* bank; ///< The usual lane, and that of `live`
  double rate;
};

typedef struct {
  TwiddleVoiceMemory memories[LIVE_TURNS];
  float gains[TWIDDLE_BANDS]; ///< With the floor
  TwiddleOffset offset;
  const TwiddleVoiceFilter* filter;
  double bin_width;
  bool is_live;
  size_t turns;
  size_t turn;
  size_t fade_frames;
  TwiddleRamp reduction;
  TwiddleRamp listen;
  float speech;
} Lane;

static void* create(void* effect, const TwiddleFrame* layout) {
  const TwiddleVoiceFilter* filter = effect;
  Lane* lane = twiddle_alloc(1, sizeof(Lane));
  if (lane) {
    lane->filter = filter;
    lane->bin_width = filter->rate / (double)layout->size;
    lane->is_live = layout->latency == LIVE_OVERLAP * layout->hop;
    lane->turns = lane->is_live ? LIVE_TURNS : USUAL_TURNS;
    lane->fade_frames = twiddle_fade_length(filter->rate) / layout->hop + 1;
    twiddle_offset_init(&lane->offset, layout, filter->rate);
  }
  return lane;
}

static void follow_settings(Lane* lane, size_t fade_frames) {
  twiddle_ramp_to(&lane->reduction, lane->filter->settings.reduction, fade_frames);
  twiddle_ramp_to(&lane->listen, lane->filter->settings.listen ? 1.0f : 0.0f, fade_frames);
}

static void start(void* state, const void* previous_state) {
  Lane* lane = state;
  const Lane* previous = previous_state;
  for (size_t turn = 0; turn < lane->turns; ++turn) {
    lane->memories[turn] = previous ? previous->memories[0] : (TwiddleVoiceMemory){0};
  }
  for (size_t b = 0; b < TWIDDLE_BANDS; ++b) {
    lane->gains[b] = 1.0f;
  }
  lane->turn = 0;
  lane->speech = 0.0f;
  twiddle_offset_start(&lane->offset, previous ? &previous->offset : NULL);
  follow_settings(lane, 0);
}

static float heard(float gain, float listen) {
  return gain + listen * (1.0f - 2.0f * gain);
}

static void process(void* state, const TwiddleFrame* frame) {
  Lane* lane = state;
  _Alignas(64) float bands[TWIDDLE_BANDS] = {0.0f};
  float power = 0.0f;
  twiddle_offset_remove(&lane->offset, frame);
  for (size_t c = 0; c < frame->channels; ++c) {
    power = twiddle_bands_add(frame, c, bands);
  }
  const TwiddleVoiceFilter* filter = lane->filter;
  lane->speech = power > TWIDDLE_SILENT_POWER
                     ? filter->kernel->run(&filter->model, &lane->memories[lane->turn], lane->is_live, bands)
                     : 0.0f;
  lane->turn = (lane->turn + 1) % lane->turns;

  follow_settings(lane, lane->fade_frames);
  const float floor = powf(10.0f, -twiddle_ramp_next(&lane->reduction) / 20.0f);
  const float listen = twiddle_ramp_next(&lane->listen);
  for (size_t b = 0; b < TWIDDLE_BANDS; ++b) {
    lane->gains[b] = floor + (1.0f - floor) * bands[b];
    bands[b] = heard(lane->gains[b], listen);
  }
  twiddle_bands_apply(frame, bands);
  twiddle_offset_restore(&lane->offset, frame, heard(floor, listen));
}

TwiddleVoiceFilter* twiddle_voice_filter_new(double rate, size_t channels) {
  static const TwiddleLaneOps ops = {create, free, start, process};
  TwiddleVoiceFilter* filter = twiddle_alloc(1, sizeof(TwiddleVoiceFilter));
  if (!filter) {
    return NULL;
  }
  const size_t step = (size_t)(TWIDDLE_VOICE_STEP_SECONDS * rate + 1e-6);
  const size_t hop = step / USUAL_TURNS;
  const size_t live_hop = step / LIVE_TURNS;
  const size_t size = twiddle_bands_frame_size(USUAL_OVERLAP * hop);
  const TwiddleStftConfig shapes[] = {
      {size, channels, hop, USUAL_OVERLAP * hop, 0, TWIDDLE_WINDOW_SINE},
      {size, channels, live_hop, LIVE_OVERLAP * live_hop, 0, TWIDDLE_WINDOW_SINE},
  };
  const TwiddleIsa isa = twiddle_isa_choose();
  filter->kernel = TWIDDLE_PICK_KERNEL(twiddle_voice_kernel, isa);
  filter->rate = rate;
  filter->bank =
      twiddle_voice_model_read(&filter->model) ? twiddle_bank_new(shapes, 2, rate, &ops, filter) : NULL;
  if (!filter->bank) {
    free(filter);
    return NULL;
  }
  return filter;
}

void twiddle_voice_filter_free(TwiddleVoiceFilter* filter) {
  if (filter) {
    twiddle_bank_free(filter->bank);
    free(filter);
  }
}

void twiddle_voice_filter_reset(TwiddleVoiceFilter* filter) {
  twiddle_bank_reset(filter->bank);
}

void twiddle_voice_filter_configure(TwiddleVoiceFilter* filter, const TwiddleVoiceSettings* settings) {
  filter->settings = *settings;
  twiddle_bank_select(filter->bank, settings->live);
}

void twiddle_voice_filter_run(TwiddleVoiceFilter* filter, const float* const* in, float* const* out,
                              size_t frames) {
  twiddle_bank_run(filter->bank, in, out, frames);
}

size_t twiddle_voice_filter_latency(const TwiddleVoiceFilter* filter) {
  return twiddle_bank_latency(filter->bank);
}

size_t twiddle_voice_filter_max_latency(const TwiddleVoiceFilter* filter) {
  return twiddle_bank_max_latency(filter->bank);
}

float twiddle_voice_filter_speech(const TwiddleVoiceFilter* filter) {
  const Lane* lane = twiddle_bank_heard(filter->bank);
  return lane ? lane->speech : 0.0f;
}

bool twiddle_voice_filter_gain_curve(const TwiddleVoiceFilter* filter, float* curve) {
  const Lane* lane = twiddle_bank_heard(filter->bank);
  if (lane) {
    float bins[TWIDDLE_BANDS_BINS];
    twiddle_bands_spread(lane->gains, bins);
    const size_t count = twiddle_min_size((size_t)(filter->rate / 2 / lane->bin_width), TWIDDLE_BANDS_BINS);
    twiddle_curve_from_gains(bins, count, 2 * (double)(count - 1) * lane->bin_width, curve);
  }
  return lane != NULL;
}
