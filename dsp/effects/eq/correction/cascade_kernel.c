#include "dsp/effects/eq/correction/cascade_kernel.h"

#include "dsp/simd/vec.h"

#if VEC_LANES >= 8
#  define LANES 4
#else
#  define LANES 2
#endif

/// Samples in one step, and from lane to lane. With two, one's long chain of sums hides behind the other's.
enum { STRIDE = 2, LAG = STRIDE * (LANES - 1) };

typedef double Wide __attribute__((vector_size(LANES * sizeof(double)), may_alias));
typedef int64_t Mask __attribute__((vector_size(LANES * sizeof(double))));

VEC_INLINE Wide load(const double* from) {
  return *(const Wide*)from;
}

VEC_INLINE Wide shift_in(double first, Wide rest) {
#if LANES == 4
  return (Wide){first, rest[0], rest[1], rest[2]};
#else
  return (Wide){first, rest[0]};
#endif
}

VEC_INLINE Wide choose(Mask mask, Wide yes, Wide no) {
  return (Wide)((mask & (Mask)yes) | (~mask & (Mask)no));
}

// Which lanes have a sample to work on while the first lane is at `time`.
VEC_INLINE Mask busy_lanes(size_t time, size_t frames) {
  static const alignas(Wide) double lags[] = {0, STRIDE, 2 * STRIDE, 3 * STRIDE};
  const Wide own = (double)time - load(lags);
  return (Mask)(own >= 0.0) & (Mask)(own < (double)frames);
}

// At the edges of a block, some lanes have not begun or have ended, and must keep their state.
VEC_INLINE void step(TwiddleCascadeStage* stages, size_t count, Wide* signal, float* samples, size_t time,
                     size_t frames, bool is_edge) {
  Mask busy[STRIDE];
  UNROLLED for (size_t n = 0; n < STRIDE; ++n) {
    signal[n] = shift_in(!is_edge || time + n < frames ? samples[time + n] : 0.0, signal[n]);
    busy[n] = busy_lanes(time + n, frames);
  }
  for (TwiddleCascadeStage* stage = stages; stage < stages + count; ++stage) {
    Wide w1 = load(stage->w1);
    Wide w2 = load(stage->w2);
    UNROLLED for (size_t n = 0; n < STRIDE; ++n) {
      const Wide w = signal[n] - load(stage->a2) * w2 - load(stage->a1) * w1;
      signal[n] = load(stage->b0) * signal[n] + (load(stage->c1) * w1 + load(stage->c2) * w2);
      w2 = is_edge ? choose(busy[n], w1, w2) : w1;
      w1 = is_edge ? choose(busy[n], w, w1) : w;
    }
    *(Wide*)stage->w1 = w1;
    *(Wide*)stage->w2 = w2;
  }
  UNROLLED for (size_t n = 0; n < STRIDE; ++n) {
    if (!is_edge || (time + n >= LAG && time + n - LAG < frames)) {
      samples[time + n - LAG] = (float)signal[n][LANES - 1];
    }
  }
}

static void run(TwiddleCascadeStage* stages, size_t count, float* samples, size_t frames) {
  Wide signal[STRIDE] = {{0.0}, {0.0}};
  for (size_t time = 0; time < frames + LAG; time += STRIDE) {
    if (time < LAG || time + STRIDE > frames) {
      step(stages, count, signal, samples, time, frames, true);
    } else {
      step(stages, count, signal, samples, time, frames, false);
    }
  }
}

const TwiddleCascadeKernel TWIDDLE_KERNEL(twiddle_cascade_kernel) = {.lanes = LANES, .run = run};
