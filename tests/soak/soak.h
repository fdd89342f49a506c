// The two parts of the soak. Each runs as a Check test, prints its figures, and then fails on a miss.

#ifndef TWIDDLE_SOAK_H
#define TWIDDLE_SOAK_H

#include "tools/host/world.h"

void day_print_heading(void);

/// Plays at least so many hours through one instance, as fast as it goes.
void day_run(const HostPlugin* plugin, double hours, uint64_t seed);

/// Plays Voice, Denoise, EQ and Convolve in a chain under JACK, in real time.
void chain_run(double minutes, uint64_t seed);

#endif
