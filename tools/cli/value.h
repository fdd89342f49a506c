// Turns what people type into numbers.

#ifndef TWIDDLE_CLI_VALUE_H
#define TWIDDLE_CLI_VALUE_H

#include "tools/host/world.h"

/// Reads a decimal number with a point or a comma, and an optional unit that converts to `unit`.
bool value_parse_number(const char* text, const char* unit, double* value, HostError* error);

/// Reads a scale point's label, on or off, or a number that the port takes.
bool value_parse(const HostPort* port, const char* text, float* value, HostError* error);

typedef struct {
  double start;
  double end; ///< INFINITY for the end of the file
} Stretch;

/// Reads START:END in seconds. Either may be left out.
bool value_parse_stretch(const char* text, Stretch* stretch, HostError* error);

#endif
