#include "dsp/effects/eq/correction/correction.h"

#include "dsp/effects/eq/correction/cascade_kernel.h"
#include "dsp/simd/memory.h"

#include <twiddle/convolver.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  TwiddleCascadeStage* stages;
  size_t stage_count;
  TwiddleConvolver* graphic; ///< NULL without curves
} Channel;

struct TwiddleCorrection {
  const TwiddleCascadeKernel* kernel;
  Channel channels[TWIDDLE_CORRECTION_CHANNELS];
  double error;
  float curve[TWIDDLE_CURVE_POINTS];
};

// Spare places pass their input on. The first place also takes the preamp.
static bool init_cascade(Channel* channel, const TwiddleFilterChain* chain, size_t lanes) {
  const size_t count = chain->biquad_count ? (chain->biquad_count + lanes - 1) / lanes : 1;
  channel->stages = twiddle_alloc(count, sizeof(TwiddleCascadeStage));
  if (!channel->stages) {
    return false;
  }
  channel->stage_count = count;
  for (size_t n = 0; n < count * lanes; ++n) {
    const TwiddleBiquad biquad = n < chain->biquad_count ? chain->biquads[n] : (TwiddleBiquad){.b0 = 1.0};
    const double gain = n ? 1.0 : pow(10.0, chain->preamp / 20.0);
    TwiddleCascadeStage* const stage = &channel->stages[n % count];
    const size_t lane = n / count;
    stage->b0[lane] = gain * biquad.b0;
    stage->c1[lane] = gain * (biquad.b1 - biquad.b0 * biquad.a1);
    stage->c2[lane] = gain * (biquad.b2 - biquad.b0 * biquad.a2);
    stage->a1[lane] = biquad.a1;
    stage->a2[lane] = biquad.a2;
  }
  return true;
}

static bool init_graphic(TwiddleCorrection* correction, size_t c, const TwiddleFilterChain* chain,
                         double rate) {
  TwiddleGraphicFilter filter;
  if (!twiddle_graphic_design(&filter, chain->curves, chain->curve_count, rate)) {
    return false;
  }
  correction->channels[c].graphic =
      twiddle_convolver_new((const float* const[]){filter.taps}, filter.length, 1, 1);
  free(filter.taps);
  correction->error = fmax(correction->error, filter.error);
  if (!c) {
    memcpy(correction->curve, filter.curve, sizeof filter.curve);
  }
  return correction->channels[c].graphic;
}

static void add_to_curve(float* curve, const TwiddleFilterChain* chain, double rate) {
  for (size_t point = 0; point < TWIDDLE_CURVE_POINTS; ++point) {
    const double frequency = fmin(twiddle_curve_frequency((double)point) / rate, 0.5);
    double gain = curve[point] + chain->preamp;
    for (size_t n = 0; n < chain->biquad_count; ++n) {
      gain += twiddle_biquad_decibels(&chain->biquads[n], frequency);
    }
    curve[point] = (float)fmax(gain, TWIDDLE_CURVE_FLOOR_DB);
  }
}

TwiddleCorrection* twiddle_correction_new(const TwiddleFilterChain* chains, size_t channels, double rate) {
  TwiddleCorrection* const correction = twiddle_alloc(1, sizeof *correction);
  if (!correction) {
    return NULL;
  }
  correction->kernel = TWIDDLE_PICK_KERNEL(twiddle_cascade_kernel, twiddle_isa_choose());
  for (size_t c = 0; c < channels; ++c) {
    if (!init_cascade(&correction->channels[c], &chains[c], correction->kernel->lanes) ||
        (chains[c].curve_count && !init_graphic(correction, c, &chains[c], rate))) {
      twiddle_correction_free(correction);
      return NULL;
    }
  }
  add_to_curve(correction->curve, &chains[0], rate);
  return correction;
}

void twiddle_correction_free(TwiddleCorrection* correction) {
  for (size_t c = 0; correction && c < TWIDDLE_CORRECTION_CHANNELS; ++c) {
    free(correction->channels[c].stages);
    twiddle_convolver_free(correction->channels[c].graphic);
  }
  free(correction);
}

double twiddle_correction_error(const TwiddleCorrection* correction) {
  return correction->error;
}

const float* twiddle_correction_curve(const TwiddleCorrection* correction) {
  return correction->curve;
}

void twiddle_correction_reset(TwiddleCorrection* correction) {
  for (size_t c = 0; c < TWIDDLE_CORRECTION_CHANNELS; ++c) {
    const Channel* const channel = &correction->channels[c];
    for (size_t n = 0; n < channel->stage_count; ++n) {
      memset(channel->stages[n].w1, 0, sizeof(TwiddleCascadeLanes));
      memset(channel->stages[n].w2, 0, sizeof(TwiddleCascadeLanes));
    }
    if (channel->graphic) {
      twiddle_convolver_reset(channel->graphic);
    }
  }
}

void twiddle_correction_run(TwiddleCorrection* correction, size_t channel, float* samples, size_t frames) {
  const Channel* const own = &correction->channels[channel];
  correction->kernel->run(own->stages, own->stage_count, samples, frames);
  if (own->graphic) {
    twiddle_convolver_run(own->graphic, (const float* const[]){samples}, &samples, frames);
  }
}
