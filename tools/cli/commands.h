// The commands. Each takes its own name and what follows it, and returns the exit status.

#ifndef TWIDDLE_CLI_COMMANDS_H
#define TWIDDLE_CLI_COMMANDS_H

#include "tools/host/error.h"

#include <getopt.h>

int command_list(int argc, char** argv);
int command_info(int argc, char** argv);
int command_render(int argc, char** argv);
int command_clean(int argc, char** argv);
int command_plot(int argc, char** argv);

/// What next_argument() returns, beside the values of the options.
enum { ARGUMENT_END = -1, ARGUMENT_WORD = 1, ARGUMENT_FILE = 2, ARGUMENT_BAD = '?' };

/// Steps through options and other words in any order, and leaves the text in `optarg`. Whatever follows "--"
/// is a file. `letters` is getopt's list of short options.
int next_argument(int argc, char** argv, const char* letters, const struct option* options, HostError* error);

#endif
