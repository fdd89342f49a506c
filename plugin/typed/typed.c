#include "plugin/typed/typed.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DIGITS_IN_GROUP = 3, A4_NOTE = 69, OCTAVE = 12, LARGEST_EXPONENT = 9999 };

#define DIGITS "0123456789"
#define A4_HZ 440.0

bool typed_tidy(const char* text, char tidied[TYPED_SIZE]) {
  static const struct {
    const char* fancy;
    char plain;
  } swaps[] = {{"\u2212", '-'}, {"\u2013", '-'}, {"\u00A0", ' '}, {"\u202F", ' '},
               {"\u2009", ' '}, {"\uFEFF", ' '}, {"\u200B", ' '}, {"\u201C", ' '},
               {"\u201D", ' '}, {"\u2018", ' '}, {"\u2019", ' '}, {"\"", ' '},
               {"'", ' '},      {"\t", ' '},     {"\r", ' '},     {"\n", ' '}};
  size_t length = 0;
  while (*text && length + 1 < TYPED_SIZE) {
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

// Those of <ctype.h> follow the host's locale.
static int lower_case(char letter) {
  return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static bool is_letter(char character) {
  return lower_case(character) >= 'a' && lower_case(character) <= 'z';
}

static bool is_digit(char character) {
  return character >= '0' && character <= '9';
}

static int next_letter(const char** text) {
  const char letter = *(*text)++;
  const char* next = *text + strspn(*text, " -_");
  if (is_letter(letter) || (is_digit(letter) && is_letter(*next))) {
    *text = next;
  }
  return lower_case(letter);
}

bool typed_matches(const char* a, const char* b) {
  a += strspn(a, " ");
  b += strspn(b, " ");
  while (*a && *b) {
    if (next_letter(&a) != next_letter(&b)) {
      return false;
    }
  }
  return *a == *b;
}

const char* typed_next_synonym(const char* label, unsigned* index) {
  static const char* const synonyms[][2] = {
      {"High pass", "Low cut"},     {"High pass", "Lo cut"},     {"High pass", "Bass cut"},
      {"High pass", "Hi pass"},     {"High pass", "HPF"},        {"High pass", "HP"},
      {"Low pass", "High cut"},     {"Low pass", "Hi cut"},      {"Low pass", "Treble cut"},
      {"Low pass", "Lo pass"},      {"Low pass", "LPF"},         {"Low pass", "LP"},
      {"Low shelf", "Lo shelf"},    {"Low shelf", "Bass shelf"}, {"Low shelf", "LS"},
      {"Low shelf", "LSC"},         {"High shelf", "Hi shelf"},  {"High shelf", "Treble shelf"},
      {"High shelf", "HS"},         {"High shelf", "HSC"},       {"Bell", "Peak"},
      {"Bell", "Peaking"},          {"Bell", "Parametric"},      {"Bell", "PK"},
      {"Notch", "Band stop"},       {"Notch", "Band reject"},    {"Linear", "Linear phase"},
      {"Minimum", "Minimum phase"}, {"Minimum", "Min"},          {"Both", "Stereo"},
  };
  while (*index < sizeof synonyms / sizeof *synonyms) {
    const char* const* pair = synonyms[(*index)++];
    if (strcmp(pair[0], label) == 0) {
      return pair[1];
    }
  }
  return NULL;
}

bool typed_is_label(const char* text, const char* label) {
  char word[TYPED_SIZE];
  char name[TYPED_SIZE];
  bool matches = typed_tidy(text, word) && typed_tidy(label, name) && typed_matches(word, name);
  unsigned index = 0;
  for (const char* synonym; !matches && (synonym = typed_next_synonym(label, &index));) {
    matches = typed_matches(word, synonym);
  }
  return matches;
}

static bool read_note(const char* text, double* hertz) {
  static const char letters[] = "c d ef g a b";
  const char* letter = is_letter(*text) ? strchr(letters, lower_case(*text)) : NULL;
  if (!letter) {
    return false;
  }
  const int accidental = (text[1] == '#') - (lower_case(text[1]) == 'b');
  const char* octave = text + 1 + (accidental != 0);
  octave += strspn(octave, " ");
  if (!is_digit(*octave) || octave[1]) {
    return false;
  }
  const int note = (int)(letter - letters) + accidental + OCTAVE * (*octave - '0' + 1);
  *hertz = A4_HZ * exp2((double)(note - A4_NOTE) / OCTAVE);
  return true;
}

/// How many of `unit` there are in one `typed`, or 0 if they do not go together.
static double unit_factor(const char* typed, const char* unit) {
  static const struct {
    const char* typed;
    const char* unit;
    double factor;
  } conversions[] = {
      {"k", "Hz", 1e3}, {"kHz", "Hz", 1e3}, {"Hz", "kHz", 1e-3}, {"s", "ms", 1e3}, {"ms", "s", 1e-3}};
  for (size_t i = 0; i < sizeof conversions / sizeof *conversions; ++i) {
    if (typed_matches(typed, conversions[i].typed) && strcmp(unit, conversions[i].unit) == 0) {
      return conversions[i].factor;
    }
  }
  return *typed == '\0' || typed_matches(typed, unit);
}

static bool has_doubtful_comma(const char* number) {
  const char* comma = strchr(number, ',');
  if (!comma || !strpbrk(number, DIGITS)) {
    return false;
  }
  const bool may_group = strspn(comma + 1, DIGITS) == DIGITS_IN_GROUP && *number != '0' && number != comma &&
                         comma - number <= DIGITS_IN_GROUP;
  return may_group || strchr(comma + 1, ',') || strchr(number, '.');
}

/// Returns what follows a number with no sign, or NULL if there is none. strtod() gets it with no decimal
/// mark, which it would take from the locale.
static const char* read_decimal(const char* text, double* value) {
  char digits[2 * TYPED_SIZE];
  size_t count = 0;
  long exponent = 0;
  for (bool in_fraction = false;; ++text) {
    if (is_digit(*text)) {
      digits[count++] = *text;
      exponent -= in_fraction;
    } else if (!in_fraction && (*text == '.' || *text == ',')) {
      in_fraction = true;
    } else if (in_fraction || *text != ' ' || strspn(text + 1, DIGITS) != DIGITS_IN_GROUP) {
      break;
    }
  }
  if (lower_case(*text) == 'e' && is_digit(text[1 + (text[1] == '-' || text[1] == '+')])) {
    char* end = NULL;
    exponent += lround(fmax(-LARGEST_EXPONENT, fmin((double)strtol(text + 1, &end, 10), LARGEST_EXPONENT)));
    text = end;
  }
  snprintf(digits + count, sizeof digits - count, "e%ld", exponent);
  *value = strtod(digits, NULL);
  return count > 0 ? text : NULL;
}

TypedKind typed_number(const char* text, const char* unit, double* value) {
  char tidied[TYPED_SIZE];
  if (!typed_tidy(text, tidied)) {
    return TYPED_NO_NUMBER;
  }
  if (strcmp(unit, "Hz") == 0 && read_note(tidied, value)) {
    return TYPED_NUMBER;
  }
  const char* number = tidied + (*tidied == '-' || *tidied == '+');
  number += strspn(number, " ");
  if (has_doubtful_comma(number)) {
    return TYPED_DOUBTFUL_COMMA;
  }
  const char* rest = read_decimal(number, value);
  if (!rest || strpbrk(rest, DIGITS ".")) {
    return TYPED_NO_NUMBER;
  }
  const double factor = unit_factor(rest + strspn(rest, " "), unit);
  *value *= *tidied == '-' ? -factor : factor;
  return factor > 0 ? TYPED_NUMBER : TYPED_WRONG_UNIT;
}
