// Which container, codec and rate an output gets.

#ifndef TWIDDLE_CLI_AUDIO_FORMATS_H
#define TWIDDLE_CLI_AUDIO_FORMATS_H

#include "tools/cli/audio/target.h"

/// Takes an extension such as "wav", in any case. `error` lists the known ones.
const Container* format_find_container(const char* extension, HostError* error);

/// Whether a folder's files with this extension are taken as inputs.
bool format_is_known(const char* extension);

/// Whether it is known, and nothing can write it.
bool format_is_read_only(const char* extension);

/// Takes "8", "16", "24", "32" or "float".
bool format_parse_samples(const char* name, int* samples, HostError* error);

/// Completes a target that has its name, source and wish, with what is nearest to the source.
bool format_choose(Target* target, HostError* error);

#endif
