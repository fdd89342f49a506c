// Bad samples, bad controls, and the host's floating-point mode.

#include "tests/host/test_contract/rig.h"

#include <fenv.h>
#include <float.h>
#include <math.h>
#include <string.h>

#define RECOVERY_SECONDS 2.0
#define VERY_LOUD 990.0f
#define FAR_OUT 1000.0f
#define HIGH_RATE 192000.0

enum { SPOILED_SPACING = 499, SHORT_FRAMES = 1500 };

static const RigOptions cheap = {.rate = CHEAP_RATE};

/// Puts bad samples into the first frames of every channel.
static void spoil(const Audio* audio, size_t frames) {
  static const float bad[] = {NAN, INFINITY, -INFINITY, FLT_MAX, -1e30f, 1e10f, -NAN};
  for (size_t c = 0; c < AUDIO_CHANNELS; ++c) {
    for (size_t i = c; i < frames; i += SPOILED_SPACING) {
      audio->channels[c][i] = bad[i / SPOILED_SPACING % COUNT(bad)];
    }
  }
}

static void expect_finite(const Rig* rig, const Audio* out, const char* what) {
  EXPECT(rig->mode.name, audio_is_finite(out), "%s gives output that is not finite", what);
  FOR_EACH_PORT(port, rig->plugin) {
    if (port->kind == HOST_PORT_CONTROL && !port->is_input) {
      const float value = host_get(rig->instance, port->symbol);
      EXPECT(rig->mode.name, value >= port->minimum && value <= port->maximum, "%s gives %s=%g", what,
             port->symbol, (double)value);
    }
  }
}

static void expect_finite_render(Rig* rig, const Audio* in, const char* what) {
  Audio out = rig_render(rig, in);
  expect_finite(rig, &out, what);
  audio_free(&out);
}

START_TEST(bad_samples_leave_no_trace) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_ALL);
  const size_t second = (size_t)CHEAP_RATE;
  const size_t recovered = second + (size_t)(RECOVERY_SECONDS * CHEAP_RATE);
  Audio clean = audio_programme(recovered + second, CHEAP_RATE);
  Audio spoiled = audio_programme(clean.frames, CHEAP_RATE);
  spoil(&spoiled, second);
  FOR_EACH_MODE(mode, modes) {
    Audio expected = render_in_mode(mode, &cheap, &clean);
    Rig* rig = rig_start(mode, &cheap);
    Audio out = rig_render(rig, &spoiled);
    expect_finite(rig, &out, "a bad sample");
    const Audio end = audio_from(&out, recovered);
    const Audio expected_end = audio_from(&expected, recovered);
    expect_same_level(rig, &end, &expected_end, "a bad sample long ago");
    rig_free(rig);
    audio_free(&out);
    audio_free(&expected);
  }
  audio_free(&spoiled);
  audio_free(&clean);
}
END_TEST

START_TEST(bad_samples_are_not_learned) {
  const Modes modes = modes_of(contract_plugin(_i), MODE_LEARNED);
  Audio in = audio_programme(RIG_FRAMES / 4, CHEAP_RATE);
  Audio hiss = audio_hiss((size_t)CHEAP_RATE, CHEAP_RATE);
  spoil(&hiss, hiss.frames);
  FOR_EACH_MODE(mode, modes) {
    Audio expected = render_in_mode(mode, &cheap, &in);
    Rig* rig = rig_new(mode, &cheap);
    rig_learn(rig, &hiss);
    Store saved = store_save(rig->instance);
    EXPECT(mode->name, store_restore(rig->instance, &saved), "refuses what it learned among bad samples");
    rig_restart(rig);
    Audio out = rig_render(rig, &in);
    expect_same_level(rig, &out, &expected, "learning among bad samples");
    rig_free(rig);
    store_free(&saved);
    audio_free(&out);
    audio_free(&expected);
  }
  audio_free(&hiss);
  audio_free(&in);
}
END_TEST

// Just below the level at which the shell takes a sample for bad, then nothing, then denormal numbers.
START_TEST(extreme_levels_give_finite_output) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_ALL);
  const float levels[] = {VERY_LOUD, 0.0f, FLT_MIN / 2, 1e-20f, VERY_LOUD};
  const size_t length = RIG_FRAMES / 8;
  Audio in = audio_new(COUNT(levels) * length);
  for (size_t c = 0; c < AUDIO_CHANNELS; ++c) {
    for (size_t i = 0; i < in.frames; ++i) {
      in.channels[c][i] = levels[i / length] * (c % 2 && i % 2 ? -1.0f : 1.0f);
    }
  }
  FOR_EACH_MODE(mode, modes) {
    Rig* rig = rig_new(mode, &cheap);
    expect_finite_render(rig, &in, "an extreme level");
    rig_free(rig);
  }
  audio_free(&in);
}
END_TEST

static bool flushes_denormals(void) {
  volatile float smallest = FLT_MIN;
  volatile float half = smallest / 2;
  return half == 0.0f;
}

static void note_flushing(void* flushes) {
  *(bool*)flushes = flushes_denormals();
}

// Denormal numbers cost no time where they are flushed. The call to queue_draw() shows the mode inside run().
START_TEST(run_has_its_own_floating_point_mode) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_OF_SOUND);
  const int trapped = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
  Audio in = audio_programme(RIG_FRAMES / 4, CHEAP_RATE);
  Audio out = audio_new(in.frames);
  spoil(&in, in.frames);
  FOR_EACH_MODE(mode, modes) {
    bool flushes = false;
    const LV2_Feature spy = {INLINE_DISPLAY_QUEUE_DRAW, &(InlineDisplayHost){&flushes, note_flushing}};
    Audio expected = render_in_mode(mode, &cheap, &in);
    Rig* rig = rig_start(mode, &(RigOptions){.rate = CHEAP_RATE, .extra_feature = &spy});

    feclearexcept(FE_ALL_EXCEPT);
    fesetround(FE_UPWARD);
    feenableexcept(trapped);
    rig_play(rig, &in, &out, 0, in.frames);
    volatile float tiny = FLT_EPSILON / 4;
    volatile float sum = 1.0f + tiny;
    fesetenv(FE_DFL_ENV);

    EXPECT(mode->name, flushes, "run() does not flush denormal numbers to zero");
    EXPECT(mode->name, sum > 1.0f, "run() does not restore the host's rounding");
    expect_same(rig, &out, &expected, "the host's floating-point mode");
    host_run_empty(rig->instance);
    EXPECT(mode->name, !flushes_denormals(), "run() leaves flush-to-zero on");
    rig_free(rig);
    audio_free(&expected);
  }
  audio_free(&out);
  audio_free(&in);
}
END_TEST

static Audio render_with(Rig* rig, const Audio* programme, const char* symbol, float value) {
  const float initial = host_get(rig->instance, symbol);
  rig_restart(rig);
  host_set(rig->instance, symbol, value);
  host_run_empty(rig->instance);
  Audio in = *programme;
  in.frames = host_latency(rig->instance) + SHORT_FRAMES;
  const Audio out = rig_render(rig, &in);
  expect_finite(rig, &out, text_format("%s=%g", symbol, (double)value).text);
  host_set(rig->instance, symbol, initial);
  // What this render has learned would rightly outlast the restart before the next.
  for (int pressed = 1; pressed >= 0; --pressed) {
    host_set(rig->instance, "forget", (float)pressed);
    host_run_empty(rig->instance);
  }
  return out;
}

static void expect_clamped(Rig* rig, const Audio* in, const char* symbol, float bad, float good) {
  Audio expected = render_with(rig, in, symbol, good);
  Audio out = render_with(rig, in, symbol, bad);
  const Text what = text_format("%s=%g in place of %g", symbol, (double)bad, (double)good);
  EXPECT(rig->mode.name, out.frames == expected.frames, "%s changes the latency", what.text);
  expect_same(rig, &out, &expected, what.text);
  audio_free(&out);
  audio_free(&expected);
}

START_TEST(bad_controls_are_clamped) {
  const Modes modes = modes_of(contract_plugin(_i), MODE_DEFAULT | MODE_FILE | MODE_ENGINE);
  Audio in = audio_programme(RIG_FRAMES, CHEAP_RATE);
  FOR_EACH_MODE(mode, modes) {
    Rig* rig = rig_new(mode, &cheap);
    FOR_EACH_PORT(port, mode->plugin) {
      if (is_input_control(port)) {
        const float excess = port->index % 2 ? INFINITY : FAR_OUT;
        expect_clamped(rig, &in, port->symbol, port->minimum - excess, port->minimum);
        expect_clamped(rig, &in, port->symbol, port->maximum + excess, port->maximum);
        expect_clamped(rig, &in, port->symbol, NAN, port->default_value);
      }
    }
    rig_free(rig);
  }
  audio_free(&in);
}
END_TEST

START_TEST(controls_at_their_limits_give_finite_output) {
  enum { CORNERS = 6 };
  const Modes modes = modes_of(contract_plugin(_i), MODE_DEFAULT | MODE_FILE);
  const double rates[] = {CHEAP_RATE, HIGH_RATE};
  Audio in = audio_programme(RIG_FRAMES / 4, RATE);
  Random random = {1};
  FOR_EACH_MODE(mode, modes) {
    for (size_t r = 0; r < COUNT(rates); ++r) {
      Rig* rig = rig_new(mode, &(RigOptions){.rate = rates[r]});
      for (size_t corner = 0; corner < CORNERS; ++corner) {
        FOR_EACH_PORT(port, mode->plugin) {
          const bool is_heard = !strcmp(port->symbol, "mix") || !strcmp(port->symbol, "enabled");
          host_set(rig->instance, port->symbol,
                   is_heard || random_below(&random, 2) ? port->maximum : port->minimum);
        }
        expect_finite_render(rig, &in, "every control at a limit");
      }
      rig_free(rig);
    }
  }
  audio_free(&in);
}
END_TEST

void add_bad_input_tests(Suite* suite) {
  TCase* samples = contract_case(suite, "samples", NULL);
  contract_add(samples, bad_samples_leave_no_trace);
  contract_add_where(samples, bad_samples_are_not_learned, MODE_LEARNED);
  contract_add(samples, extreme_levels_give_finite_output);
  contract_add(samples, run_has_its_own_floating_point_mode);
  TCase* controls = contract_case(suite, "controls", NULL);
  contract_add(controls, bad_controls_are_clamped);
  contract_add(controls, controls_at_their_limits_give_finite_output);
}
