// The table that options.def gives.

#ifndef TWIDDLE_CLI_OPTIONS_H
#define TWIDDLE_CLI_OPTIONS_H

#include <getopt.h>
#include <stdio.h>

typedef enum {
#define OPTION(id, ...) OPTION_##id,
#include "tools/cli/options.def"
#undef OPTION
  OPTION_COUNT
} OptionId;

/// For getopt_long(), by OptionId.
extern const struct option option_table[OPTION_COUNT + 1];

#define OPTION_LETTERS "p:j:q"

/// The option that getopt_long() has found, or OPTION_COUNT.
OptionId option_found(int found);

void options_print(FILE* stream);

#endif
