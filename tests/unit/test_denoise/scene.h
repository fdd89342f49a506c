// Sound in noise, put through Denoise, with the three signals lined up for measuring.

#ifndef TWIDDLE_TESTS_DENOISE_SCENE_H
#define TWIDDLE_TESTS_DENOISE_SCENE_H

#include "dsp/effects/denoise/denoise.h"
#include "tests/support/runner.h"

#define USUAL_RATE 48000.0
#define CHEAP_RATE 16000.0
#define HISS 0.005
#define PAUSE_DB 14.0 // By how much noise alone must fall

typedef struct {
  double rate;
  size_t frames;
  float* clean;
  float* noisy;
  float* out;
} Scene;

/// Seconds
typedef struct {
  double start;
  double end;
} Span;

Scene scene_new(double rate, double seconds);
void scene_free(Scene* scene);

/// White noise with the density that `rms` gives at 48 kHz.
void scene_add_hiss(Scene* scene, Span span, double rms, unsigned seed);

/// Mains with ten overtones.
void scene_add_hum(Scene* scene, Span span, double hertz, double amplitude);

// These add to the clean sound too.
void scene_add_note(Scene* scene, Span span, double hertz, double amplitude, double decay_db_per_second);
void scene_add_voice(Scene* scene, Span span); ///< Syllables with a gliding pitch, and pauses
void scene_add_s(Scene* scene, Span span, double rms);

TwiddleDenoiseSettings usual_settings(void);

static inline TwiddleDenoiseSettings settings_with(bool live) {
  TwiddleDenoiseSettings settings = usual_settings();
  settings.live = live;
  return settings;
}

/// Goes on from where `denoise` stands, with the settings that it has. A second scene is the right channel.
void scene_render(TwiddleDenoise* denoise, Scene* left, Scene* right);

/// Through a new mono instance.
void scene_denoise(Scene* scene, TwiddleDenoiseSettings settings);

/// How much quieter the output is than the input, in dB.
double scene_reduction(const Scene* scene, Span span);

/// The same at one frequency, or in the 400 Hz above it if `is_band`.
double scene_reduction_at(const Scene* scene, Span span, double hertz, bool is_band);

/// By how many dB the clean sound within the output has lost.
double scene_loss(const Scene* scene, Span span);

/// Of the upper half of a profile's channel.
double mean_density_db(TwiddleProfileData data, size_t channel);

void add_sound_tests(Suite* suite);
void add_first_sound_tests(Suite* suite);
void add_control_tests(Suite* suite);
void add_survey_tests(Suite* suite);

#endif
