// Measures loudness by EBU R 128, and the level of the noise, in memory that does not grow.

#ifndef TWIDDLE_CLI_FLOW_METER_H
#define TWIDDLE_CLI_FLOW_METER_H

#include "plugin/files/audio/speakers.h"
#include "tools/cli/flow/source.h"

/// libebur128's limits
enum { METER_MOST_CHANNELS = 64, METER_LOWEST_RATE = 16, METER_HIGHEST_RATE = 2822400 };

typedef struct Meter Meter;

/// Channels with no speakers count alike. Returns NULL if memory runs out.
Meter* meter_new(int rate, size_t channels, const Speakers* speakers);

/// Takes NULL too.
void meter_free(Meter* meter);

/// A sink, with the meter as its context.
Sink meter_feed;

/// Both levels are -INFINITY if all was silent, or too short.
typedef struct {
  double loudness; ///< In LUFS
  double noise;    ///< The RMS level, in dB of full scale, that the quietest tenth of the time stays under
  float peak;      ///< Of the samples
  double gain;     ///< In dB, that --loudness gave the audio, and that the levels include
} Levels;

Levels meter_levels(const Meter* meter);

#endif
