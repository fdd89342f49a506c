#include "tests/soak/subject.h"

#include "tests/host/support/filter_file.h"
#include "tests/support/random.h"

#include <check.h>
#include <lv2/atom/util.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BAND_GAIN_DB 6.0f
#define RESPONSE_PEAK 0.02f

enum { STRIP_WIDTH = 80, STRIP_HEIGHT = 60, EXPONENT_BITS = 0x7f800000 };

const char* subject_name(const char* uri) {
  return strrchr(uri, ':') + 1;
}

/// Decaying noise. The first is the reference.
static Text write_response(const char* folder, size_t index) {
  static const struct {
    double seconds;
    size_t channels;
    double rate;
  } shapes[SUBJECT_GOOD_FILES] = {{1.0, 2, 48000}, {0.01, 1, 48000}, {0.2, 2, 44100}, {2.5, 1, 48000}};
  Audio response = audio_new((size_t)(shapes[index].seconds * shapes[index].rate));
  Random random = {index};
  for (size_t c = 0; c < shapes[index].channels; ++c) {
    for (size_t n = 0; n < response.frames; ++n) {
      const float left = 1.0f - (float)n / (float)response.frames;
      response.channels[c][n] = RESPONSE_PEAK * left * left * (float)random_uniform(&random, -1.0, 1.0);
    }
  }
  const Text path = text_format("%s/response %zu.wav", folder, index);
  audio_write(&response, shapes[index].channels, shapes[index].rate, path.text);
  audio_free(&response);
  return path;
}

static void load_files(Subject* subject) {
  const Text folder = scratch_folder();
  for (size_t i = 0; i < SUBJECT_GOOD_FILES; ++i) {
    subject->files[i] = takes_filter_file(subject->plugin) ? write_filter_file(folder.text, (int)i + 1)
                                                           : write_response(folder.text, i);
  }
  subject->files[SUBJECT_GOOD_FILES] = write_in(folder.text, "damaged.wav", "RIFF, and no more");
  subject->files[SUBJECT_GOOD_FILES + 1] = text_format("%s/missing.wav", folder.text);
  // Each once, and the reference last: what a library allocates at its first use is no growth.
  for (size_t i = SUBJECT_FILES; i-- > 0;) {
    HostError error;
    ck_assert_msg(host_restore_path(subject->instance, subject->plugin->path_parameter,
                                    subject->files[i].text, HOST_RESTORE_AT_ONCE, &error),
                  "%.500s", error.message);
  }
}

/// An equaliser does nothing at its defaults.
static float reference_value(const HostPort* port) {
  const bool is_band_gain = port->symbol[0] == 'b' && strstr(port->symbol, "_gain");
  return is_band_gain ? (port->symbol[1] % 2 ? BAND_GAIN_DB : -BAND_GAIN_DB) : port->default_value;
}

static void ignore_invitation(void* handle) {
  (void)handle;
}

Subject* subject_new(const HostPlugin* plugin) {
  Subject* subject = calloc(1, sizeof(Subject));
  ck_assert_ptr_nonnull(subject);
  subject->plugin = plugin;
  subject->name = subject_name(plugin->uri);
  subject->curve_type = host_map(plugin->world, MESSAGE_CURVE);
  subject->inline_host = (InlineDisplayHost){NULL, ignore_invitation};
  subject->inline_feature = (LV2_Feature){INLINE_DISPLAY_QUEUE_DRAW, &subject->inline_host};
  const HostOptions options = {
      .rate = SOAK_RATE, .features = HOST_FEATURES_ALL, .extra_feature = &subject->inline_feature};
  HostError error;
  subject->instance = host_instance_new(plugin, &options, &error);
  ck_assert_msg(subject->instance, "%.500s", error.message);
  if (plugin->path_parameter) {
    load_files(subject);
  }
  subject_reset_controls(subject);
  subject->reference_state = host_state_save(subject->instance, &error);
  ck_assert_msg(subject->reference_state, "%.500s", error.message);
  host_activate(subject->instance);
  return subject;
}

void subject_free(Subject* subject) {
  host_state_free(subject->plugin->world, subject->reference_state);
  host_instance_free(subject->instance);
  free(subject);
}

/// By the bits, since the compiler will vectorise that.
static bool is_finite(const float* samples, size_t count) {
  uint32_t faults = 0;
  for (size_t n = 0; n < count; ++n) {
    uint32_t bits = 0;
    memcpy(&bits, &samples[n], sizeof(bits));
    faults |= (bits & EXPONENT_BITS) == EXPONENT_BITS;
  }
  return !faults;
}

void subject_run(Subject* subject, const Audio* in, const Audio* out, size_t frames) {
  host_run(subject->instance, audio_inputs(in), out->channels, frames);
  bool is_sound = true;
  for (size_t c = 0; c < subject->plugin->outputs; ++c) {
    is_sound &= is_finite(out->channels[c], frames);
  }
  LV2_ATOM_SEQUENCE_FOREACH(host_notifications(subject->instance), event) {
    if (event->body.type == subject->curve_type) {
      const CurveMessage* curve = LV2_ATOM_BODY_CONST(&event->body);
      memcpy(subject->curves.points[curve->kind], curve->points, sizeof(curve->points));
      is_sound &= is_finite(curve->points, TWIDDLE_CURVE_POINTS);
    }
  }
  if (!is_sound) { // An assertion that holds would cost a system call.
    ck_abort_msg("%s: the output is not finite after %.4f hours", subject->name, hours_of(subject->now));
  }
  subject->now += frames;
}

void subject_restore(Subject* subject, const LilvState* state, HostRestore how) {
  HostError error;
  host_clear_log(subject->instance);
  ck_assert_msg(host_state_restore(subject->instance, state, how, &error), "after %.4f hours: %.500s",
                hours_of(subject->now), error.message);
}

void subject_reset_controls(Subject* subject) {
  for (size_t i = 0; i < subject->plugin->port_count; ++i) {
    const HostPort* port = &subject->plugin->ports[i];
    host_set(subject->instance, port->symbol, reference_value(port));
  }
}

void subject_look(Subject* subject) {
  host_send_object(subject->instance, MESSAGE_WATCH);
  LilvInstance* instance = host_lilv_instance(subject->instance);
  const InlineDisplayInterface* display =
      lilv_instance_get_extension_data(instance, INLINE_DISPLAY_INTERFACE);
  display->render(lilv_instance_get_handle(instance), STRIP_WIDTH, STRIP_HEIGHT);
}
