// Turns what people type into numbers.

#ifndef TWIDDLE_CLI_VALUE_H
#define TWIDDLE_CLI_VALUE_H

#include "tools/cli/audio/target.h"
#include "tools/host/world.h"

/// Reads a decimal number with a point or a comma, and an optional unit that converts to `unit`.
bool value_parse_number(const char* text, const char* unit, double* value, HostError* error);

/// Reads a scale point's label, on or off, or a number that the port takes.
bool value_parse(const HostPort* port, const char* text, float* value, HostError* error);

/// Reads seconds, MINUTES:SECONDS or HOURS:MINUTES:SECONDS.
bool value_parse_time(const char* text, double* seconds, HostError* error);

/// Reads START:END in seconds, or TIME-TIME. Either end may be left out, but for the start of the second
/// form.
bool value_parse_stretch(const char* text, Stretch* stretch, HostError* error);

#endif
