// twiddle list and twiddle info.

#include "tools/cli/bundle.h"
#include "tools/cli/commands.h"
#include "tools/cli/console.h"
#include "tools/cli/preset.h"
#include "tools/cli/words.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PAGE_WIDTH = 79, LIST_INDENT = 11, CONTROL_INDENT = 18, MARGIN = 2 };

/// Prints a heading at the margin, if any, and then text that wraps at the indent.
static void print_entry(int margin, const char* heading, int indent, const char* text) {
  int column = printf("%*s%s", margin, "", heading);
  bool is_line_empty = true;
  for (text += strspn(text, " \n"); *text; text += strspn(text, " \n")) {
    const int length = (int)strcspn(text, " \n");
    if (!is_line_empty && column + 1 + length > PAGE_WIDTH) {
      putchar('\n');
      column = 0;
    }
    const int gap = column < indent ? indent - column : column > 0;
    column += printf("%*s%.*s", gap, "", length, text);
    is_line_empty = false;
    text += length;
  }
  putchar('\n');
}

static void format_value(const HostPort* port, float value, char* text, size_t size) {
  const char* label = host_port_label(port, value);
  if (port->is_toggled) {
    label = value > 0 ? "on" : "off";
  }
  if (label) {
    snprintf(text, size, "%s", label);
  } else {
    snprintf(text, size, "%g", value);
  }
}

static void format_range(const HostPort* port, char range[WORDS_SIZE]) {
  Choices labels = {.typed = ""};
  for (size_t i = 0; i < port->scale_point_count; ++i) {
    const HostScalePoint* point = &port->scale_points[i];
    char text[WORDS_SIZE / 4];
    snprintf(text, sizeof text, "%g", point->value);
    if (strcmp(text, point->label) != 0) {
      snprintf(text, sizeof text, "%s (%g)", point->label, point->value);
    }
    choices_add(&labels, text);
  }
  if (port->is_toggled) {
    snprintf(range, WORDS_SIZE, "on or off");
  } else if (port->is_enumeration) {
    snprintf(range, WORDS_SIZE, "%s", labels.list);
  } else if (isfinite(port->minimum) && isfinite(port->maximum)) {
    snprintf(range, WORDS_SIZE, "%.7g to %.7g%s%s%s%.512s", port->minimum, port->maximum,
             *port->unit ? " " : "", port->unit, labels.count ? ", or " : "", labels.list);
  } else {
    snprintf(range, WORDS_SIZE, "any number%s%s", *port->unit ? " of " : "", port->unit);
  }
}

static void print_control(const Effect* effect, const HostPort* port) {
  char range[WORDS_SIZE];
  char usual[WORDS_SIZE / 4] = "";
  char line[2 * WORDS_SIZE];
  format_range(port, range);
  if (port->is_input) {
    format_value(port, port->default_value, usual, sizeof usual);
  }
  snprintf(line, sizeof line, "%s%s%s%s", range, *usual ? "; default " : "", usual,
           host_find_port(effect->mono, port->symbol) ? "" : "; stereo only");
  print_entry(MARGIN, port->symbol, CONTROL_INDENT, line);
  bool is_new = *port->comment != '\0';
  for (const HostPort* earlier = effect->stereo->ports; earlier < port; ++earlier) {
    is_new = is_new && strcmp(earlier->comment, port->comment) != 0;
  }
  if (is_new) {
    print_entry(0, "", CONTROL_INDENT, port->comment);
  }
}

static void print_controls(const Effect* effect, const char* title, bool inputs) {
  printf("\n%s:\n", title);
  const HostPlugin* plugin = effect->stereo;
  for (const HostPort* port = plugin->ports; port < plugin->ports + plugin->port_count; ++port) {
    if (port->kind == HOST_PORT_CONTROL && port->is_input == inputs) {
      print_control(effect, port);
    }
  }
}

static void print_options(const Effect* effect) {
  const char* file = effect_file_option(effect);
  const struct {
    bool applies;
    const char* text;
  } options[] = {{effect_control(effect, CONTROL_LEARN, NULL) != NULL, "--learn START:END"},
                 {file && strcmp(file, "ir") == 0, "--ir FILE"},
                 {file && strcmp(file, "filters") == 0, "--filters FILE"},
                 {effect_has_output(effect, OUTPUT_TAIL), "--tail"},
                 {effect->mono->sidechains > 0, "--sidechain FILE"}};
  const char* title = "\nOptions of its own:\n";
  for (size_t i = 0; i < sizeof options / sizeof *options; ++i) {
    if (options[i].applies) {
      printf("%s  %s\n", title, options[i].text);
      title = "";
    }
  }
}

static void print_presets(const Effect* effect) {
  HostPresets presets = preset_list(effect);
  for (size_t i = 0; i < presets.count; ++i) {
    if (i == 0 || strcmp(presets.items[i].label, presets.items[i - 1].label) != 0) {
      printf("%s  %s\n", i == 0 ? "\nPresets:\n" : "", presets.items[i].label);
    }
  }
  host_presets_free(&presets);
}

static bool print_info(HostWorld* world, const char* name, HostError* error) {
  Effect effect;
  if (!effect_find(world, name, &effect, error)) {
    return false;
  }
  printf("%s (%s, %s)\n", effect.mono->name, effect.mono->uri, effect.stereo->uri);
  print_entry(0, "", 0, effect.mono->comment);
  print_controls(&effect, "Controls", true);
  print_controls(&effect, "Outputs", false);
  print_options(&effect);
  print_presets(&effect);
  return true;
}

static bool print_list(HostWorld* world, HostError* error) {
  char name[EFFECT_NAME_SIZE];
  for (size_t index = 0; effect_next_name(world, &index, name);) {
    Effect effect;
    if (!effect_find(world, name, &effect, error)) {
      return false;
    }
    const char* comment = effect.mono->comment;
    const char* stop = strstr(comment, ". ");
    printf("%-*s %.*s\n", LIST_INDENT - 1, name, stop ? (int)(stop - comment) + 1 : (int)strlen(comment),
           comment);
  }
  return true;
}

/// Lists the plugins if `name` is NULL.
static int show(const char* name) {
  HostError error;
  HostWorld* world = bundle_open(&error);
  int status = EXIT_FAILURE;
  if (world && name) {
    status = print_info(world, name, &error) ? EXIT_SUCCESS : EXIT_USAGE;
  } else if (world && print_list(world, &error)) {
    status = EXIT_SUCCESS;
  }
  if (status != EXIT_SUCCESS) {
    console_error("%s", error.message);
  }
  host_world_free(world);
  return status;
}

int command_list(int argc, char** argv) {
  if (argc > 1) {
    console_error("list takes no arguments. For one plugin: twiddle info %s", argv[1]);
    return EXIT_USAGE;
  }
  return show(NULL);
}

int command_info(int argc, char** argv) {
  if (argc != 2) {
    console_error("info takes the name of one plugin. See: twiddle list");
    return EXIT_USAGE;
  }
  return show(argv[1]);
}
