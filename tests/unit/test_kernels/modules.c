#include "tests/unit/test_kernels/modules.h"

#include <twiddle/convolver.h>
#include <twiddle/fft.h>

#include "dsp/analyser/analyser.h"
#include "dsp/effects/denoise/denoise.h"
#include "dsp/effects/dynamics/dynamics.h"
#include "dsp/effects/eq/correction/correction.h"
#include "dsp/effects/eq/eq.h"
#include "dsp/effects/freeze/freeze.h"
#include "dsp/effects/voice/voice.h"
#include "dsp/simd/array_kernel.h"

#include <string.h>

static void run_arrays(const float* const* in, float* const* out) {
  const TwiddleArrayKernel* kernel = TWIDDLE_PICK_KERNEL(twiddle_array_kernel, twiddle_isa_choose());
  kernel->multiply(out[0], in[0], in[1], FRAMES);
  kernel->multiply_add(memcpy(out[1], in[2], FRAMES * sizeof(float)), in[0], in[1], FRAMES);
}

// test_fft holds every size and call to the exact transform.
static void run_real_fft(const float* const* in, float* const* out) {
  TwiddleRealFft* fft = twiddle_real_fft_new(FRAMES - 1);
  twiddle_real_fft_forward(fft, in[0], out[0], out[1]);
  twiddle_real_fft_free(fft);
}

static void run_complex_fft(const float* const* in, float* const* out) {
  TwiddleComplexFft* fft = twiddle_complex_fft_new(FRAMES - 1);
  twiddle_complex_fft_forward(fft, in[0], in[1], out[0], out[1]);
  twiddle_complex_fft_free(fft);
}

static void run_convolver(const float* const* in, float* const* out) {
  TwiddleConvolver* convolver = twiddle_convolver_new(in, FRAMES, CHANNELS, CHANNELS);
  twiddle_convolver_run(convolver, in, out, FRAMES);
  twiddle_convolver_free(convolver);
}

static void run_analyser(const float* const* in, float* const* out) {
  enum { SIZE = 4096 };
  TwiddleAnalyser* analyser = twiddle_analyser_new(RATE, CHANNELS, SIZE, SIZE);
  twiddle_analyser_configure(
      analyser,
      &(TwiddleAnalyserSettings){.size = SIZE, .window = TWIDDLE_WINDOW_FLAT_TOP, .averaging = 0.1f});
  twiddle_analyser_feed(analyser, in, FRAMES);
  twiddle_analyser_levels(analyser, out[0]);
  twiddle_analyser_peak(analyser, &out[1][0], &out[1][1]);
  twiddle_analyser_free(analyser);
}

static void denoise_with(bool live, size_t frames_to_learn, const float* const* in, float* const* out) {
  TwiddleDenoiseSettings settings = {
      .reduction = 20, .lows = 1, .highs = 1, .size = 2048, .adaptive = true, .live = live};
  TwiddleDenoise* denoise = twiddle_denoise_new(RATE, CHANNELS);
  settings.learn = frames_to_learn > 0;
  twiddle_denoise_configure(denoise, &settings);
  twiddle_denoise_run(denoise, in, out, frames_to_learn);
  settings.learn = false;
  twiddle_denoise_configure(denoise, &settings);
  twiddle_denoise_run(denoise, in, out, FRAMES);
  twiddle_denoise_free(denoise);
}

static void run_denoise(const float* const* in, float* const* out) {
  denoise_with(false, 0, in, out);
}

static void run_denoise_live(const float* const* in, float* const* out) {
  denoise_with(true, 0, in, out);
}

static void run_denoise_with_profile(const float* const* in, float* const* out) {
  denoise_with(false, FRAMES, in, out);
}

static void voice_with(bool live, const float* const* in, float* const* out) {
  TwiddleVoiceFilter* filter = twiddle_voice_filter_new(RATE, CHANNELS);
  twiddle_voice_filter_configure(filter, &(TwiddleVoiceSettings){.reduction = 30, .live = live});
  twiddle_voice_filter_run(filter, in, out, FRAMES);
  twiddle_voice_filter_free(filter);
}

static void run_voice(const float* const* in, float* const* out) {
  voice_with(false, in, out);
}

static void run_voice_live(const float* const* in, float* const* out) {
  voice_with(true, in, out);
}

static void dynamics_with(TwiddleDynamicsKind kind, const float* const* in, float* const* out) {
  TwiddleDynamics* dynamics = twiddle_dynamics_new(kind, RATE, CHANNELS);
  twiddle_dynamics_configure(dynamics, &(TwiddleDynamicsSettings){.depth = 1,
                                                                  .sharpness = 0.7f,
                                                                  .attack = 0.01f,
                                                                  .release = 0.1f,
                                                                  .low = 100,
                                                                  .high = 8000,
                                                                  .max_cut = 18,
                                                                  .link = 0.5f,
                                                                  .size = 2048});
  twiddle_dynamics_run(dynamics, in, out, FRAMES);
  twiddle_dynamics_free(dynamics);
}

static void run_tame(const float* const* in, float* const* out) {
  dynamics_with(TWIDDLE_DYNAMICS_TAME, in, out);
}

static void run_unmask(const float* const* in, float* const* out) {
  dynamics_with(TWIDDLE_DYNAMICS_UNMASK, in, out);
}

static void run_freeze(const float* const* in, float* const* out) {
  TwiddleFreezeSettings settings = {.fade_in = 0.05f, .fade_out = 1, .held = 1, .blur = 0.1f, .size = 2048};
  TwiddleFreeze* freeze = twiddle_freeze_new(RATE, CHANNELS);
  twiddle_freeze_configure(freeze, &settings);
  twiddle_freeze_run(freeze, in, out, FRAMES);
  settings.freeze = true;
  twiddle_freeze_configure(freeze, &settings);
  twiddle_freeze_run(freeze, in, out, FRAMES);
  twiddle_freeze_free(freeze);
}

static void eq_with(bool minimum_phase, const float* const* in, float* const* out) {
  TwiddleEqSettings settings = {.length = 4096, .minimum_phase = minimum_phase};
  for (int i = 0; i < TWIDDLE_EQ_BANDS; ++i) {
    settings.bands[i] = (TwiddleEqBand){.type = TWIDDLE_EQ_BELL, .frequency = 1000, .q = 1};
  }
  settings.bands[0] = (TwiddleEqBand){TWIDDLE_EQ_HIGH_PASS, 80, 0, 0.7f, 24, TWIDDLE_EQ_BOTH};
  settings.bands[1] = (TwiddleEqBand){TWIDDLE_EQ_BELL, 700, 6, 2, 12, TWIDDLE_EQ_LEFT};
  settings.bands[2] = (TwiddleEqBand){TWIDDLE_EQ_HIGH_SHELF, 4000, -4, 0.7f, 12, TWIDDLE_EQ_MID};
  settings.bands[3] = (TwiddleEqBand){TWIDDLE_EQ_NOTCH, 300, 0, 8, 12, TWIDDLE_EQ_BOTH};
  TwiddleEq* eq = twiddle_eq_new(RATE, CHANNELS);
  twiddle_eq_set(eq, &settings);
  twiddle_eq_run(eq, in, out, FRAMES);
  twiddle_eq_free(eq);
}

static void run_linear_eq(const float* const* in, float* const* out) {
  eq_with(false, in, out);
}

static void run_minimum_eq(const float* const* in, float* const* out) {
  eq_with(true, in, out);
}

static void run_correction(const float* const* in, float* const* out) {
  enum { BELLS = 19 };
  static TwiddleFilterChain chains[CHANNELS];
  for (size_t c = 0; c < CHANNELS; ++c) {
    chains[c].biquad_count = BELLS - c;
    for (size_t n = 0; n < BELLS; ++n) {
      chains[c].biquads[n] =
          twiddle_biquad(TWIDDLE_BIQUAD_BELL, (double)(50 + 40 * n * n) / RATE, n % 2 ? 6 : -6, 2);
    }
  }
  TwiddleCorrection* correction = twiddle_correction_new(chains, CHANNELS, RATE);
  for (size_t c = 0; c < CHANNELS; ++c) {
    twiddle_correction_run(correction, c, memcpy(out[c], in[c], FRAMES * sizeof(float)), FRAMES);
  }
  twiddle_correction_free(correction);
}

#define ROUNDING 3e-6  // Of sums and products alone
#define ESTIMATES 1e-5 // Logarithms and reciprocals differ between the sets too
#define LEARNED 1e-4   // A recurrent network carries such differences on

const Module MODULES[] = {
    {"products of arrays", "dsp/simd/", run_arrays, ROUNDING},
    {"real FFT", "dsp/fft/", run_real_fft, ROUNDING},
    {"complex FFT", "dsp/fft/", run_complex_fft, ROUNDING},
    {"convolver", "dsp/convolver/", run_convolver, ROUNDING},
    {"Analyser", "dsp/analyser/", run_analyser, ESTIMATES},
    {"Denoise", "dsp/effects/denoise/", run_denoise, LEARNED},
    {"Denoise, live", "dsp/effects/denoise/", run_denoise_live, LEARNED},
    {"Denoise, with a profile", "dsp/effects/denoise/", run_denoise_with_profile, LEARNED},
    {"Voice", "dsp/effects/voice/", run_voice, LEARNED},
    {"the network, in live Voice", "dsp/network/", run_voice_live, LEARNED},
    {"Tame", "dsp/effects/dynamics/", run_tame, ESTIMATES},
    {"Unmask", "dsp/effects/dynamics/", run_unmask, ESTIMATES},
    {"Freeze", "dsp/effects/freeze/", run_freeze, ESTIMATES},
    {"EQ, linear phase", "dsp/effects/eq/", run_linear_eq, ESTIMATES},
    {"EQ, minimum phase", "dsp/effects/eq/", run_minimum_eq, ESTIMATES},
    {"EQ, correction", "dsp/effects/eq/correction/", run_correction, ROUNDING},
};

const size_t MODULE_COUNT = sizeof MODULES / sizeof *MODULES;
