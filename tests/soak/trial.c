#include "tests/soak/trial.h"

#include "dsp/stream/sizes.h"

#include <check.h>

#include <math.h>
#include <string.h>

#define SECONDS ((double)TRIAL_FRAMES / SOAK_RATE)
#define SETTLING_SECONDS ((double)TRIAL_SETTLING / SOAK_RATE)
#define NOISE_RMS 0.02
#define NOISE_CORNER_HZ 1000.0
#define TONE_HZ 440.0
#define AUDIBLE_DB (-40.0)
#define LEAST_DB (-200.0)

enum {
  BLOCK = 1600,
  WINDOW = SOAK_RATE / 10,
  TONE_FRAMES = 45 * BLOCK,
  PRESS_FRAME = 40 * BLOCK,
  LOOK_FRAME = TRIAL_FRAMES - 15 * BLOCK,
};

static Recording channels[AUDIO_CHANNELS];
static Audio passage;
static Audio tone;

void trial_prepare(void) {
  passage.frames = TRIAL_FRAMES;
  for (unsigned c = 0; c < AUDIO_CHANNELS; ++c) {
    channels[c] = recording_new(SECONDS + 1.0);
    if (c < MAX_CHANNELS) {
      recording_add_talk(&channels[c], 0.0, 0);
      recording_add_noise(&channels[c], 0.0, SECONDS, NOISE_RMS, NOISE_CORNER_HZ, c + 1);
    } else {
      recording_add_sample(&channels[c], 0.0, SECONDS, "loop_amen", 1.0);
    }
    passage.channels[c] = channels[c].noisy;
  }
  tone = audio_tone(TONE_FRAMES, SOAK_RATE, TONE_HZ);
}

Trial trial_new(void) {
  return (Trial){.out = audio_new(TRIAL_FRAMES)};
}

void trial_free(Trial* trial) {
  audio_free(&trial->out);
}

void trial_run(Trial* trial, Subject* subject) {
  // What Freeze makes of noise is random, so it gets a tone to hold.
  const bool holds = host_find_port(subject->plugin, "freeze") != NULL;
  memset(&subject->curves, 0, sizeof(subject->curves));
  for (size_t at = 0; at < TRIAL_FRAMES; at += BLOCK) {
    if (at <= BLOCK) { // The first window that an instance has gets its spectra a moment later than the next.
      host_send_object(subject->instance, at ? MESSAGE_UNWATCH : MESSAGE_WATCH);
    } else if (at == PRESS_FRAME) {
      host_set(subject->instance, "freeze", 1.0f);
    } else if (at == LOOK_FRAME) {
      subject_look(subject);
    }
    const Audio in = audio_from(holds && at < TONE_FRAMES ? &tone : &passage, at);
    const Audio out = audio_from(&trial->out, at);
    subject_run(subject, &in, &out, BLOCK);
  }
  ck_assert_uint_le(subject->plugin->port_count, TRIAL_PORTS);
  for (size_t i = 0; i < subject->plugin->port_count; ++i) {
    const HostPort* port = &subject->plugin->ports[i];
    trial->controls[i] = port->kind == HOST_PORT_CONTROL ? host_get(subject->instance, port->symbol) : 0.0f;
  }
  trial->latency = host_latency(subject->instance);
  trial->curves = subject->curves;
}

/// Both start where the settling ends.
static double worst_difference(const float* heard, const float* expected) {
  const size_t windows = (TRIAL_FRAMES - TRIAL_SETTLING) / WINDOW;
  double energy = 0.0;
  double worst = 0.0;
  for (size_t start = 0; start < windows * WINDOW; start += WINDOW) {
    double error = 0.0;
    for (size_t n = start; n < start + WINDOW; ++n) {
      const double difference = (double)heard[n] - expected[n];
      error += difference * difference;
      energy += (double)expected[n] * expected[n];
    }
    worst = fmax(worst, error);
  }
  return fmax(10.0 * log10(worst * (double)windows / energy), LEAST_DB);
}

bool trial_is_audible(const Trial* trial) {
  return worst_difference(trial->out.channels[0] + TRIAL_SETTLING,
                          passage.channels[0] + TRIAL_SETTLING - trial->latency) > AUDIBLE_DB;
}

static double greatest_distance(const float* a, const float* b, size_t count) {
  double greatest = 0.0;
  for (size_t i = 0; i < count; ++i) {
    const double distance = fabs((double)a[i] - b[i]);
    greatest = isnan(distance) ? INFINITY : fmax(greatest, distance);
  }
  return greatest;
}

Score trial_score(const Trial* trial, const Trial* fresh, const HostPlugin* plugin) {
  Score score = {.difference = LEAST_DB,
                 .readings = greatest_distance(trial->controls, fresh->controls, plugin->port_count)};
  for (size_t kind = 0; kind < CURVE_KINDS; ++kind) {
    score.readings =
        fmax(score.readings,
             greatest_distance(trial->curves.points[kind], fresh->curves.points[kind], TWIDDLE_CURVE_POINTS));
  }
  for (size_t c = 0; c < twiddle_min_size(plugin->outputs, MAX_CHANNELS); ++c) {
    score.difference = fmax(score.difference, worst_difference(trial->out.channels[c] + TRIAL_SETTLING,
                                                               fresh->out.channels[c] + TRIAL_SETTLING));
    Recording heard = channels[c];
    heard.out = trial->out.channels[c] + fresh->latency;
    heard.frames = TRIAL_FRAMES - fresh->latency;
    const double end = (double)heard.frames / SOAK_RATE;
    const double first_turn = RECORDING_TURN * ceil(SETTLING_SECONDS / RECORDING_TURN);
    score.gained += recording_gained(&heard, SETTLING_SECONDS, end) / (double)plugin->outputs;
    score.removed += recording_removed(&heard, first_turn) / (double)plugin->outputs;
  }
  return score;
}
