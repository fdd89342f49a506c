#include "tools/cli/words.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_WORD = 64, SHORTEST_PREFIX = 3 };

static size_t least(size_t a, size_t b) {
  return a < b ? a : b;
}

static bool same_letter(char a, char b) {
  return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/// The insertions, deletions, changes and swaps that turn one word into the other.
static size_t edit_distance(const char* a, const char* b) {
  const size_t rows = strnlen(a, LONGEST_WORD);
  const size_t columns = strnlen(b, LONGEST_WORD);
  size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
  for (size_t i = 0; i <= rows; ++i) {
    for (size_t j = 0; j <= columns; ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                         cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
      if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1])) {
        cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[rows][columns];
}

void choices_add_alias(Choices* choices, const char* alias, const char* name) {
  const size_t length = strlen(choices->typed);
  size_t distance = edit_distance(choices->typed, alias);
  if (least(length, strlen(alias)) >= SHORTEST_PREFIX &&
      (strcasestr(alias, choices->typed) || strcasestr(choices->typed, alias))) {
    distance = least(distance, 2);
  }
  const size_t longer = length + strlen(alias) - least(length, strlen(alias));
  if (2 * distance <= longer && (!*choices->nearest || distance < choices->distance)) {
    choices->distance = distance;
    snprintf(choices->nearest, sizeof choices->nearest, "%s", name);
  }
}

void choices_add(Choices* choices, const char* name) {
  const size_t used = strlen(choices->list);
  snprintf(choices->list + used, sizeof choices->list - used, "%s%s", choices->count++ ? ", " : "", name);
  choices_add_alias(choices, name, name);
}

const char* choices_hint(Choices* choices) {
  if (!*choices->nearest) {
    return "";
  }
  snprintf(choices->hint, sizeof choices->hint, " Did you mean '%s'?", choices->nearest);
  return choices->hint;
}
