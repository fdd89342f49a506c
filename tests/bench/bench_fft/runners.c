#include "tests/bench/bench_fft/runners.h"

#include <twiddle/fft.h>

#include "dsp/simd/memory.h"

#include <fftw3.h>
#include <libavutil/tx.h>
#include <libavutil/version.h>
#include <stdlib.h>

static void run_twiddle(const Runner* r) {
  float* im = r->spectrum + twiddle_padded(r->size / 2 + 1);
  twiddle_real_fft_forward(r->forward, r->signal, r->spectrum, im);
  twiddle_real_fft_inverse(r->forward, r->spectrum, im, r->back);
}

static void release_twiddle(Runner* r) {
  twiddle_real_fft_free(r->forward);
}

bool start_twiddle(Runner* r) {
  r->forward = twiddle_real_fft_new(r->size);
  r->run = run_twiddle;
  r->release = release_twiddle;
  return r->forward;
}

static void run_twiddle_complex(const Runner* r) {
  const size_t im = r->size;
  twiddle_complex_fft_forward(r->forward, r->signal, r->signal + im, r->spectrum, r->spectrum + im);
  twiddle_complex_fft_inverse(r->forward, r->spectrum, r->spectrum + im, r->back, r->back + im);
}

static void release_twiddle_complex(Runner* r) {
  twiddle_complex_fft_free(r->forward);
}

bool start_twiddle_complex(Runner* r) {
  r->forward = twiddle_complex_fft_new(r->size);
  r->run = run_twiddle_complex;
  r->release = release_twiddle_complex;
  return r->forward;
}

static void run_twiddle_interleaved(const Runner* r) {
  twiddle_real_fft_forward_interleaved(r->forward, r->signal, r->spectrum);
  twiddle_real_fft_inverse_interleaved(r->forward, r->spectrum, r->back);
}

bool start_twiddle_interleaved(Runner* r) {
  const bool started = start_twiddle(r);
  r->run = run_twiddle_interleaved;
  return started;
}

static void run_twiddle_complex_interleaved(const Runner* r) {
  twiddle_complex_fft_forward_interleaved(r->forward, r->signal, r->spectrum);
  twiddle_complex_fft_inverse_interleaved(r->forward, r->spectrum, r->back);
}

bool start_twiddle_complex_interleaved(Runner* r) {
  const bool started = start_twiddle_complex(r);
  r->run = run_twiddle_complex_interleaved;
  return started;
}

static void run_fftw(const Runner* r) {
  fftwf_execute(r->forward);
  fftwf_execute(r->inverse);
}

static void release_fftw(Runner* r) {
  fftwf_destroy_plan(r->forward);
  fftwf_destroy_plan(r->inverse);
}

bool start_fftw(Runner* r) {
  fftwf_complex* spectrum = (fftwf_complex*)r->spectrum;
  r->forward = fftwf_plan_dft_r2c_1d((int)r->size, r->signal, spectrum, FFTW_MEASURE);
  r->inverse = fftwf_plan_dft_c2r_1d((int)r->size, spectrum, r->back, FFTW_MEASURE);
  r->run = run_fftw;
  r->release = release_fftw;
  return r->forward && r->inverse;
}

bool start_fftw_complex(Runner* r) {
  fftwf_complex* spectrum = (fftwf_complex*)r->spectrum;
  r->forward =
      fftwf_plan_dft_1d((int)r->size, (fftwf_complex*)r->signal, spectrum, FFTW_FORWARD, FFTW_MEASURE);
  r->inverse =
      fftwf_plan_dft_1d((int)r->size, spectrum, (fftwf_complex*)r->back, FFTW_BACKWARD, FFTW_MEASURE);
  r->run = run_fftw;
  r->release = release_fftw;
  return r->forward && r->inverse;
}

#if LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(57, 28, 100) // FFmpeg 5.1 brought the real transform
typedef struct {
  AVTXContext* context;
  av_tx_fn transform;
} AvPlan;

static void run_av_tx(const Runner* r) {
  const AvPlan* plans = r->forward;
  plans[0].transform(plans[0].context, r->spectrum, r->signal, sizeof(float));
  plans[1].transform(plans[1].context, r->back, r->spectrum, sizeof(AVComplexFloat));
}

static void release_av_tx(Runner* r) {
  AvPlan* plans = r->forward;
  av_tx_uninit(&plans[0].context);
  av_tx_uninit(&plans[1].context);
  free(plans);
}

bool start_av_tx(Runner* r) {
  AvPlan* plans = twiddle_alloc(2, sizeof *plans);
  r->forward = plans;
  r->run = run_av_tx;
  r->release = release_av_tx;
  const float scale = 1;
  return plans &&
         av_tx_init(&plans[0].context, &plans[0].transform, AV_TX_FLOAT_RDFT, 0, (int)r->size, &scale, 0) ==
             0 &&
         av_tx_init(&plans[1].context, &plans[1].transform, AV_TX_FLOAT_RDFT, 1, (int)r->size, &scale, 0) ==
             0;
}
#else
bool start_av_tx(Runner* r) {
  (void)r;
  return false;
}
#endif
