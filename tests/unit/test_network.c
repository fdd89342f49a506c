// Holds both models, on each instruction set, to what they gave in Python when their weights were written.

#include "dsp/effects/denoise/tracker.h"
#include "dsp/effects/voice/model_kernel.h"
#include "tests/support/isas.h"
#include "tests/support/runner.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define TOLERANCE 0.01f // C rounds each layer's inputs to 16 bits, and the memories carry that on.

enum { RATE = 48000, SIZE = 1536, FRAMES = 144, STRIDE = 6, NOISE_BANDS = TWIDDLE_NOISE_BANDS };

/// Bursts of a gliding buzz in hiss, as in tools/sound/train.py.
static void make_audio(size_t start, float* samples, size_t count) {
  for (uint64_t n = start; n < start + count; ++n) {
    const uint64_t hash = (n * n * 2654435761U + n) & UINT32_MAX;
    const double hiss = (double)((hash * hash >> 16) & UINT16_MAX) / 65536.0 - 0.5;
    const double time = (double)n / RATE;
    const double level = pow(fmax(-sin(5.0 * time), 0.0), 2.0);
    const double phase = 2.0 * M_PI * 140.0 * time + 50.0 * sin(3.0 * time);
    double buzz = 0.0;
    for (int k = 1; level > 0.0 && k <= 12; ++k) {
      buzz += sin(k * phase) / k;
    }
    samples[n - start] = (float)(0.02 * hiss + 0.2 * buzz * level);
  }
}

static FILE* open_example(const char* name) {
  char path[4096];
  ck_assert_ptr_nonnull(getenv("TWIDDLE_SOURCE"));
  (void)snprintf(path, sizeof(path), "%s/tests/data/models/%s.f32", getenv("TWIDDLE_SOURCE"), name);
  FILE* file = fopen(path, "rb");
  ck_assert_ptr_nonnull(file);
  return file;
}

static void assert_next_values(FILE* example, size_t frame, const float* values, size_t count) {
  for (size_t i = 0; frame % STRIDE == 0 && i < count; ++i) {
    float expected = 0.0f;
    ck_assert_uint_eq(fread(&expected, sizeof(expected), 1, example), 1);
    if (!(fabsf(values[i] - expected) < TOLERANCE)) {
      ck_abort_msg("frame %zu, value %zu: %g, not %g", frame, i, values[i], expected);
    }
  }
}

static void measure_bands(void* bands, const TwiddleFrame* frame) {
  twiddle_bands_add(frame, 0, bands);
}

/// Feeds the model frames that are `hop` apart, and compares what `step` makes of their bands.
static void assert_follows_example(const char* name, size_t hop, size_t (*step)(void* model, float* values),
                                   void* model) {
  FILE* example = open_example(name);
  float values[TWIDDLE_BANDS + 1];
  float samples[SIZE];
  const TwiddleStftConfig shape = {
      .size = SIZE, .hop = hop, .side_channels = 1, .window = TWIDDLE_WINDOW_SINE};
  TwiddleStft* stft = twiddle_stft_new(&shape, measure_bands, values);
  for (size_t frame = 0; frame < FRAMES; ++frame) {
    for (size_t b = 0; b < TWIDDLE_BANDS; ++b) {
      values[b] = 0.0f;
    }
    make_audio(frame * hop, samples, hop);
    twiddle_stft_run(stft, (const float*[]){samples}, NULL, hop);
    assert_next_values(example, frame, values, step(model, values));
  }
  ck_assert_int_eq(fgetc(example), EOF);
  (void)fclose(example);
  twiddle_stft_free(stft);
}

typedef struct {
  TwiddleVoiceModel model;
  TwiddleVoiceMemory memory;
} Voice;

static size_t step_voice(void* model, float* values) {
  Voice* voice = model;
  const TwiddleIsa isa = twiddle_isa_choose();
  values[TWIDDLE_BANDS] =
      TWIDDLE_PICK_KERNEL(twiddle_voice_kernel, isa)->run(&voice->model, &voice->memory, false, values);
  return TWIDDLE_BANDS + 1;
}

START_TEST(voice_gives_what_it_gave_in_training) {
  Voice voice = {0};
  isas_use(_i);
  ck_assert(twiddle_voice_model_read(&voice.model));
  assert_follows_example("voice", SIZE / 2, step_voice, &voice);
}
END_TEST

typedef struct {
  TwiddleTrackerModel model;
  TwiddleTrackerState state;
} Tracker;

static size_t step_tracker(void* model, float* values) {
  Tracker* tracker = model;
  TwiddleNoiseBands bands;
  const TwiddleIsa isa = twiddle_isa_choose();
  TWIDDLE_PICK_KERNEL(twiddle_tracker_kernel, isa)->run(&tracker->model, &tracker->state, values, &bands);
  for (size_t b = 0; b < NOISE_BANDS; ++b) {
    values[b] = log2f(bands.level[b] / bands.power[b]) / 10.0f;
    values[NOISE_BANDS + b] = bands.trust[b];
    values[2 * NOISE_BANDS + b] = bands.alone[b];
  }
  return 3 * NOISE_BANDS;
}

START_TEST(the_noise_tracker_gives_what_it_gave_in_training) {
  Tracker tracker = {0};
  isas_use(_i);
  ck_assert(twiddle_tracker_model_read(&tracker.model));
  assert_follows_example("denoise", SIZE, step_tracker, &tracker);
}
END_TEST

int main(void) {
  Suite* suite = suite_create("network");
  TCase* tests = add_case(suite, "models");
  tcase_add_loop_test(tests, voice_gives_what_it_gave_in_training, 0, isas_count());
  tcase_add_loop_test(tests, the_noise_tracker_gives_what_it_gave_in_training, 0, isas_count());
  return run_suite(suite);
}
