// An effect as the user names it: a mono and a stereo plugin with the same controls.

#ifndef TWIDDLE_CLI_EFFECT_H
#define TWIDDLE_CLI_EFFECT_H

#include "tools/host/world.h"

enum { EFFECT_NAME_SIZE = 64 };

/// Controls that mean the same in any plugin that has them.
#define CONTROL_LEARN "learn"
#define CONTROL_ADAPTIVE "adaptive" ///< Off, only what was learned counts
#define OUTPUT_HAS_PROFILE "has_profile"
#define OUTPUT_STATUS "status" ///< Of its file: 0 for none, negative for a refusal that a scale point names
#define OUTPUT_TAIL "tail"     ///< Seconds of sound that follow the end of the input
#define OUTPUT_NORMALIZE_GAIN "normalize_gain" ///< In dB
#define CONTROL_LENGTH "length"
#define OUTPUT_NEEDED_LENGTH "needed_length" ///< For that control

typedef struct {
  char name[EFFECT_NAME_SIZE];
  const HostPlugin* mono;
  const HostPlugin* stereo;
} Effect;

/// Steps through the effects' names, from an `index` of 0. Returns false after the last.
bool effect_next_name(HostWorld* world, size_t* index, char name[EFFECT_NAME_SIZE]);

/// Takes a name in any case, with or without "-stereo", or a URI.
bool effect_find(HostWorld* world, const char* name, Effect* effect, HostError* error);

/// Whether the URI is that of either plugin.
bool effect_has_uri(const Effect* effect, const char* uri);

/// Returns NULL if there is no such input control, and suggests the nearest.
const HostPort* effect_control(const Effect* effect, const char* symbol, HostError* error);

bool effect_has_output(const Effect* effect, const char* symbol);

/// The option that gives it its file, such as "ir", or NULL if it loads none.
const char* effect_file_option(const Effect* effect);

#endif
