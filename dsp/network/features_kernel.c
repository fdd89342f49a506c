#include "dsp/network/features_kernel.h"

#include "dsp/network/activations.h"

#include <math.h>

// The models were trained with these values, which tools/sound/features.py explains.
#define LEVEL_STEP 0.01f
#define LEVEL_CREST 8.0f
#define LEAST_POWER 1e-9f
#define SMOOTHING_STEP 0.35f
#define UNSEEN 1e3f

enum {
  FIRST_AUDIBLE_BAND = 2,
  SPAN = 24,
  SPANS = TWIDDLE_FEATURES_SPANS,
  PARTIAL_FRAMES = 2,
  OLD_AGE = 1000
};

static void follow_level(TwiddleFeatures* state, const float* powers, size_t count) {
  Vec sums = vec_set(0.0f);
  for (size_t b = 0; b < count; b += VEC_LANES) {
    sums += vec_select(vec_less(vec_lane_numbers() + (float)b, vec_set(FIRST_AUDIBLE_BAND)), vec_set(0.0f),
                       vec_load(powers + b));
  }
  const float now = sqrtf(vec_sum(sums) + TWIDDLE_SILENT_POWER);
  state->level += twiddle_features_step(state, LEVEL_STEP) * (now - state->level);
  state->level = state->level > now / LEVEL_CREST ? state->level : now / LEVEL_CREST;
}

static void measure(TwiddleFeatures* state, float* powers, size_t count, float* over_level,
                    float* over_floor) {
  for (size_t i = 0; state->age == 0 && i < SPANS * count; ++i) {
    state->minima[i / count][i % count] = UNSEEN;
  }
  state->age += state->age < OLD_AGE;
  follow_level(state, powers, count);
  const Vec level = vec_set(state->level * state->level);
  const Vec log_level = vec_log2(level);
  const Vec step = vec_set(twiddle_features_step(state, SMOOTHING_STEP));
  const bool begins_span = state->position % SPAN == 0 || state->age <= PARTIAL_FRAMES;
  for (size_t b = 0; b < count; b += VEC_LANES) {
    const Vec power = vec_fma(level, vec_set(LEAST_POWER), vec_load(powers + b));
    const Vec smooth = vec_approach(vec_load(state->smooth + b), power, step);
    Vec least = vec_min(vec_log2(smooth), begins_span ? vec_set(UNSEEN) : vec_load(state->span_minimum + b));
    vec_store(state->smooth + b, smooth);
    vec_store(state->span_minimum + b, least);
    UNROLLED for (size_t span = 0; span < SPANS; ++span) {
      least = vec_min(least, vec_load(state->minima[span] + b));
    }
    const Vec log = vec_log2(power);
    vec_store(powers + b, log);
    vec_store(over_level + b, 0.15f * (log - log_level) + 1.8f);
    vec_store(over_floor + b, 0.25f * vec_clamp(log - least, vec_set(-6.0f), vec_set(16.0f)) - 0.7f);
  }
  if ((state->position + 1) % SPAN == 0) {
    memcpy(state->minima[state->position / SPAN], state->span_minimum, count * sizeof(float));
  }
  state->position = (state->position + 1) % (SPAN * SPANS);
}

const TwiddleFeaturesKernel TWIDDLE_KERNEL(twiddle_features_kernel) = {measure};
