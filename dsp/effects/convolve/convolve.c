#include "dsp/effects/convolve/convolve.h"

#include "dsp/simd/memory.h"
#include "dsp/stream/delay.h"
#include "dsp/stream/ramp.h"
#include "dsp/stream/sizes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CHANNELS = TWIDDLE_CONVOLVE_CHANNELS, BLOCK = TWIDDLE_CONVOLVE_BLOCK };

enum { MOST_LATENCY = 262144 };

static const double most_latency_seconds = 2.0;
static const double swap_seconds = 0.05;
static const double longest_hold_seconds = 0.5;
static const float lowest_level = 1e-6f; ///< Normalizing adds 120 dB at most

typedef struct {
  TwiddleResponse* response; ///< NULL passes the input
  TwiddleRamp gain;
} Player;

// A new response has not heard the past, so it is its input that fades in. The old one fades out at its
// output, when that fade has reached the new one's peak: the two halves meet even if the new sound comes
// late.
typedef struct {
  bool is_active;
  size_t elapsed;
  size_t hold;
  size_t length;
} Swap;

struct TwiddleConvolve {
  float delayed[CHANNELS][BLOCK];
  float leaving[CHANNELS][BLOCK];
  float silence[BLOCK];
  double rate;
  size_t channels;
  size_t fade_length;
  bool is_fresh;
  TwiddleConvolveSettings settings;
  size_t predelay;
  TwiddleDelay* delays[CHANNELS];
  Player current;
  Player previous; ///< Heard during a swap, and then kept until it is retired
  Swap swap;
};

TwiddleConvolve* twiddle_convolve_new(double rate, size_t channels) {
  TwiddleConvolve* const convolve = twiddle_alloc(1, sizeof *convolve);
  if (!convolve) {
    return NULL;
  }
  convolve->rate = rate;
  convolve->channels = channels;
  convolve->fade_length = twiddle_fade_length(rate);
  convolve->swap.length = (size_t)ceil(swap_seconds * rate);
  convolve->is_fresh = true;
  for (size_t c = 0; c < channels; ++c) {
    convolve->delays[c] =
        twiddle_delay_new((size_t)ceil(TWIDDLE_CONVOLVE_MAX_PREDELAY * rate), convolve->fade_length);
    if (!convolve->delays[c]) {
      twiddle_convolve_free(convolve);
      return NULL;
    }
  }
  return convolve;
}

void twiddle_convolve_free(TwiddleConvolve* convolve) {
  if (!convolve) {
    return;
  }
  for (size_t c = 0; c < CHANNELS; ++c) {
    twiddle_delay_free(convolve->delays[c]);
  }
  twiddle_response_free(convolve->current.response);
  twiddle_response_free(convolve->previous.response);
  free(convolve);
}

double twiddle_convolve_rate(const TwiddleConvolve* convolve) {
  return convolve->rate;
}

size_t twiddle_convolve_channels(const TwiddleConvolve* convolve) {
  return convolve->channels;
}

void twiddle_convolve_reset(TwiddleConvolve* convolve) {
  for (size_t c = 0; c < convolve->channels; ++c) {
    twiddle_delay_reset(convolve->delays[c]);
  }
  if (convolve->current.response) {
    twiddle_response_reset(convolve->current.response);
  }
  convolve->swap.is_active = false;
  convolve->is_fresh = true;
}

static float normalizing_divisor(const TwiddleConvolve* convolve) {
  const TwiddleResponse* const response = convolve->current.response;
  return response && convolve->settings.normalize
             ? fmaxf(twiddle_response_survey(response)->level, lowest_level)
             : 1.0f;
}

static void apply_settings(TwiddleConvolve* convolve, size_t fade_length) {
  Player* const player = &convolve->current;
  if (player->response) {
    twiddle_ramp_to(&player->gain,
                    powf(10.0f, convolve->settings.gain / 20.0f) / normalizing_divisor(convolve),
                    fade_length);
    twiddle_response_trim(player->response, convolve->settings.trim);
  }
}

void twiddle_convolve_set(TwiddleConvolve* convolve, const TwiddleConvolveSettings* settings) {
  convolve->settings = *settings;
  convolve->predelay = (size_t)lround(settings->predelay * convolve->rate);
  for (size_t c = 0; c < convolve->channels; ++c) {
    twiddle_delay_set(convolve->delays[c], convolve->predelay);
  }
  apply_settings(convolve, convolve->is_fresh ? 0 : convolve->fade_length);
}

static size_t trimmed(const TwiddleConvolve* convolve, const TwiddleSurvey* survey) {
  return convolve->settings.trim ? survey->onset : 0;
}

bool twiddle_convolve_install(TwiddleConvolve* convolve, TwiddleResponse* response) {
  Swap* const swap = &convolve->swap;
  if (swap->is_active || convolve->previous.response) {
    return false;
  }
  convolve->previous = convolve->current;
  convolve->current.response = response;
  apply_settings(convolve, 0);
  swap->is_active = !convolve->is_fresh && (response || convolve->previous.response);
  swap->elapsed = 0;
  swap->hold = 0;
  if (response) {
    const TwiddleSurvey* const survey = twiddle_response_survey(response);
    swap->hold = (size_t)fmin((double)(survey->peak - trimmed(convolve, survey)),
                              longest_hold_seconds * convolve->rate);
  }
  return true;
}

TwiddleResponse* twiddle_convolve_retire(TwiddleConvolve* convolve) {
  if (convolve->swap.is_active) {
    return NULL;
  }
  TwiddleResponse* const retired = convolve->previous.response;
  convolve->previous.response = NULL;
  return retired;
}

static void play(TwiddleConvolve* convolve, Player* player, const float* const* in, float* const* out,
                 size_t frames, bool fade_in) {
  const size_t channels = twiddle_min_size(convolve->channels, CHANNELS);
  for (size_t c = 0; c < channels; ++c) {
    const float* const source = player->response ? convolve->delayed[c] : in[c];
    memcpy(out[c], fade_in ? convolve->silence : source, frames * sizeof(float));
    if (fade_in) {
      twiddle_crossfade(out[c], source, frames, convolve->swap.elapsed, convolve->swap.length);
    }
  }
  if (player->response) {
    twiddle_response_run(player->response, out, frames);
    twiddle_convolve_scale(&player->gain, (const float* const*)out, out, channels, frames);
  }
}

static void add_previous(TwiddleConvolve* convolve, const float* const* in, float* const* out,
                         size_t frames) {
  Swap* const swap = &convolve->swap;
  float* const leaving[CHANNELS] = {convolve->leaving[0], convolve->leaving[1]};
  play(convolve, &convolve->previous, in, leaving, frames, false);
  const size_t held = swap->hold > swap->elapsed ? swap->hold - swap->elapsed : 0;
  for (size_t c = 0; c < twiddle_min_size(convolve->channels, CHANNELS); ++c) {
    if (held < frames) {
      twiddle_crossfade(leaving[c] + held, convolve->silence, frames - held,
                        swap->elapsed + held - swap->hold, swap->length);
    }
    for (size_t n = 0; n < frames; ++n) {
      out[c][n] += leaving[c][n];
    }
  }
  swap->elapsed += frames;
  swap->is_active = swap->elapsed < swap->hold + swap->length;
}

void twiddle_convolve_run(TwiddleConvolve* convolve, const float* const* in, float* const* out,
                          size_t frames) {
  convolve->is_fresh = false;
  for (size_t c = 0; c < convolve->channels; ++c) {
    twiddle_delay_run(convolve->delays[c], in[c], convolve->delayed[c], frames);
  }
  play(convolve, &convolve->current, in, out, frames, convolve->swap.is_active);
  if (convolve->swap.is_active) {
    add_previous(convolve, in, out, frames);
  }
}

size_t twiddle_convolve_latency(const TwiddleConvolve* convolve) {
  if (!convolve->current.response || !convolve->settings.align) {
    return 0;
  }
  const TwiddleSurvey* const survey = twiddle_response_survey(convolve->current.response);
  return twiddle_min_size(survey->peak - trimmed(convolve, survey), twiddle_convolve_max_latency(convolve));
}

size_t twiddle_convolve_max_latency(const TwiddleConvolve* convolve) {
  return twiddle_min_size((size_t)(most_latency_seconds * convolve->rate), MOST_LATENCY);
}

float twiddle_convolve_normalize_gain(const TwiddleConvolve* convolve) {
  return 20.0f * log10f(1.0f / normalizing_divisor(convolve));
}

double twiddle_convolve_tail(const TwiddleConvolve* convolve) {
  if (!convolve->current.response) {
    return 0.0;
  }
  const TwiddleSurvey* const survey = twiddle_response_survey(convolve->current.response);
  const size_t skipped = trimmed(convolve, survey) + twiddle_convolve_latency(convolve);
  return (double)(convolve->predelay + survey->length - 1 - skipped) / convolve->rate;
}

bool twiddle_convolve_gain_curve(const TwiddleConvolve* convolve, float* points) {
  const Player* const player = &convolve->current;
  if (player->response) {
    const float* const curve = twiddle_response_survey(player->response)->gain;
    const float gain = 20.0f * log10f(player->gain.target);
    for (size_t point = 0; point < TWIDDLE_CURVE_POINTS; ++point) {
      const float level = curve[point] + gain;
      points[point] = level > TWIDDLE_CURVE_FLOOR_DB ? level : TWIDDLE_CURVE_FLOOR_DB;
    }
  }
  return player->response;
}

bool twiddle_convolve_envelope(const TwiddleConvolve* convolve, float* points) {
  const TwiddleResponse* const response = convolve->current.response;
  if (response) {
    memcpy(points, twiddle_response_survey(response)->envelope, TWIDDLE_CURVE_POINTS * sizeof(float));
  }
  return response;
}
