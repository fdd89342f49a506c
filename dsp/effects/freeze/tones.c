// A tone at bin f, even a decaying one, gives X[k] = weight / (x - x^3), where x = k - f. So
//
//     (k + 2) X[k + 1] - (k - 1) X[k] = f (X[k + 1] - X[k]),
//
// which is linear in f. The same step once more gives f^2, and with it an equation that is linear in the
// sum and the product of two tones' frequencies. Each knot is fitted with the others taken away, in turns.

#include "dsp/effects/freeze/tones.h"

#include "dsp/stream/window_terms.h"

#include <math.h>

#define OFF_BIN 1e-7 // Keeps a tone off the very middle of a bin, where its shape has a pole

// Misfits are shares of the power in a knot's bins.
#define SETTLED_MISFIT 1e-6  // Below this, a knot is not fitted again
#define ONE_TONE_MISFIT 1e-4 // Below this, no second tone is looked for
#define PAIR_ADVANTAGE 30.0  // A second tone must make the misfit so many times smaller
#define GREATEST_MISFIT 1e-3

// Beyond these, a pair is more likely a glide or an attack. In bins.
#define LEAST_DISTANCE 0.6
#define FASTEST_DECAY 0.25

enum {
  CHANNELS = TWIDDLE_SOUND_CHANNELS,
  REACH = TWIDDLE_TONES_REACH,
  TOUCHING = 3, ///< Peaks this near share a knot
  FLANK = 3,    ///< Bins on each side of the peaks that are fitted
  ROUNDS = 4,
};

typedef double complex Bin[CHANNELS];

/// The bins from `first` to `last`, of all the `bins`.
typedef struct {
  Bin* bins;
  int first;
  int last;
} Span;

static double norm(double complex z) {
  return creal(z) * creal(z) + cimag(z) * cimag(z);
}

static double complex divide(double complex a, double complex b) {
  return a * conj(b) * (1.0 / norm(b));
}

static double complex shape(const TwiddleTone* tone, int k) {
  const double complex x = k - tone->bin;
  return divide(1.0, x - x * x * x);
}

/// The normal equations for a u + b v = y.
typedef struct {
  double uu;
  double vv;
  double complex uv;
  double complex uy;
  double complex vy;
} Sums;

static inline void add_equation(Sums* sums, double complex u, double complex v, double complex y) {
  sums->uu += norm(u);
  sums->vv += norm(v);
  sums->uv += conj(u) * v;
  sums->uy += conj(u) * y;
  sums->vy += conj(v) * y;
}

/// With `count` 1, b is 0. Equations that decide nothing give NaN, which fails every later test.
static void solve(const Sums* sums, size_t count, double complex* a, double complex* b) {
  *b = count == 1
           ? 0.0
           : (sums->uu * sums->vy - conj(sums->uv) * sums->uy) / (sums->uu * sums->vv - norm(sums->uv));
  *a = (sums->uy - sums->uv * *b) / sums->uu;
}

static void find_frequencies(Span span, TwiddleKnot* knot) {
  Sums sums = {0};
  for (int k = span.first; k + (int)knot->count <= span.last; ++k) {
    const double x = k - knot->low; // Small numbers keep the sums well conditioned
    for (size_t c = 0; c < CHANNELS; ++c) {
      const double complex plain = span.bins[k + 1][c] - span.bins[k][c];
      const double complex tuned = (x - 1.0) * plain + 3.0 * span.bins[k + 1][c];
      if (knot->count == 1) {
        add_equation(&sums, plain, 0.0, tuned);
      } else {
        const double complex next_plain = span.bins[k + 2][c] - span.bins[k + 1][c];
        const double complex next_tuned = x * next_plain + 3.0 * span.bins[k + 2][c];
        add_equation(&sums, next_tuned - tuned, plain - next_plain,
                     (x + 3.0) * next_tuned - (x - 1.0) * tuned);
      }
    }
  }
  double complex sum = 0.0;
  double complex product = 0.0;
  solve(&sums, knot->count, &sum, &product);
  const double complex gap = knot->count == 1 ? sum : csqrt(sum * sum - 4.0 * product);
  knot->tones[0].bin = knot->low + OFF_BIN + 0.5 * (sum + gap);
  knot->tones[1].bin = knot->low + OFF_BIN + 0.5 * (sum - gap);
}

/// Returns the misfit.
static double find_weights(Span span, TwiddleKnot* knot) {
  Sums sums[CHANNELS] = {0};
  double power = 0.0;
  for (int k = span.first; k <= span.last; ++k) {
    const double complex u = shape(&knot->tones[0], k);
    const double complex v = knot->count == 1 ? 0.0 : shape(&knot->tones[1], k);
    for (size_t c = 0; c < CHANNELS; ++c) {
      add_equation(&sums[c], u, v, span.bins[k][c]);
      power += norm(span.bins[k][c]);
    }
  }
  double explained = 0.0;
  for (size_t c = 0; c < CHANNELS; ++c) {
    double complex* a = &knot->tones[0].weight[c];
    double complex* b = &knot->tones[1].weight[c];
    solve(&sums[c], knot->count, a, b);
    explained += creal(conj(*a) * sums[c].uy + conj(*b) * sums[c].vy);
  }
  return 1.0 - explained / power;
}

static bool is_plausible(Span span, const TwiddleKnot* knot) {
  bool ok = knot->count == 1 || creal(knot->tones[0].bin - knot->tones[1].bin) > LEAST_DISTANCE;
  for (size_t t = 0; t < knot->count; ++t) {
    const double complex bin = knot->tones[t].bin;
    ok = ok && creal(bin) > fmax(span.first, 1.0) && creal(bin) < span.last &&
         fabs(cimag(bin)) < FASTEST_DECAY;
  }
  return ok;
}

/// Returns the misfit. If no such tones are plausible, that is 1 and the knot has none.
static double fit(Span span, TwiddleKnot* knot, size_t count) {
  knot->count = count;
  find_frequencies(span, knot);
  const double misfit = is_plausible(span, knot) ? find_weights(span, knot) : 1.0;
  knot->count = misfit < 1.0 ? count : 0;
  return misfit < 1.0 ? misfit : 1.0;
}

static double fit_best(Span span, TwiddleKnot* knot) {
  if (knot->low != knot->high) {
    return fit(span, knot, 2);
  }
  const double misfit = fit(span, knot, 1);
  if (misfit < ONE_TONE_MISFIT || span.last - span.first < 2 * FLANK) {
    return misfit;
  }
  TwiddleKnot pair = *knot;
  const double pair_misfit = fit(span, &pair, 2);
  if (pair_misfit * PAIR_ADVANTAGE > misfit) {
    return misfit;
  }
  *knot = pair;
  return pair_misfit;
}

static void add_knot(Bin* bins, const TwiddleKnot* knot, double sign) {
  for (size_t t = 0; t < knot->count; ++t) {
    for (int k = knot->low - REACH; k <= knot->high + REACH; ++k) {
      const double complex height = sign * shape(&knot->tones[t], k);
      for (size_t c = 0; c < CHANNELS; ++c) {
        bins[k][c] += height * knot->tones[t].weight[c];
      }
    }
  }
}

void twiddle_tones_add_peak(TwiddleTones* tones, size_t peak) {
  TwiddleKnot* last = tones->count ? &tones->knots[tones->count - 1] : NULL;
  if (last && last->low == last->high && (int)peak - last->low <= TOUCHING) {
    last->high = (int)peak;
  } else if (tones->count < TWIDDLE_TONES_KNOTS) {
    tones->knots[tones->count++] = (TwiddleKnot){.low = (int)peak, .high = (int)peak};
  }
}

void twiddle_tones_begin(TwiddleTones* tones, const TwiddleBins* bins) {
  Bin* rest = tones->rest + REACH;
  for (int k = -REACH; k < TWIDDLE_TONES_BINS + REACH; ++k) {
    for (size_t c = 0; c < CHANNELS; ++c) {
      rest[k][c] = k < 0 ? bins[c].re[-k] - I * bins[c].im[-k] : bins[c].re[k] + I * bins[c].im[k];
    }
  }
  tones->turns = 0;
}

bool twiddle_tones_resolve(TwiddleTones* tones, size_t fits) {
  Bin* rest = tones->rest + REACH;
  for (; fits && tones->turns < ROUNDS * tones->count; ++tones->turns) {
    const size_t round = tones->turns / tones->count;
    TwiddleKnot* knot = &tones->knots[tones->turns % tones->count];
    if (round < 2 || knot->misfit > SETTLED_MISFIT) {
      // At first the neighbours are still there, so the fit keeps away from them.
      const int flank = round ? FLANK : 1;
      add_knot(rest, knot, 1.0);
      knot->misfit = fit_best((Span){rest, knot->low - flank, knot->high + flank}, knot);
      add_knot(rest, knot, -1.0);
      --fits;
    }
    if (round == ROUNDS - 1 && knot->misfit > GREATEST_MISFIT) {
      knot->count = 0;
    }
  }
  return tones->turns == ROUNDS * tones->count;
}

double complex twiddle_tone_amplitude(const TwiddleTone* tone, size_t channel) {
  return divide(-TWIDDLE_PI * tone->weight[channel], csin(TWIDDLE_PI * tone->bin));
}
