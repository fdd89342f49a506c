// The effects that a file goes through, in their order, each with its controls, preset and file.

#ifndef TWIDDLE_CLI_CHAIN_H
#define TWIDDLE_CLI_CHAIN_H

#include "tools/cli/preset.h"

enum { CHAIN_MOST_LINKS = 16 };

typedef struct {
  const char* symbol;
  float value;
} Setting;

typedef struct {
  Effect effect;
  char name[EFFECT_NAME_SIZE + 4]; ///< Its prefix: "eq", and "eq2" for a second one
  Setting* settings;
  size_t setting_count;
  Preset preset;    ///< With no name if it has none
  const char* file; ///< For its path parameter, or NULL
} Link;

/// Start with all zeros, and end with chain_free().
typedef struct {
  Link links[CHAIN_MOST_LINKS];
  size_t count;
  const char* names; ///< As typed
} Chain;

/// Takes names with commas between.
bool chain_parse(Chain* chain, HostWorld* world, const char* names, HostError* error);
void chain_free(Chain* chain);

/// Finds a control by its symbol, which needs a link's name and a dot before it if several links have it.
/// Returns NULL if none or several have it, and in that second case sets `is_ambiguous`.
const HostPort* chain_find_control(const Chain* chain, const char* symbol, size_t* link, bool* is_ambiguous,
                                   HostError* error);

/// Takes "SYMBOL=VALUE".
bool chain_set(Chain* chain, const char* word, HostError* error);

/// Gives a preset to the link that its prefix names, or else to each link that has it.
bool chain_load_preset(Chain* chain, const char* name, HostError* error);

/// Gives a file to the link that its prefix names, or else to the one link that takes it by this option.
bool chain_give_file(Chain* chain, const char* option, const char* path, HostError* error);

#endif
