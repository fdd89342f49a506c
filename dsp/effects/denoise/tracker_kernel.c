// The model was trained with the numbers in this file, which tools/sound/floor_model.py has too.

#include "dsp/effects/denoise/tracker_kernel.h"

#include "dsp/network/activations.h"

#define QUICK_STEP 0.3f
#define SLOW_STEP 0.02f
#define SWING_STEP 0.08f
#define WIDEST_SWING 8.0f
#define WIDEST_RATIO 24.0f
#define STEEPEST_RISE 6.0f
#define LOUD_POWER 2.47e-3f // -30 dBFS, as the sine window gives it
#define LEAST_STEP 0.003f   // A smaller step is none, so that hours of music wear nothing away.

enum {
  BANDS = TWIDDLE_NOISE_BANDS,
  FINE = TWIDDLE_BANDS,
  MEMORY = TWIDDLE_TRACKER_MEMORY,
  HEAD = TWIDDLE_TRACKER_HEAD
};

/// The rows that a band's layer takes and gives
enum {
  OVER_LEVEL,
  OVER_FLOOR,
  PEAKINESS,
  FLUTTER,
  NOVELTY,
  SWING,
  EXCESS,
  BELOW,
  ABOVE,
  SEEDED,
  KEPT,
  CONTEXT = KEPT + MEMORY,
  LOUDNESS = CONTEXT + TWIDDLE_TRACKER_CONTEXT
};
enum { PACE, TRUST, ALONE, GATES, CANDIDATES = GATES + MEMORY };

typedef float Row[BANDS];

/// Adds up `count` values for each fine band into as many rows, as sums or as means.
static void gather(const float (*fine)[FINE], size_t count, bool averages, Row* rows) {
  UNROLLED for (size_t i = 0; i < count; ++i) {
    _Pragma("GCC unroll 32") for (size_t b = 0; b < BANDS; ++b) {
      float sum = 0.0f;
      for (size_t j = twiddle_noise_band_edges[b]; j < twiddle_noise_band_edges[b + 1]; ++j) {
        sum += fine[i][j];
      }
      rows[i][b] =
          averages ? sum / (float)(twiddle_noise_band_edges[b + 1] - twiddle_noise_band_edges[b]) : sum;
    }
  }
}

/// Each value's neighbours; at the ends, the value itself.
static void neighbours(const float* values, size_t count, float* below, float* above) {
  memcpy(below + 1, values, (count - 1) * sizeof(float));
  memcpy(above, values + 1, (count - 1) * sizeof(float));
  below[0] = values[0];
  above[count - 1] = values[count - 1];
}

VEC_INLINE Vec distance(Vec a, Vec b) {
  return vec_min(vec_abs(a - b), vec_set(WIDEST_SWING));
}

/// Noise is flat, flutters by a known amount, and stays as it was. Notes and words do not.
static void measure_texture(const TwiddleTrackerModel* model, TwiddleTrackerState* state, const float* powers,
                            const float* logs, Row* rows) {
  _Alignas(64) float fine[SWING + 1 - PEAKINESS][FINE];
  _Alignas(64) float below[FINE];
  _Alignas(64) float above[FINE];
  for (size_t b = 0; b < BANDS; ++b) {
    for (size_t j = twiddle_noise_band_edges[b]; j < twiddle_noise_band_edges[b + 1]; ++j) {
      below[j] = logs[b];
    }
  }
  const TwiddleFeatures* clock = &state->features;
  for (size_t j = 0; j < FINE; j += VEC_LANES) {
    const Vec density = vec_load(powers + j) * vec_load(model->narrowness + j);
    const Vec now = vec_log2(density + 1e-4f * vec_exp2(vec_load(below + j)));
    const Vec before = clock->age == 1 ? now : vec_load(state->quick + j);
    const Vec quick = vec_approach(before, now, vec_set(twiddle_features_step(clock, QUICK_STEP)));
    const Vec slow =
        vec_approach(vec_load(state->slow + j), quick, vec_set(twiddle_features_step(clock, SLOW_STEP)));
    vec_store(state->quick + j, quick);
    vec_store(state->slow + j, slow);
    vec_store(fine[FLUTTER - PEAKINESS] + j, 0.6f * distance(now, before) - 0.8f);
    vec_store(fine[NOVELTY - PEAKINESS] + j, 0.5f * distance(quick, slow) - 0.5f);
    vec_store(fine[SWING - PEAKINESS] + j, now - before);
  }
  neighbours(state->quick, FINE, below, above);
  for (size_t j = 0; j < FINE; j += VEC_LANES) {
    vec_store(fine[0] + j,
              distance(vec_load(state->quick + j), 0.5f * (vec_load(below + j) + vec_load(above + j))) -
                  0.7f);
  }
  gather((const float(*)[FINE])fine, SWING + 1 - PEAKINESS, true, rows + PEAKINESS);
  for (size_t b = 0; b < BANDS; b += VEC_LANES) {
    const Vec swing =
        vec_approach(vec_load(state->swing + b), distance(vec_load(rows[SWING] + b), vec_set(0.0f)),
                     vec_set(twiddle_features_step(clock, SWING_STEP)));
    vec_store(state->swing + b, swing);
    vec_store(rows[SWING] + b, swing - 0.8f);
  }
}

static void measure_loudness(const float* powers, float* row) {
  Vec sums = vec_set(0.0f);
  for (size_t b = 0; b < BANDS; b += VEC_LANES) {
    sums += vec_load(powers + b);
  }
  const Vec loudness =
      0.4f * vec_clamp(vec_log2(vec_set(vec_sum(sums) / LOUD_POWER)), vec_set(0.0f), vec_set(8.0f));
  for (size_t b = 0; b < BANDS; b += VEC_LANES) {
    vec_store(row + b, loudness);
  }
}

static void compare_with_noise(TwiddleTrackerState* state, const float* logs, float* ratios, Row* rows) {
  for (size_t b = 0; state->features.age == 1 && b < BANDS; ++b) {
    state->log_noise[b] = state->seeded[b] > 0.0f ? state->log_noise[b] : logs[b];
    for (size_t i = 0; i < MEMORY; ++i) {
      state->memory[i][b] = state->seeded[b];
    }
  }
  for (size_t b = 0; b < BANDS; b += VEC_LANES) {
    const Vec ratio = vec_clamp(vec_load(logs + b) - vec_load(state->log_noise + b), vec_set(-WIDEST_RATIO),
                                vec_set(WIDEST_RATIO));
    vec_store(ratios + b, ratio);
    vec_store(rows[EXCESS] + b, ratio / vec_sqrt(4.0f + 0.2f * ratio * ratio));
  }
  neighbours(rows[EXCESS], BANDS, rows[BELOW], rows[ABOVE]);
  memcpy(rows[SEEDED], state->seeded, sizeof(Row));
  memcpy(rows[KEPT], state->memory, sizeof(state->memory));
}

static void decide(const TwiddleTrackerModel* model, TwiddleTrackerState* state, Row* rows, Row* decisions) {
  const TwiddleLayersKernel* layers = &TWIDDLE_KERNEL(twiddle_layers_kernel);
  _Alignas(64) float x[TWIDDLE_TRACKER_TRUNK];
  _Alignas(64) float context[TWIDDLE_DENSE_BLOCK + TWIDDLE_TRACKER_CONTEXT * BANDS];
  _Alignas(64) Row head[HEAD];
  memcpy(head[0], rows[EXCESS], sizeof(Row));
  memcpy(head[1], rows[KEPT], sizeof(Row));
  layers->dense(&model->clues, (const float*)rows, x);
  layers->dense(&model->feedback, (const float*)head, context);
  for (size_t i = 0; i < TWIDDLE_TRACKER_TRUNK; i += VEC_LANES) {
    vec_store(x + i, vec_relu(vec_load(x + i) + vec_load(context + i)));
  }
  layers->gru(&model->gru, x, state->hidden);
  layers->dense(&model->context, state->hidden, context);
  memcpy(rows[CONTEXT], context + HEAD, TWIDDLE_TRACKER_CONTEXT * sizeof(Row));
  layers->pointwise(&model->band_input, (const float*)rows, (float*)head);
  for (size_t i = 0; i < HEAD; ++i) {
    for (size_t b = 0; b < BANDS; b += VEC_LANES) {
      vec_store(head[i] + b, vec_relu(vec_load(head[i] + b) + context[i]));
    }
  }
  layers->pointwise(&model->band_output, (const float*)head, (float*)decisions);
}

static void run(const TwiddleTrackerModel* model, TwiddleTrackerState* state, const float* powers,
                TwiddleNoiseBands* bands) {
  _Alignas(64) Row logs;
  _Alignas(64) Row rows[TWIDDLE_TRACKER_BAND_INPUTS];
  _Alignas(64) Row decisions[TWIDDLE_TRACKER_BAND_OUTPUTS];
  gather((const float(*)[FINE])powers, 1, false, &logs);
  memcpy(bands->power, logs, sizeof(logs));
  measure_loudness(bands->power, rows[LOUDNESS]);
  TWIDDLE_KERNEL(twiddle_features_kernel)
      .measure(&state->features, logs, BANDS, rows[OVER_LEVEL], rows[OVER_FLOOR]);
  measure_texture(model, state, powers, logs, rows);
  compare_with_noise(state, logs, bands->excess, rows);
  decide(model, state, rows, decisions);

  for (size_t b = 0; b < BANDS; b += VEC_LANES) {
    for (size_t i = 0; i < MEMORY; ++i) {
      vec_store(state->memory[i] + b, vec_approach(vec_load(state->memory[i] + b),
                                                   vec_tanh(vec_load(decisions[CANDIDATES + i] + b)),
                                                   vec_sigmoid(vec_load(decisions[GATES + i] + b))));
    }
    const Vec ratio = vec_min(vec_load(bands->excess + b), vec_set(STEEPEST_RISE));
    const Vec pace =
        vec_relu(vec_sigmoid(2.0f * vec_load(decisions[PACE] + b) - 0.7f * vec_relu(ratio)) - LEAST_STEP);
    const Vec log_noise =
        vec_load(state->log_noise + b) + vec_log2(vec_approach(vec_set(1.0f), vec_exp2(ratio), pace));
    vec_store(state->log_noise + b, log_noise);
    vec_store(bands->level + b, vec_exp2(log_noise));
    vec_store(bands->trust + b,
              vec_sigmoid(2.0f * vec_load(decisions[TRUST] + b) + 3.0f * vec_load(state->memory[0] + b)));
    vec_store(bands->alone + b, vec_sigmoid(2.0f * vec_load(decisions[ALONE] + b)));
  }
}

const TwiddleTrackerKernel TWIDDLE_KERNEL(twiddle_tracker_kernel) = {run};
