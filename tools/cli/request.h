// What `twiddle render` was asked to do, checked before any audio is read.

#ifndef TWIDDLE_CLI_REQUEST_H
#define TWIDDLE_CLI_REQUEST_H

#include "tools/cli/audio/formats.h"
#include "tools/cli/preset.h"
#include "tools/cli/value.h"

typedef struct {
  const char* symbol;
  float value;
} Setting;

/// Options that were not given are NULL.
typedef struct {
  Effect effect;
  Setting* settings;
  size_t setting_count;
  const char** inputs;
  size_t input_count;
  const char* output;
  const char* out_dir;
  const char* format_name;
  FormatWish wish;

  const char* preset_name;
  Preset preset;
  const char* save_preset;
  const char* learn;
  Stretch stretch;
  const char* ir;
  const char* sidechain;
  bool wants_tail;

  size_t threads;
  bool is_quiet;
} Request;

/// Call request_free() whatever this returns.
bool request_parse(Request* request, HostWorld* world, int argc, char** argv, HostError* error);
void request_free(Request* request);

#endif
