// Bypass, mix, output gain, and control changes without clicks.

#include "tests/host/test_contract/rig.h"

#include <math.h>

#define TONE_HZ 220.0
#define MIX_TOLERANCE 1e-6f

/// The largest step allowed, relative to the peak: -54 dB. Even a straight fade of 10 ms stays below it.
#define LARGEST_STEP 0.002

enum {
  SETTLE_FRAMES = 6000, ///< Longer than any fade
  TONE_PERIOD = 2400,   ///< Whole cycles of the tone, so that it can be looped
  TONE_FRAMES = 4 * TONE_PERIOD,
  STEP_ORDER = 4,
  STEP_RESPONSE = 3, ///< The peak of a unit step's fourth difference
};

START_TEST(bypass_gives_the_input_with_the_same_latency) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_ALL);
  Audio in = audio_programme(RIG_FRAMES / 4, CHEAP_RATE);
  Audio out = audio_new(in.frames);
  const size_t half = in.frames / 2;
  FOR_EACH_MODE(mode, modes) {
    Rig* rig = rig_start(mode, &(RigOptions){.rate = CHEAP_RATE});
    rig_play(rig, &in, &out, 0, half);
    const size_t latency = host_latency(rig->instance);
    host_set(rig->instance, "enabled", 0.0f);
    rig_play(rig, &in, &out, half, in.frames - half);
    EXPECT(mode->name, host_latency(rig->instance) == latency, "bypass changes the latency");
    EXPECT(mode->name, expect_delayed(rig, &in, &out, half + RIG_BLOCK), "bypass is not exact");

    rig_restart(rig);
    rig_play(rig, &in, &out, 0, in.frames);
    EXPECT(mode->name, expect_delayed(rig, &in, &out, 0), "bypass is not exact from the first sample");
    rig_free(rig);
  }
  audio_free(&out);
  audio_free(&in);
}
END_TEST

START_TEST(half_mix_is_flat_at_neutral_settings) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_ALL & ~MODE_FROZEN);
  Audio in = audio_programme(RIG_FRAMES / 4, CHEAP_RATE);
  Rig* rig = rig_new(modes.items, &(RigOptions){.rate = CHEAP_RATE, .neutral = true});
  FOR_EACH_MODE(mode, modes) {
    rig_enter(rig, mode);
    host_set(rig->instance, "mix", 50.0f);
    Audio out = rig_render(rig, &in);
    expect_delayed(rig, &in, &out, 0);
    audio_free(&out);
  }
  rig_free(rig);
  audio_free(&in);
}
END_TEST

START_TEST(mix_blends_from_the_first_sample) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_OF_SOUND & ~MODE_FROZEN);
  const RigOptions options = {.rate = CHEAP_RATE};
  const float share = 0.25f;
  Audio in = audio_programme(RIG_FRAMES / 4, CHEAP_RATE);
  FOR_EACH_MODE(mode, modes) {
    Audio wet = render_in_mode(mode, &options, &in);
    Rig* rig = rig_new(mode, &options);
    host_set(rig->instance, "mix", 100.0f * share);
    Audio out = rig_render(rig, &in);
    const size_t latency = host_latency(rig->instance);
    for (size_t c = 0; c < mode->plugin->outputs; ++c) {
      for (size_t i = 0; i < in.frames; ++i) {
        const float dry = i < latency ? 0.0f : in.channels[c][i - latency];
        const float error = out.channels[c][i] - (dry + share * (wet.channels[c][i] - dry));
        EXPECT(mode->name, fabsf(error) <= MIX_TOLERANCE, "the mix is off by %g at frame %zu", (double)error,
               i);
      }
    }
    rig_free(rig);
    audio_free(&out);
    audio_free(&wet);
  }
  audio_free(&in);
}
END_TEST

START_TEST(output_gain_scales_the_mix_but_not_the_bypass) {
  const Mode mode = default_mode(contract_plugin(_i));
  if (!host_find_port(mode.plugin, "output_gain")) {
    EXPECT(mode.name, host_find_port(mode.plugin, "gain") || !host_find_port(mode.plugin, "mix"),
           "changes the sound, and has no gain");
    return;
  }
  Audio in = audio_programme(RIG_FRAMES / 8, CHEAP_RATE);
  Rig* rig = rig_new(&mode, &(RigOptions){.rate = CHEAP_RATE});
  host_set(rig->instance, "mix", 50.0f);
  Audio plain = rig_render(rig, &in);
  rig_free(rig);
  rig = rig_new(&mode, &(RigOptions){.rate = CHEAP_RATE});
  host_set(rig->instance, "mix", 50.0f);
  host_set(rig->instance, "output_gain", -20.0f);
  Audio out = rig_render(rig, &in);
  for (size_t c = 0; c < mode.plugin->outputs; ++c) {
    for (size_t i = 0; i < in.frames; ++i) {
      EXPECT(mode.name, fabsf(10.0f * out.channels[c][i] - plain.channels[c][i]) <= MIX_TOLERANCE,
             "the gain is off at frame %zu", i);
    }
  }
  host_set(rig->instance, "enabled", 0.0f);
  rig_restart(rig);
  rig_play(rig, &in, &out, 0, in.frames);
  EXPECT(mode.name, expect_delayed(rig, &in, &out, 0), "bypass keeps the gain");
  rig_free(rig);
  audio_free(&out);
  audio_free(&plain);
  audio_free(&in);
}
END_TEST

/// Plays a low tone for ever. Its fourth difference is next to nothing, so any step stands out in it.
typedef struct {
  Rig* rig;
  Audio tone;
  Audio out;
  size_t position;
  double differences[AUDIO_CHANNELS][STEP_ORDER];
  double peak;
  double step;
} Listener;

static void hear(Listener* listener, size_t channel, double sample) {
  listener->peak = fmax(listener->peak, fabs(sample));
  for (size_t order = 0; order < STEP_ORDER; ++order) {
    const double difference = sample - listener->differences[channel][order];
    listener->differences[channel][order] = sample;
    sample = difference;
  }
  listener->step = isnan(sample) ? INFINITY : fmax(listener->step, fabs(sample) / STEP_RESPONSE);
}

/// Goes on until a change has come through at the old latency or the new, and faded.
static void listen(Listener* listener) {
  Rig* rig = listener->rig;
  size_t latency = host_latency(rig->instance);
  for (size_t done = 0; done < 2 * latency + SETTLE_FRAMES; done += RIG_BLOCK) {
    rig_run(rig, &listener->tone, &listener->out, listener->position, RIG_BLOCK);
    for (size_t c = 0; c < rig->plugin->outputs; ++c) {
      for (size_t i = 0; i < RIG_BLOCK; ++i) {
        hear(listener, c, listener->out.channels[c][listener->position + i]);
      }
    }
    listener->position += RIG_BLOCK;
    listener->position -= listener->position + RIG_BLOCK > TONE_FRAMES ? TONE_PERIOD : 0;
    latency = host_latency(rig->instance) > latency ? host_latency(rig->instance) : latency;
  }
}

static void expect_smooth_change(Listener* listener, const char* symbol, float value) {
  Rig* rig = listener->rig;
  const float before = host_get(rig->instance, symbol);
  if (value != before) {
    listener->step = 0.0;
    host_set(rig->instance, symbol, value);
    listen(listener);
    EXPECT(rig->mode.name, listener->step <= LARGEST_STEP * listener->peak,
           "%s from %g to %g clicks at %.1f dB", symbol, (double)before, (double)value,
           20.0 * log10(listener->step / listener->peak));
  }
}

START_TEST(no_control_change_clicks) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_OF_SOUND);
  FOR_EACH_MODE(mode, modes) {
    Listener listener = {.rig = rig_new(mode, NULL),
                         .tone = audio_tone(TONE_FRAMES, RATE, TONE_HZ),
                         .out = audio_new(TONE_FRAMES)};
    listen(&listener);
    if (mode->kind == MODE_FROZEN) { // So far it has held the silence from before the tone.
      expect_smooth_change(&listener, mode->symbol, 0.0f);
      expect_smooth_change(&listener, mode->symbol, mode->value);
    }
    const double steady_peak = listener.peak;
    FOR_EACH_PORT(port, mode->plugin) {
      if (is_input_control(port)) {
        const float initial = host_get(listener.rig->instance, port->symbol);
        listener.peak = steady_peak;
        expect_smooth_change(&listener, port->symbol, port->minimum);
        expect_smooth_change(&listener, port->symbol, port->maximum);
        expect_smooth_change(&listener, port->symbol, initial);
      }
    }
    rig_free(listener.rig);
    audio_free(&listener.out);
    audio_free(&listener.tone);
  }
}
END_TEST

void add_fade_tests(Suite* suite) {
  TCase* mix = contract_case(suite, "mix", NULL);
  contract_add(mix, bypass_gives_the_input_with_the_same_latency);
  contract_add(mix, half_mix_is_flat_at_neutral_settings);
  contract_add(mix, mix_blends_from_the_first_sample);
  contract_add(mix, output_gain_scales_the_mix_but_not_the_bypass);
  contract_add(contract_case(suite, "clicks", "long"), no_control_change_clicks);
}
