// Suggests the name that is nearest to what was typed.

#ifndef TWIDDLE_CLI_WORDS_H
#define TWIDDLE_CLI_WORDS_H

#include <stdbool.h>
#include <stddef.h>

enum { WORDS_SIZE = 1024 };

/// Collects the names that were possible, and the nearest to what was typed. Start with `{.typed = ...}`.
typedef struct {
  const char* typed;
  size_t count;
  size_t distance;
  char nearest[WORDS_SIZE / 4];
  char list[WORDS_SIZE]; ///< With commas between
  char hint[WORDS_SIZE];
} Choices;

void choices_add(Choices* choices, const char* name);

/// Offers `name` if the typed word is nearest to `alias`, without listing it again.
void choices_add_alias(Choices* choices, const char* alias, const char* name);

/// " Did you mean 'NAME'?", or "" if nothing is near.
const char* choices_hint(Choices* choices);

#endif
