// Reads the values of the options that are numbers or names.

#ifndef TWIDDLE_CLI_OPTION_VALUES_H
#define TWIDDLE_CLI_OPTION_VALUES_H

#include "tools/cli/request.h"

/// Sets what the option stands for in the request. Options that are only text or switches set nothing.
bool option_take_value(Request* request, OptionId id, const char* text, HostError* error);

#endif
