// The column passes as functions, one for each radix and job, and the loops that run a plan's passes.

#ifndef TWIDDLE_FFT_PASSES_H
#define TWIDDLE_FFT_PASSES_H

#include "dsp/fft/columns.h"
#include "dsp/fft/first_pass.h"

// For x86, GCC leaves instructions in the order of the source unless it is asked, and then a butterfly waits
// for the one before it. The passes gain about a tenth. The forward row pass has no registers to spare for
// it.
#if defined(__x86_64__) && !defined(__clang__) && !defined(TWIDDLE_SANITIZED) && VEC_LANES == 8
#  define SCHEDULED static __attribute__((optimize("schedule-insns", "sched-pressure")))
#else
#  define SCHEDULED static
#endif

#define FOR_FIRST_RADICES(X) X(2) X(3) X(4) X(5) X(6) X(8) X(9) X(10) X(12) X(16)
#define FOR_RADICES(X) X(3) X(4) X(5) X(8)

typedef struct {
  void (*forward)(const FftPlan* plan, const float* signal, Complex* blocks);
  void (*of_pairs)(const FftPlan* plan, const float* pairs, Complex* even, Complex* odd);
  void (*inverse)(const FftPlan* plan, float* signal);
} FirstPass;

#define DEFINE_FIRST_PASS(radix)                                                                             \
  SCHEDULED void first_##radix(const FftPlan* plan, const float* signal, Complex* blocks) {                  \
    first_pass(plan, signal, blocks, radix);                                                                 \
  }                                                                                                          \
  SCHEDULED void first_of_pairs_##radix(const FftPlan* plan, const float* pairs, Complex* even,              \
                                        Complex* odd) {                                                      \
    first_pass_of_pairs(plan, pairs, even, odd, radix);                                                      \
  }                                                                                                          \
  SCHEDULED void first_inverse_##radix(const FftPlan* plan, float* signal) {                                 \
    first_pass_inverse(plan, signal, radix);                                                                 \
  }
#define LIST_FIRST_PASS(radix) [radix] = {first_##radix, first_of_pairs_##radix, first_inverse_##radix},

FOR_FIRST_RADICES(DEFINE_FIRST_PASS)

static const FirstPass FIRST_PASSES[] = {FOR_FIRST_RADICES(LIST_FIRST_PASS)};

/// The first of each is for any length. The others are for the last pass, of one part and of two.
typedef struct {
  void (*split[3])(const FftPass* pass, float* scratch);
  void (*join[2])(const FftPass* pass, float* scratch);
} LaterPass;

#define DEFINE_JOB(name, radix, length, last, inverse)                                                       \
  SCHEDULED void name##_##radix(const FftPass* pass, float* scratch) {                                       \
    column_pass(pass, scratch, radix, length, last, inverse);                                                \
  }
#define DEFINE_PASS(radix)                                                                                   \
  DEFINE_JOB(split, radix, pass->length, false, false)                                                       \
  DEFINE_JOB(split_last, radix, 1, true, false)                                                              \
  DEFINE_JOB(split_last_two, radix, 2, true, false)                                                          \
  DEFINE_JOB(join, radix, pass->length, false, true)                                                         \
  DEFINE_JOB(join_last, radix, 1, true, true)
#define LIST_PASS(radix)                                                                                     \
  [radix] = {{split_##radix, split_last_##radix, split_last_two_##radix}, {join_##radix, join_last_##radix}},

FOR_RADICES(DEFINE_PASS)

static const LaterPass LATER_PASSES[] = {FOR_RADICES(LIST_PASS)};

VEC_INLINE void later_passes(const FftPlan* plan) {
  for (const FftPass* pass = plan->passes; pass < plan->passes + plan->pass_count; ++pass) {
    LATER_PASSES[pass->radix].split[pass->last ? plan->parts : 0](pass, plan->scratch);
  }
}

VEC_INLINE void column_passes(const FftPlan* plan, const float* signal) {
  FIRST_PASSES[plan->first_radix].forward(plan, signal, (Complex*)plan->scratch);
  later_passes(plan);
}

VEC_INLINE void column_passes_inverse(const FftPlan* plan, float* signal) {
  for (size_t left = plan->pass_count; left > 0; --left) {
    const FftPass* pass = &plan->passes[left - 1];
    LATER_PASSES[pass->radix].join[pass->last](pass, plan->scratch);
  }
  FIRST_PASSES[plan->first_radix].inverse(plan, signal);
}

/// The real and the imaginary part go through the passes as two real signals.
VEC_INLINE void complex_column_passes(const FftPlan* plan, Input from) {
  const FirstPass* first = &FIRST_PASSES[plan->first_radix];
  Complex* of_re = (Complex*)plan->scratch;
  Complex* of_im = of_re + 1;
  if (from.layout == SPLIT) {
    first->forward(plan, from.re, of_re);
    first->forward(plan, from.im, of_im);
  } else if (from.layout == INTERLEAVED) {
    first->of_pairs(plan, from.re, of_re, of_im);
  } else {
    first->of_pairs(plan, from.im, of_im, of_re);
  }
  later_passes(plan);
}

#endif
