#include "tools/cli/value.h"

#include "plugin/typed/typed.h"
#include "tools/cli/words.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CLOCK_PARTS = 3, CLOCK_BASE = 60 };

#define DIGITS "0123456789"

bool value_parse_number(const char* text, const char* unit, double* value, HostError* error) {
  switch (typed_number(text, unit, value)) {
  case TYPED_NUMBER:
    return true;
  case TYPED_DOUBTFUL_COMMA:
    return HOST_FAIL(error,
                     "the comma in '%s' may mark decimals or thousands: use a point for decimals, and "
                     "nothing for thousands",
                     text);
  case TYPED_WRONG_UNIT:
    return HOST_FAIL(error, "the unit of '%s' does not fit: give a number%s%s", text,
                     *unit ? " in " : " alone", unit);
  default:
    return HOST_FAIL(error, "'%s' is not a number", text);
  }
}

static bool parse_word(const HostPort* port, const char* word, float* value) {
  static const char* const switches[][2] = {{"off", "on"}, {"no", "yes"}, {"false", "true"}};
  for (size_t i = 0; i < port->scale_point_count; ++i) {
    if (typed_is_label(word, port->scale_points[i].label)) {
      *value = port->scale_points[i].value;
      return true;
    }
  }
  for (size_t i = 0; port->is_toggled && i < sizeof switches / sizeof *switches; ++i) {
    if (typed_matches(word, switches[i][0]) || typed_matches(word, switches[i][1])) {
      *value = typed_matches(word, switches[i][1]) ? 1.0f : 0.0f;
      return true;
    }
  }
  return false;
}

/// Lets "24" stand for the label "24 dB/oct" where no choice has the value 24.
static bool match_label_number(const HostPort* port, double number, float* value) {
  size_t matches = 0;
  for (size_t i = 0; i < port->scale_point_count; ++i) {
    char* end = NULL;
    if (strtod(port->scale_points[i].label, &end) == number && *end == ' ') {
      *value = port->scale_points[i].value;
      ++matches;
    }
  }
  return matches == 1;
}

static bool refuse_choice(const HostPort* port, const char* word, HostError* error) {
  Choices choices = {.typed = word};
  for (size_t i = 0; i < port->scale_point_count; ++i) {
    const char* label = port->scale_points[i].label;
    choices_add(&choices, label);
    unsigned index = 0;
    for (const char* synonym; (synonym = typed_next_synonym(label, &index));) {
      choices_add_alias(&choices, synonym, synonym);
    }
  }
  return HOST_FAIL(error, "'%s' is not one of %s.%s", word, choices.list,
                   strspn(word, DIGITS "+-.") > 0 ? "" : choices_hint(&choices));
}

bool value_parse(const HostPort* port, const char* text, float* value, HostError* error) {
  char word[TYPED_SIZE];
  const bool fits = typed_tidy(text, word);
  if (*word == '\0') {
    return HOST_FAIL(error, "a value must follow the '=', with no space between");
  }
  if (fits && parse_word(port, word, value)) {
    return true;
  }
  double number = 0;
  const bool is_number = value_parse_number(text, port->unit, &number, error);
  if (!is_number && strchr(word, ',')) {
    return false;
  }
  *value = fabs(number) < 0x1p127 ? (float)number : INFINITY;
  if (port->is_toggled) {
    return (is_number && (number == 0 || number == 1)) ||
           HOST_FAIL(error, "it takes on or off, not '%s'", word);
  }
  if (port->is_enumeration && port->scale_point_count > 0) {
    return (is_number && (host_port_label(port, *value) || match_label_number(port, number, value))) ||
           refuse_choice(port, word, error);
  }
  if (!is_number) {
    return false;
  }
  if (*value < port->minimum || *value > port->maximum || !isfinite(*value)) {
    return HOST_FAIL(error, "%.9g is out of range: it takes %g to %g%s%s", number, port->minimum,
                     port->maximum, *port->unit ? " " : "", port->unit);
  }
  return !port->is_integer || number == floor(number) || HOST_FAIL(error, "it takes whole numbers only");
}

bool value_parse_time(const char* text, double* seconds, HostError* error) {
  char time[TYPED_SIZE];
  if (!typed_tidy(text, time) || !strchr(time, ':')) {
    return value_parse_number(text, "s", seconds, error) &&
           (*seconds >= 0 || HOST_FAIL(error, "a time cannot be negative"));
  }
  *seconds = 0;
  char* rest = time;
  for (int count = 1; rest; ++count) {
    char* part = strsep(&rest, ":");
    char* comma = strchr(part, ','); // Subtitles write 0:01:30,500.
    if (comma) {
      *comma = '.';
    }
    double number = 0;
    if (count > CLOCK_PARTS || part[strspn(part, rest ? DIGITS : DIGITS ".")] ||
        !value_parse_number(part, "", &number, NULL) || (count > 1 && number >= CLOCK_BASE)) {
      return HOST_FAIL(error, "'%s' is not a time, such as 90, 1:30 or 1:02:03.5", text);
    }
    *seconds = *seconds * CLOCK_BASE + number;
  }
  return true;
}

/// A hyphen between two times, and not the sign of a number or of its exponent.
static char* find_hyphen(char* text) {
  char* hyphen = *text ? strchr(text + 1, '-') : NULL;
  return hyphen && !strchr("eE:", hyphen[-1]) ? hyphen : NULL;
}

bool value_parse_stretch(const char* text, Stretch* stretch, HostError* error) {
  char start[TYPED_SIZE];
  const bool fits = typed_tidy(text, start);
  char* hyphen = find_hyphen(start);
  char* mark = hyphen ? hyphen : strchr(start, ':');
  if (!fits || !mark || (!hyphen && strchr(mark + 1, ':'))) {
    return HOST_FAIL(error, "give START:END in seconds, such as 0:2, or two times, such as 1:30-1:32");
  }
  *mark = '\0';
  *stretch = (Stretch){0, INFINITY};
  return (!*start || value_parse_time(start, &stretch->start, error)) &&
         (!mark[1] || value_parse_time(mark + 1, &stretch->end, error)) &&
         (stretch->end > stretch->start || HOST_FAIL(error, "the end must come after the start"));
}
