#include "dsp/effects/dynamics/cuts_kernel.h"

#include "dsp/simd/vec_math.h"

#define DB_PER_DOUBLING 3.0103f // Of power
#define SILENCE 1e-14f          // A power whose square is still a normal float
#define KNEE_DB 4.0f            // An excess comes in gradually over this width
#define LIMIT_KNEE 0.5f         // Likewise for the greatest cut, as a share of it
#define LEAST_CUT_DB 1e-4f

#define RESONANCE_MARGIN_DB 0.5f
#define SMOOTH_CONTRAST_DB 2.0f // Noise has no more than this between its peaks and its mean
#define NOTE_SHARE 0.8f         // Of any more contrast, this share is added to the margin

#define MASKING_HEADROOM_DB 8.0f // Unmask makes room until the sidechain is this far above the rest
#define ACTIVE_RANGE_DB 27.0f    // Bands this far below the sidechain's strongest do not count,
#define ACTIVE_SLOPE_DB 12.0f    // and those this much higher count in full
#define QUIETEST_SIDE 1e-7f      // Nor do those below -70 dB in an octave

VEC_INLINE Vec decibels(Vec power) {
  return vec_log2(power) * DB_PER_DOUBLING;
}

/// max(x, 0), with the corner rounded over `width`.
VEC_INLINE Vec soft_positive(Vec x, float width) {
  const Vec into = vec_clamp(x + 0.5f * width, vec_set(0.0f), vec_set(width));
  return vec_max(x, into * into * (0.5f / width));
}

static void link(size_t count, float share, TwiddleBandRow* left, TwiddleBandRow* right) {
  const float other = 0.5f * share;
  for (size_t b = 0; b < count; b += VEC_LANES) {
    const Vec l = vec_load(left->at + b);
    const Vec r = vec_load(right->at + b);
    vec_store(left->at + b, l * (1.0f - other) + r * other);
    vec_store(right->at + b, r * (1.0f - other) + l * other);
  }
}

static void average(size_t count, const TwiddleBandRow* pace, const TwiddleBandRow* power,
                    TwiddleBandLevel* level) {
  for (size_t b = 0; b < count; b += VEC_LANES) {
    const Vec kept = 1.0f - vec_load(pace->at + b);
    const Vec term = vec_load(pace->at + b) * (vec_load(power->at + b) + SILENCE);
    vec_store(level->mean.at + b, vec_fma(kept, vec_load(level->mean.at + b), term));
    vec_store(level->squares.at + b, vec_fma(kept * kept, vec_load(level->squares.at + b), term * term));
  }
}

static void describe(size_t count, const TwiddleBandRow* power, TwiddleBandShape* shape) {
  for (size_t b = 0; b < count; b += VEC_LANES) {
    const Vec value = vec_load(power->at + b);
    vec_store(shape->squared.at + b, value * value);
    vec_store(shape->decibels.at + b, decibels(value));
  }
}

static void find_resonance(size_t count, const TwiddleBandLevel* level, const TwiddleBandShape* around,
                           const TwiddleMargins* margins, TwiddleBandRow* excess) {
  for (size_t b = 0; b < count; b += VEC_LANES) {
    const Vec mean = vec_max(vec_load(level->mean.at + b), vec_set(SILENCE));
    const Vec peaks = 0.5f * decibels(vec_max(vec_load(around->squared.at + b), vec_set(SILENCE * SILENCE)));
    // Where the neighbours are peaks and gaps too, a peak is more likely a note than a fault.
    const Vec contrast = peaks - vec_load(around->decibels.at + b);
    const Vec allowance = vec_clamp((contrast - SMOOTH_CONTRAST_DB) * NOTE_SHARE, vec_set(0.0f),
                                    vec_load(margins->note.at + b));
    // 1 just after a hit, and one over the root of the number of frames in a steady sound.
    const Vec doubt = vec_sqrt(vec_load(level->squares.at + b)) * vec_reciprocal(mean);
    const Vec margin = vec_fma(doubt, vec_load(margins->chance.at + b), allowance + RESONANCE_MARGIN_DB);
    vec_store(excess->at + b, soft_positive(decibels(mean) - peaks - margin, KNEE_DB));
  }
}

static void find_masking(size_t count, const TwiddleBandRow* main, const TwiddleBandRow* side,
                         TwiddleBandRow* excess) {
  Vec strongest = vec_set(0.0f);
  for (size_t b = 0; b < count; b += VEC_LANES) {
    strongest = vec_max(strongest, vec_load(side->at + b));
  }
  const Vec inactive =
      vec_max(decibels(vec_set(vec_greatest(strongest))) - ACTIVE_RANGE_DB, decibels(vec_set(QUIETEST_SIDE)));
  for (size_t b = 0; b < count; b += VEC_LANES) {
    const Vec level = decibels(vec_load(side->at + b));
    const Vec active = vec_clamp((level - inactive) * (1.0f / ACTIVE_SLOPE_DB), vec_set(0.0f), vec_set(1.0f));
    const Vec contest = level - decibels(vec_load(main->at + b)) + MASKING_HEADROOM_DB;
    vec_store(excess->at + b,
              active * vec_min(soft_positive(contest, 2.0f * KNEE_DB), vec_set(2.0f * MASKING_HEADROOM_DB)));
  }
}

static void follow(size_t count, const TwiddleCutLaw* law, const TwiddleBandRow* excess,
                   TwiddleBandRow* cut) {
  const float knee = LIMIT_KNEE * law->max_cut + LEAST_CUT_DB;
  for (size_t b = 0; b < count; b += VEC_LANES) {
    const Vec wanted = vec_load(excess->at + b) * vec_load(law->slope.at + b);
    const Vec target = (wanted - soft_positive(wanted - law->max_cut, knee)) * vec_load(law->range.at + b);
    const Vec before = vec_load(cut->at + b);
    const Vec pace = vec_select(vec_greater(target, before), vec_set(law->attack), vec_set(law->release));
    const Vec moved = vec_fma(target - before, pace, before);
    vec_store(cut->at + b, vec_select(vec_less(moved, vec_set(LEAST_CUT_DB)), vec_set(0.0f), moved));
  }
}

static void find_gain(size_t count, const TwiddleBandRow* cut, float listen, TwiddleBandRow* gain) {
  for (size_t b = 0; b < count; b += VEC_LANES) {
    const Vec kept = vec_exp2(vec_load(cut->at + b) * (-0.5f / DB_PER_DOUBLING));
    vec_store(gain->at + b, kept * (1.0f - 2.0f * listen) + listen);
  }
}

const TwiddleCutsKernel TWIDDLE_KERNEL(twiddle_cuts_kernel) = {
    .link = link,
    .average = average,
    .describe = describe,
    .find_resonance = find_resonance,
    .find_masking = find_masking,
    .follow = follow,
    .find_gain = find_gain,
};
