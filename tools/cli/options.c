#include "tools/cli/options.h"

enum { FIRST_WITHOUT_LETTER = 256, HEADING_WIDTH = 26 };

const struct option option_table[OPTION_COUNT + 1] = {
#define OPTION(id, letter, name, value, ...)                                                                 \
  {name, sizeof(value) > 1 ? required_argument : no_argument, NULL,                                          \
   (letter) ? (letter) : FIRST_WITHOUT_LETTER + OPTION_##id},
#include "tools/cli/options.def"
#undef OPTION
};

OptionId option_found(int found) {
  OptionId id = 0;
  while (id < OPTION_COUNT && option_table[id].val != found) {
    ++id;
  }
  return id;
}

static void print_option(FILE* stream, char letter, const char* name, const char* value,
                         const char* summary) {
  const int used = (letter ? fprintf(stream, "  -%c, ", letter) : fprintf(stream, "      ")) +
                   fprintf(stream, "--%s %s", name, value);
  fprintf(stream, "%*s%s\n", HEADING_WIDTH - used, "", summary);
}

void options_print(FILE* stream) {
#define OPTION(id, letter, name, value, summary, more) print_option(stream, letter, name, value, summary);
#include "tools/cli/options.def"
#undef OPTION
}
