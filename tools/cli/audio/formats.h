// Which container and sample format an output gets. Formats are libsndfile's.

#ifndef TWIDDLE_CLI_FORMATS_H
#define TWIDDLE_CLI_FORMATS_H

#include "plugin/files/audio/encodings.h"
#include "tools/host/error.h"

#include <sndfile.h>

#include <stddef.h>

/// What the user asked for. 0 means "as the input".
typedef struct {
  int container; ///< With a subtype too, if the name implies one
  int samples;
} FormatWish;

/// What follows the last dot of a path's last part, or "".
const char* path_extension(const char* path);

/// Takes an extension such as "wav", in any case. `error` lists the known ones.
bool format_parse_container(const char* name, int* container, HostError* error);

/// Takes "8", "16", "24", "32" or "float".
bool format_parse_samples(const char* name, int* samples, HostError* error);

/// Sets `output` to the wish, and otherwise to what is nearest to the input.
bool format_choose(const SF_INFO* input, FormatWish wish, SF_INFO* output, HostError* error);

const char* format_container_name(int format);

#endif
