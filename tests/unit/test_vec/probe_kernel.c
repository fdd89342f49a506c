#include "tests/unit/test_vec/probe_kernel.h"

#include "dsp/simd/vec_math.h"

static Vec evaluate(Probe probe, Vec a, Vec b) {
  const Vec one = vec_set(1);
  const Vec zero = vec_set(0);
  switch (probe) {
  case PROBE_FMA:
    return vec_fma(a, b, one);
  case PROBE_FMS:
    return vec_fms(a, b, one);
  case PROBE_FNMA:
    return vec_fnma(a, b, one);
  case PROBE_MIN:
    return vec_min(a, b);
  case PROBE_MAX:
    return vec_max(a, b);
  case PROBE_LESS:
    return vec_select(vec_less(a, b), one, zero);
  case PROBE_LESS_EQUAL:
    return vec_select(vec_less_equal(a, b), one, zero);
  case PROBE_ANY_GREATER:
    return vec_any(vec_greater(a, b)) ? one : zero;
  case PROBE_ABS:
    return vec_abs(a);
  case PROBE_SQRT:
    return vec_sqrt(a);
  case PROBE_RECIPROCAL:
    return vec_reciprocal(a);
  case PROBE_SUM:
    return vec_set(vec_sum(a));
  case PROBE_GREATEST:
    return vec_set(vec_greatest(a));
  case PROBE_LOG2:
    return vec_log2(a);
  case PROBE_EXP2:
    return vec_exp2(a);
  case PROBE_ROUGH_LOG2:
    return vec_rough_log2(a);
  case PROBE_ROUGH_EXP2:
    return vec_rough_exp2(a);
  }
  return zero;
}

static void apply(Probe probe, const float* a, const float* b, float* result) {
  vec_store(result, evaluate(probe, vec_load(a), vec_load(b)));
}

const ProbeKernel TWIDDLE_KERNEL(probe_kernel) = {VEC_LANES, apply};
