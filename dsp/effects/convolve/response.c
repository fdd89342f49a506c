// The taps before the onset have a convolver of their own, and the rest are played through a delay. So the
// response is exact while it is whole, and trimming it needs no new transforms.

#include "dsp/effects/convolve/response.h"

#include "dsp/simd/memory.h"
#include "dsp/stream/delay.h"
#include "dsp/stream/sizes.h"

#include <twiddle/convolver.h>

#include <stdlib.h>

enum { CHANNELS = TWIDDLE_CONVOLVE_CHANNELS };

struct TwiddleResponse {
  float lead_audio[CHANNELS][TWIDDLE_CONVOLVE_BLOCK];
  size_t channels;
  size_t fade_length;
  bool is_fresh;
  TwiddleConvolver* body;
  TwiddleDelay* delays[CHANNELS]; ///< NULL if the onset is at the start
  TwiddleConvolver* lead;         ///< NULL if all before the onset is zero
  TwiddleRamp lead_gain;
  TwiddleSurvey survey;
};

static bool has_lead(const TwiddleTaps* taps, size_t onset) {
  for (size_t p = 0; p < taps->channels * taps->channels; ++p) {
    for (size_t n = 0; taps->paths[p] && n < onset; ++n) {
      if (taps->paths[p][n] != 0.0f) {
        return true;
      }
    }
  }
  return false;
}

static bool init(TwiddleResponse* response, const TwiddleTaps* taps) {
  const size_t channels = taps->channels;
  response->channels = channels;
  response->fade_length = twiddle_fade_length(taps->rate);
  if (!twiddle_survey(&response->survey, taps)) {
    return false;
  }
  const size_t onset = response->survey.onset;
  const float* body[CHANNELS * CHANNELS] = {NULL};
  for (size_t p = 0; p < channels * channels; ++p) {
    body[p] = taps->paths[p] ? taps->paths[p] + onset : NULL;
  }
  response->body = twiddle_convolver_new(body, taps->length - onset, channels, channels);
  bool ok = response->body;
  for (size_t c = 0; ok && onset && c < channels; ++c) {
    response->delays[c] = twiddle_delay_new(onset, response->fade_length);
    ok = response->delays[c];
  }
  if (ok && has_lead(taps, onset)) {
    response->lead = twiddle_convolver_new(taps->paths, onset, channels, channels);
    ok = response->lead;
  }
  return ok;
}

TwiddleResponse* twiddle_response_new(const TwiddleTaps* taps) {
  TwiddleResponse* const response = twiddle_alloc(1, sizeof *response);
  if (!response || !init(response, taps)) {
    twiddle_response_free(response);
    return NULL;
  }
  response->is_fresh = true;
  twiddle_response_trim(response, false);
  return response;
}

void twiddle_response_free(TwiddleResponse* response) {
  if (!response) {
    return;
  }
  twiddle_convolver_free(response->body);
  twiddle_convolver_free(response->lead);
  for (size_t c = 0; c < CHANNELS; ++c) {
    twiddle_delay_free(response->delays[c]);
  }
  free(response);
}

const TwiddleSurvey* twiddle_response_survey(const TwiddleResponse* response) {
  return &response->survey;
}

void twiddle_response_reset(TwiddleResponse* response) {
  twiddle_convolver_reset(response->body);
  if (response->lead) {
    twiddle_convolver_reset(response->lead);
  }
  for (size_t c = 0; c < CHANNELS && response->delays[c]; ++c) {
    twiddle_delay_reset(response->delays[c]);
  }
  response->is_fresh = true;
}

void twiddle_response_trim(TwiddleResponse* response, bool trim) {
  twiddle_ramp_to(&response->lead_gain, trim ? 0.0f : 1.0f, response->is_fresh ? 0 : response->fade_length);
  for (size_t c = 0; c < CHANNELS && response->delays[c]; ++c) {
    twiddle_delay_set(response->delays[c], trim ? 0 : response->survey.onset);
  }
}

void twiddle_convolve_scale(TwiddleRamp* gain, const float* const* in, float* const* out, size_t channels,
                            size_t frames) {
  size_t moved = 0;
  for (; moved < frames && gain->remaining; ++moved) {
    const float value = twiddle_ramp_next(gain);
    for (size_t c = 0; c < channels; ++c) {
      out[c][moved] = in[c][moved] * value;
    }
  }
  const float value = gain->target;
  for (size_t c = 0; c < channels; ++c) {
    if (value == 1.0f && in[c] == out[c]) {
      continue;
    }
    for (size_t n = moved; n < frames; ++n) {
      out[c][n] = in[c][n] * value;
    }
  }
}

void twiddle_response_run(TwiddleResponse* response, float* const* audio, size_t frames) {
  float* const lead[CHANNELS] = {response->lead_audio[0], response->lead_audio[1]};
  const size_t channels = twiddle_min_size(response->channels, CHANNELS);
  response->is_fresh = false;
  if (response->lead) {
    twiddle_convolve_scale(&response->lead_gain, (const float* const*)audio, lead, channels, frames);
    twiddle_convolver_run(response->lead, (const float* const*)lead, lead, frames);
  }
  for (size_t c = 0; c < CHANNELS && response->delays[c]; ++c) {
    twiddle_delay_run(response->delays[c], audio[c], audio[c], frames);
  }
  twiddle_convolver_run(response->body, (const float* const*)audio, audio, frames);
  for (size_t c = 0; response->lead && c < channels; ++c) {
    for (size_t n = 0; n < frames; ++n) {
      audio[c][n] += lead[c][n];
    }
  }
}
