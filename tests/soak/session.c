#include "tests/soak/session.h"

#include <check.h>

#include <float.h>
#include <math.h>

#define SWEEP_HZ 0.7

enum {
  LONGEST_BLOCK = HOST_DEFAULT_BLOCK,
  MISALIGNMENT = 16,
  EVENTS_IN_SPAN = 200,
  LONGEST_SCENES_IN_SPAN = 3,
  SWITCH_FRAMES = SOAK_RATE, ///< Enough for a change of mode to end, and the one before it
};

Session session_new(Subject* subject) {
  return (Session){.subject = subject,
                   .in = audio_new(LONGEST_BLOCK + MISALIGNMENT),
                   .out = audio_new(LONGEST_BLOCK + MISALIGNMENT)};
}

static void drop_saved(Session* session) {
  host_state_free(session->subject->plugin->world, session->saved);
  session->saved = NULL;
}

void session_free(Session* session) {
  audio_free(&session->in);
  audio_free(&session->out);
}

static uint64_t soon(Session* session) {
  return session->subject->now + random_below(&session->random, 2 * session->event_spacing);
}

static const HostPort* draw_control(Session* session) {
  const HostPlugin* plugin = session->subject->plugin;
  const HostPort* port = NULL;
  do {
    port = &plugin->ports[random_below(&session->random, plugin->port_count)];
  } while (!is_input_control(port));
  return port;
}

static float value_at(const HostPort* port, double share) {
  if (port->is_enumeration) {
    return port->scale_points[(size_t)(share * (double)port->scale_point_count)].value;
  }
  const double low = port->minimum;
  const double high = port->maximum;
  const double value = port->is_logarithmic ? low * pow(high / low, share) : low + share * (high - low);
  return (float)(port->is_toggled ? round(value) : value);
}

static void set_control(Session* session) {
  const HostPort* port = draw_control(session);
  if (!session->is_calm || !is_switch(port)) {
    host_set(session->subject->instance, port->symbol,
             value_at(port, random_uniform(&session->random, 0.0, 1.0)));
  }
}

static void begin_sweep(Session* session) {
  session->swept = draw_control(session);
  session->sweep_end = is_switch(session->swept) ? 0 : soon(session);
}

static void reset_controls(Session* session) {
  subject_reset_controls(session->subject);
}

/// The switches that make state are too few among the controls to be left to chance.
static void learn_or_hold(Session* session) {
  host_set(session->subject->instance, "learn", (float)random_one_in(&session->random, 2));
  host_set(session->subject->instance, "freeze", (float)random_one_in(&session->random, 2));
}

static void change_blocks(Session* session) {
  Random* random = &session->random;
  session->block = random_one_in(random, 3) ? (size_t)32 << random_below(random, 8) : 0;
}

static void open_window(Session* session) {
  session->window_end = soon(session);
}

static void close_window(Session* session) {
  session->window_end = 0;
  host_send_object(session->subject->instance, MESSAGE_UNWATCH);
}

/// At times two at once, so that one overtakes the other.
static void load_file(Session* session) {
  Subject* subject = session->subject;
  for (size_t left = 1 + random_one_in(&session->random, 4); left && subject->plugin->path_parameter;
       --left) {
    host_send_path(subject->instance, subject->plugin->path_parameter,
                   subject->files[random_below(&session->random, SUBJECT_FILES)].text);
    ++session->loads;
  }
}

static void save(Session* session) {
  HostError error;
  drop_saved(session);
  session->saved = host_state_save(session->subject->instance, &error);
  ck_assert_msg(session->saved, "%.500s", error.message);
  ++session->saves;
}

static void restore(Session* session) {
  if (session->saved) {
    subject_restore(session->subject, session->saved,
                    random_one_in(&session->random, 2) ? HOST_RESTORE_AT_ONCE : HOST_RESTORE_WITH_WORKER);
  }
}

static void do_event(Session* session) {
  static const struct {
    void (*happen)(Session*);
    unsigned percent;
    bool is_calm;
  } events[] = {
      {set_control, 38, true}, {reset_controls, 16, true}, {change_blocks, 18, true}, {begin_sweep, 5, true},
      {open_window, 2, true},  {close_window, 2, true},    {save, 6, true},           {restore, 3, false},
      {load_file, 4, false},   {learn_or_hold, 6, false},
  };
  size_t index = 0;
  for (size_t draw = random_below(&session->random, 100); draw >= events[index].percent; ++index) {
    draw -= events[index].percent;
  }
  if (events[index].is_calm || !session->is_calm) {
    events[index].happen(session);
  }
  session->next_event = soon(session);
}

static void act(Session* session) {
  Subject* subject = session->subject;
  if (subject->now >= session->next_event) {
    do_event(session);
  }
  if (subject->now < session->sweep_end) {
    const double turns = SWEEP_HZ * (double)(session->sweep_end - subject->now) / SOAK_RATE;
    host_set(subject->instance, session->swept->symbol,
             value_at(session->swept, 0.5 + 0.5 * sin(2.0 * M_PI * turns)));
  }
  if (subject->now < session->window_end && subject->now >= session->next_look) {
    subject_look(subject);
    session->next_look = subject->now + (uint64_t)(WATCH_REPEAT_SECONDS * SOAK_RATE);
  }
}

static void spoil(Session* session, const Audio* in, size_t frames) {
  static const float bad_samples[] = {NAN, INFINITY, -INFINITY, FLT_MAX, -1e20f, 999.0f, FLT_TRUE_MIN};
  Random* random = &session->random;
  const float value = bad_samples[random_below(random, sizeof(bad_samples) / sizeof(*bad_samples))];
  float* samples = in->channels[random_below(random, AUDIO_CHANNELS)];
  for (size_t n = random_below(random, frames); n < frames; n += 1 + random_below(random, frames)) {
    samples[n] = value;
  }
}

static void play_block(Session* session, uint64_t end) {
  Subject* subject = session->subject;
  Random* random = &session->random;
  size_t frames = session->block;
  if (!frames) { // Short ones are as common as long ones, and some are empty.
    frames = random_below(random, (LONGEST_BLOCK >> random_below(random, 12)) + 1);
  }
  frames = end - subject->now < frames ? (size_t)(end - subject->now) : frames;
  const Audio in = audio_from(&session->in, random_below(random, MISALIGNMENT));
  programme_play(&session->programme, &in, subject->plugin->inputs + subject->plugin->sidechains, frames);
  if (random_below(random, 10 * session->event_spacing) < frames) {
    spoil(session, &in, frames);
  }
  subject_run(subject, &in, random_one_in(random, 2) ? &in : &session->out, frames);
}

static void leave_all_modes(Subject* subject) {
  for (size_t i = 0; i < subject->plugin->port_count; ++i) {
    const HostPort* port = &subject->plugin->ports[i];
    if (is_switch(port)) {
      host_set(subject->instance, port->symbol,
               port->default_value == port->minimum ? port->maximum : port->minimum);
    }
  }
}

void session_play(Session* session, uint64_t end, size_t span, uint64_t seed) {
  Subject* subject = session->subject;
  session->random = (Random){seed};
  session->programme =
      (Programme){.random = {random_bits(&session->random)}, .longest_scene = span / LONGEST_SCENES_IN_SPAN};
  session->event_spacing = span / EVENTS_IN_SPAN;
  session->next_event = session->sweep_end = session->block = 0;
  while (subject->now < end - SWITCH_FRAMES) {
    act(session);
    play_block(session, end - SWITCH_FRAMES);
  }
  close_window(session);
  drop_saved(session);
  if (!session->is_calm) {
    subject_restore(subject, subject->reference_state, HOST_RESTORE_AT_ONCE);
    leave_all_modes(subject);
  }
  while (subject->now < end) {
    play_block(session, end);
  }
  if (session->is_calm) {
    subject_reset_controls(subject);
  } else { // A plugin keeps the bytes of three restores. With the one above, these make them the same each
           // time.
    subject_restore(subject, subject->reference_state, HOST_RESTORE_AT_ONCE);
    subject_restore(subject, subject->reference_state, HOST_RESTORE_WITH_WORKER);
  }
}
