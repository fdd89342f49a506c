// What people type: the command's arguments, chains and times, and values for the command and the window.
//
// Input: a byte for the mode, and one for a control. Then one value, or arguments with a line for each.

#include "generated/plugins.h"
#include "plugin/ui/words.h"
#include "tests/fuzz/support/fuzz.h"
#include "tests/fuzz/support/world.h"
#include "tools/cli/request.h"
#include "tools/cli/value.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MODE_RENDER, MODE_CLEAN, MODE_TIME, FIRST_PLUGIN_MODE };
enum { MOST_ARGUMENTS = 24, NUMBER_SIZE = 32 };

static void require_fit(const HostPort* port, float value) {
  REQUIRE(value >= port->minimum && value <= port->maximum);
  REQUIRE(!(port->is_integer || port->is_toggled) || value == floorf(value));
  REQUIRE(!port->is_enumeration || host_port_label(port, value));
}

static void require_sound_request(const Request* request) {
  const Chain* chain = &request->chain;
  REQUIRE(chain->count >= 1 && request->input_count >= 1 && request->threads >= 1);
  for (const Link* link = chain->links; link < chain->links + chain->count; ++link) {
    for (size_t i = 0; i < link->setting_count; ++i) {
      require_fit(host_find_port(link->effect.stereo, link->settings[i].symbol), link->settings[i].value);
    }
  }
  const Stretch excerpt = request->wish.excerpt;
  REQUIRE(excerpt.start >= 0 && excerpt.end > excerpt.start && !isinf(request->loudness));
}

static void try_arguments(bool is_clean, Input input) {
  char* arguments[MOST_ARGUMENTS + 1] = {strdup("command")};
  int count = 1;
  while (count < MOST_ARGUMENTS && input.size > 0) {
    arguments[count++] = copy_text(take_part(&input, "\n"));
  }
  Request request;
  HostError error = {""};
  optind = 0; // Has getopt begin anew
  if (request_parse(&request, fuzz_world(), is_clean, count, arguments, &error)) {
    require_sound_request(&request);
  } else {
    REQUIRE(*error.message);
  }
  request_free(&request);
  while (count > 0) {
    free(arguments[--count]);
  }
}

static void try_time(const char* text) {
  double seconds = NAN;
  HostError error = {""};
  REQUIRE(value_parse_time(text, &seconds, &error) ? seconds >= 0 : *error.message);
  Stretch stretch;
  *error.message = '\0';
  REQUIRE(value_parse_stretch(text, &stretch, &error) ? stretch.start >= 0 && stretch.end > stretch.start
                                                      : *error.message);
}

/// What the command takes, it takes again as it prints it. What the window shows, it can read.
static void try_value(const PluginInfo* plugin, size_t number, const char* text) {
  const ControlInfo* control = &plugin->controls[number % plugin->control_count];
  const HostPort* port = host_find_port(host_find_plugin(fuzz_world(), plugin->uri, NULL), control->symbol);
  if (!port || !port->is_input) {
    return;
  }
  float value = NAN;
  float again = NAN;
  HostError error = {""};
  if (value_parse(port, text, &value, &error)) {
    require_fit(port, value);
    char printed[NUMBER_SIZE];
    snprintf(printed, sizeof printed, "%.9g", value);
    REQUIRE(value_parse(port, printed, &again, NULL) && again == value);
  } else {
    REQUIRE(*error.message);
  }
  if (words_parse(control, text, &value)) {
    REQUIRE(isfinite(value));
    value = control_clamp(control, value);
    REQUIRE(words_parse(control, words_value(control, value).text, &again));
    REQUIRE(fabsf(again - value) <= 0.01f * (control->maximum - control->minimum));
  }
}

void fuzz_one(Input input) {
  const size_t mode = take_byte(&input) % (FIRST_PLUGIN_MODE + COUNT(catalog));
  const size_t control = take_byte(&input);
  char* text = copy_text(input);
  if (mode == MODE_TIME) {
    try_time(text);
  } else if (mode >= FIRST_PLUGIN_MODE) {
    try_value(&catalog[mode - FIRST_PLUGIN_MODE], control, text);
  } else {
    try_arguments(mode == MODE_CLEAN, input);
  }
  free(text);
}
