#include "tools/cli/chain.h"

#include "plugin/typed/typed.h"
#include "tools/cli/value.h"
#include "tools/cli/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool add_link(Chain* chain, HostWorld* world, const char* name, HostError* error) {
  if (chain->count == CHAIN_MOST_LINKS) {
    return HOST_FAIL(error, "a chain takes at most %d plugins", CHAIN_MOST_LINKS);
  }
  Link* link = &chain->links[chain->count];
  if (!effect_find(world, name, &link->effect, error)) {
    return false;
  }
  unsigned char number = 1;
  for (const Link* earlier = chain->links; earlier < link; ++earlier) {
    number += earlier->effect.mono == link->effect.mono;
  }
  const Effect effect = link->effect;
  snprintf(link->name, sizeof link->name, number > 1 ? "%s%u" : "%s", effect.name, number);
  ++chain->count;
  return true;
}

bool chain_parse(Chain* chain, HostWorld* world, const char* names, HostError* error) {
  chain->names = names;
  for (const char* rest = names;; ++rest) {
    char name[WORDS_SIZE];
    const int length = (int)strcspn(rest, ",");
    snprintf(name, sizeof name, "%.*s", length, rest);
    if (length == 0 && *names) {
      return HOST_FAIL(error, "write a chain with commas and no spaces, such as denoise,eq");
    }
    rest += length;
    const bool is_added = add_link(chain, world, name, error);
    if (!is_added || !*rest) {
      return is_added;
    }
  }
}

void chain_free(Chain* chain) {
  for (Link* link = chain->links; link < chain->links + chain->count; ++link) {
    preset_free(&link->preset, &link->effect);
    free(link->settings);
  }
}

/// Takes a link's name and a dot from the start of a text. Returns that link's index, or the chain's count.
static size_t take_prefix(const Chain* chain, const char** text) {
  char name[WORDS_SIZE];
  const int length = (int)strcspn(*text, ".");
  snprintf(name, sizeof name, "%.*s", length, *text);
  size_t index = 0;
  while (index < chain->count && !((*text)[length] && typed_matches(name, chain->links[index].name))) {
    ++index;
  }
  *text += index < chain->count ? length + 1 : 0;
  return index;
}

static void explain_unknown(const Chain* chain, const char* symbol, HostError* error) {
  const char* dot = strchr(symbol, '.');
  Choices choices = {.typed = dot ? dot + 1 : symbol};
  for (const Link* link = chain->links; link < chain->links + chain->count; ++link) {
    const HostPlugin* plugin = link->effect.stereo;
    for (const HostPort* port = plugin->ports; port < plugin->ports + plugin->port_count; ++port) {
      char whole[WORDS_SIZE / 4];
      snprintf(whole, sizeof whole, "%s.%s", link->name, port->symbol);
      if (port->kind == HOST_PORT_CONTROL && port->is_input) {
        choices_add_alias(&choices, port->symbol, whole);
      }
    }
  }
  host_error_set(error, "%s has no control '%s'.%s", chain->names, symbol, choices_hint(&choices));
}

const HostPort* chain_find_control(const Chain* chain, const char* symbol, size_t* link, bool* is_ambiguous,
                                   HostError* error) {
  *is_ambiguous = false;
  *link = take_prefix(chain, &symbol);
  if (*link < chain->count || chain->count == 1) {
    *link %= chain->count;
    return effect_control(&chain->links[*link].effect, symbol, error);
  }
  const HostPort* found = NULL;
  Choices owners = {.typed = ""};
  for (size_t i = 0; i < chain->count; ++i) {
    const HostPort* port = effect_control(&chain->links[i].effect, symbol, NULL);
    if (port) {
      char whole[WORDS_SIZE / 4];
      snprintf(whole, sizeof whole, "%s.%s", chain->links[i].name, port->symbol);
      choices_add(&owners, whole);
      found = port;
      *link = i;
    }
  }
  *is_ambiguous = owners.count > 1;
  if (*is_ambiguous) {
    host_error_set(error, "several plugins have '%s': write one of %s", symbol, owners.list);
  } else if (!found) {
    explain_unknown(chain, symbol, error);
  }
  return *is_ambiguous ? NULL : found;
}

bool chain_set(Chain* chain, const char* word, HostError* error) {
  char symbol[WORDS_SIZE];
  const int length = (int)strcspn(word, "=");
  snprintf(symbol, sizeof symbol, "%.*s", length, word);
  size_t index = 0;
  const HostPort* port = chain_find_control(chain, symbol, &index, &(bool){false}, error);
  if (!port) {
    return false;
  }
  Link* link = &chain->links[index];
  Setting* settings = realloc(link->settings, (link->setting_count + 1) * sizeof *settings);
  if (!settings) {
    return HOST_FAIL(error, HOST_OUT_OF_MEMORY);
  }
  link->settings = settings;
  Setting* setting = &settings[link->setting_count++];
  setting->symbol = port->symbol;
  return value_parse(port, word + length + 1, &setting->value, error) ||
         HOST_FAIL(error, "%s: %s", word, error->message);
}

/// A file's own name may look like a prefix, as eq.txt does.
static size_t take_prefix_of_path(const Chain* chain, const char** text) {
  return chain->count == 1 || access(*text, F_OK) == 0 ? chain->count : take_prefix(chain, text);
}

bool chain_load_preset(Chain* chain, const char* name, HostError* error) {
  const size_t named = take_prefix_of_path(chain, &name);
  size_t takers = 0;
  for (size_t i = 0; i < chain->count; ++i) {
    Link* link = &chain->links[i];
    if (named < chain->count && i != named) {
      continue;
    }
    Preset preset;
    const bool is_loaded = preset_load(&preset, &link->effect, name, error);
    if (is_loaded && !link->preset.name) {
      link->preset = preset;
      ++takers;
      continue;
    }
    const bool may_skip = preset.is_foreign && named == chain->count && chain->count > 1;
    preset_free(&preset, &link->effect);
    if (!may_skip) {
      return is_loaded && HOST_FAIL(error, "--preset is given twice for %s", link->name);
    }
  }
  return takers > 0 ||
         HOST_FAIL(error, "none of %s has the preset '%s'. See: twiddle info PLUGIN", chain->names, name);
}

bool chain_give_file(Chain* chain, const char* option, const char* path, HostError* error) {
  const size_t named = take_prefix_of_path(chain, &path);
  Link* taker = NULL;
  for (size_t i = 0; i < chain->count; ++i) {
    const char* own = effect_file_option(&chain->links[i].effect);
    if (own && strcmp(own, option) == 0 && (named == chain->count || named == i)) {
      if (taker) {
        return HOST_FAIL(error, "several plugins take --%s: write --%s %s.%s", option, option,
                         chain->links[i].name, path);
      }
      taker = &chain->links[i];
    }
  }
  if (!taker) {
    return HOST_FAIL(error, "%s loads no such file, so it takes no --%s", chain->names, option);
  }
  if (taker->file || strcmp(path, "-") == 0) {
    return HOST_FAIL(error, "--%s %s", option,
                     taker->file ? "is given twice" : "needs a file, not standard input");
  }
  taker->file = path;
  return true;
}
