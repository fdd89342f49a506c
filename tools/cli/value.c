#include "tools/cli/value.h"

#include "tools/cli/words.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { VALUE_SIZE = 128, DIGITS_IN_GROUP = 3 };

#define DIGITS "0123456789"

/// Copies without surrounding space or quotes, and with ASCII for what word processors put in.
static bool tidy(const char* text, char tidied[VALUE_SIZE]) {
  static const struct {
    const char* fancy;
    char plain;
  } swaps[] = {{"\u2212", '-'}, {"\u2013", '-'}, {"\u00A0", ' '}, {"\u202F", ' '},
               {"\u2009", ' '}, {"\uFEFF", ' '}, {"\u200B", ' '}, {"\u201C", ' '},
               {"\u201D", ' '}, {"\u2018", ' '}, {"\u2019", ' '}, {"\"", ' '},
               {"'", ' '},      {"\t", ' '},     {"\r", ' '},     {"\n", ' '}};
  size_t length = 0;
  while (*text && length + 1 < VALUE_SIZE) {
    char plain = *text;
    size_t taken = 1;
    for (size_t i = 0; i < sizeof swaps / sizeof *swaps; ++i) {
      if (strncmp(text, swaps[i].fancy, strlen(swaps[i].fancy)) == 0) {
        plain = swaps[i].plain;
        taken = strlen(swaps[i].fancy);
      }
    }
    text += taken;
    if (plain != ' ' || length > 0) {
      tidied[length++] = plain;
    }
  }
  while (length > 0 && tidied[length - 1] == ' ') {
    --length;
  }
  tidied[length] = '\0';
  return *text == '\0';
}

/// Returns 0 if `typed` does not convert to `unit`.
static double unit_factor(const char* typed, const char* unit) {
  static const struct {
    const char* typed;
    const char* unit;
    double factor;
  } conversions[] = {
      {"k", "Hz", 1e3}, {"kHz", "Hz", 1e3}, {"Hz", "kHz", 1e-3}, {"s", "ms", 1e3}, {"ms", "s", 1e-3}};
  for (size_t i = 0; i < sizeof conversions / sizeof *conversions; ++i) {
    if (strcasecmp(typed, conversions[i].typed) == 0 && strcmp(unit, conversions[i].unit) == 0) {
      return conversions[i].factor;
    }
  }
  return *typed == '\0' || strcasecmp(typed, unit) == 0;
}

/// Turns a decimal comma into a point, unless it might group thousands.
static bool resolve_comma(char* number, HostError* error) {
  char* comma = strchr(number, ',');
  if (!comma) {
    return true;
  }
  const char* whole = number + strspn(number, "+-");
  const bool may_group = strspn(comma + 1, DIGITS) == DIGITS_IN_GROUP && *whole != '0' && whole != comma &&
                         comma - whole <= DIGITS_IN_GROUP;
  if (may_group || strchr(comma + 1, ',') || strchr(number, '.')) {
    return HOST_FAIL(error,
                     "the comma in '%s' may mark decimals or thousands: use a point for decimals, and "
                     "nothing for thousands",
                     number);
  }
  *comma = '.';
  return true;
}

bool value_parse_number(const char* text, const char* unit, double* value, HostError* error) {
  char number[VALUE_SIZE];
  const bool fits = tidy(text, number);
  if (strpbrk(number, DIGITS) && !resolve_comma(number, error)) {
    return false;
  }
  char* end = NULL;
  *value = strtod(number, &end);
  const bool is_decimal = end != number && (size_t)(end - number) <= strspn(number, DIGITS "+-.eE");
  end += strspn(end, " ");
  if (!fits || !is_decimal || strpbrk(end, DIGITS ".")) {
    return HOST_FAIL(error, "'%s' is not a number", text);
  }
  const double factor = unit_factor(end, unit);
  *value *= factor;
  return factor != 0 || HOST_FAIL(error, "the unit '%s' does not fit: give a number%s%s", end,
                                  *unit ? " in " : " alone", unit);
}

static bool parse_word(const HostPort* port, const char* word, float* value) {
  static const char* const switches[][2] = {{"off", "on"}, {"no", "yes"}, {"false", "true"}};
  for (size_t i = 0; i < port->scale_point_count; ++i) {
    if (words_match(word, port->scale_points[i].label)) {
      *value = port->scale_points[i].value;
      return true;
    }
  }
  for (size_t i = 0; port->is_toggled && i < sizeof switches / sizeof *switches; ++i) {
    if (words_match(word, switches[i][0]) || words_match(word, switches[i][1])) {
      *value = words_match(word, switches[i][1]) ? 1.0f : 0.0f;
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
    choices_add(&choices, port->scale_points[i].label);
  }
  return HOST_FAIL(error, "'%s' is not one of %s.%s", word, choices.list,
                   strspn(word, DIGITS "+-.") > 0 ? "" : choices_hint(&choices));
}

bool value_parse(const HostPort* port, const char* text, float* value, HostError* error) {
  char word[VALUE_SIZE];
  const bool fits = tidy(text, word);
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

bool value_parse_stretch(const char* text, Stretch* stretch, HostError* error) {
  char start[VALUE_SIZE];
  char* colon = tidy(text, start) ? strchr(start, ':') : NULL;
  if (!colon || strchr(colon + 1, ':')) {
    return HOST_FAIL(error, "give START:END in seconds, such as 0:2 or 90:92.5");
  }
  *colon = '\0';
  *stretch = (Stretch){0, INFINITY};
  if ((*start && !value_parse_number(start, "s", &stretch->start, error)) ||
      (colon[1] && !value_parse_number(colon + 1, "s", &stretch->end, error))) {
    return false;
  }
  if (stretch->start < 0) {
    return HOST_FAIL(error, "the start cannot be negative");
  }
  return stretch->end > stretch->start || HOST_FAIL(error, "the end must come after the start");
}
