#include "tools/cli/request.h"

#include "tools/cli/audio/formats.h"
#include "tools/cli/commands.h"
#include "tools/cli/option_values.h"
#include "tools/cli/parallel.h"
#include "tools/cli/path.h"
#include "tools/cli/words.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SPEECH_LOUDNESS (-16.0)

/// An argument that can be understood only once the chain is known.
typedef struct {
  int kind; ///< ARGUMENT_WORD, ARGUMENT_FILE, or the value of an option
  const char* text;
} Argument;

/// A word with '=' sets a control, unless it is plainly a file's name.
static bool take_word(Request* request, const char* word, HostError* error) {
  char symbol[WORDS_SIZE];
  const size_t length = strcspn(word, "=");
  snprintf(symbol, sizeof symbol, "%.*s", (int)length, word);
  const bool has_extension = format_find_container(path_extension(word), NULL) != NULL;
  const bool is_file = has_extension || access(word, F_OK) == 0;
  bool is_ambiguous = false;
  const bool is_control =
      chain_find_control(&request->chain, symbol, &(size_t){0}, &is_ambiguous, NULL) || is_ambiguous;
  if (word[length] == '=' && (is_control ? !has_extension : !is_file && !strchr(symbol, '/'))) {
    return chain_set(&request->chain, word, error);
  }
  if (is_control && !is_file) {
    return HOST_FAIL(error, "'%s' needs a value: write %s=VALUE, with no spaces", word, word);
  }
  request->inputs[request->input_count++] = word;
  return true;
}

static bool is_for_a_link(OptionId id) {
  return id == OPTION_PRESET || id == OPTION_IR || id == OPTION_FILTERS;
}

static bool take_option(Request* request, OptionId id, HostError* error) {
  const struct option* option = &option_table[id];
  const bool may_repeat = !option->has_arg || is_for_a_link(id) || id == OPTION_BITS || id == OPTION_JOBS;
  if (request->given[id] && !may_repeat) {
    return HOST_FAIL(error, "--%s is given twice", option->name);
  }
  if (option->has_arg && *optarg == '\0') {
    return HOST_FAIL(error, "--%s needs a value", option->name);
  }
  if (id == OPTION_HELP || id == OPTION_VERSION) { // Only an abbreviation comes this far.
    return HOST_FAIL(error, "write --%s in full", option->name);
  }
  request->given[id] = option->has_arg ? optarg : "";
  return option_take_value(request, id, request->given[id], error);
}

/// People who know other programs write --reduction 20, or -i in.wav.
static void explain_habit(const Request* request, const char* word, HostError* error) {
  char symbol[WORDS_SIZE];
  word += strspn(word, "-");
  snprintf(symbol, sizeof symbol, "%.*s", (int)strcspn(word, "="), word);
  const HostPort* port = request->chain.count
                             ? chain_find_control(&request->chain, symbol, &(size_t){0}, &(bool){false}, NULL)
                             : NULL;
  if (port && strcmp(port->symbol, CONTROL_LEARN) != 0) {
    host_error_set(error, "%s is a control, not an option: write %s=VALUE", port->symbol, port->symbol);
  } else if (strcmp(symbol, "i") == 0 || strcmp(symbol, "input") == 0 || strcmp(word, "o") == 0 ||
             strcmp(symbol, "output") == 0) {
    host_error_set(error, request->is_clean
                              ? "clean names its outputs itself, or takes a folder with --out-dir"
                              : "files need no option: twiddle render PLUGIN INPUT OUTPUT");
  }
}

/// Takes the options and render's chain, and leaves the rest in `later`, which ends with a text of NULL.
static bool take_arguments(Request* request, HostWorld* world, int argc, char** argv, Argument* later,
                           HostError* error) {
  for (int found; (found = next_argument(argc, argv, OPTION_LETTERS, option_table, error)) != ARGUMENT_END;) {
    if (found == ARGUMENT_BAD) {
      explain_habit(request, argv[optind - 1], error);
      return false;
    }
    const OptionId id = option_found(found);
    const bool is_chain = id == OPTION_COUNT && !request->is_clean && !request->chain.count;
    if ((is_chain && !chain_parse(&request->chain, world, optarg, error)) ||
        (id != OPTION_COUNT && !take_option(request, id, error))) {
      return false;
    }
    if (!is_chain && (id == OPTION_COUNT || is_for_a_link(id))) {
      *later++ = (Argument){found, optarg};
    }
  }
  if (!request->is_clean) {
    return request->chain.count || HOST_FAIL(error, "name a plugin: twiddle render PLUGIN INPUT OUTPUT");
  }
  const bool is_speech = !request->given[OPTION_MUSIC];
  request->loudness = is_speech && !request->given[OPTION_LOUDNESS] ? SPEECH_LOUDNESS : request->loudness;
  return chain_parse(&request->chain, world, is_speech ? "voice" : "denoise", error);
}

static bool take_later(Request* request, const Argument* argument, HostError* error) {
  if (argument->kind == ARGUMENT_WORD) {
    return take_word(request, argument->text, error);
  }
  if (argument->kind == ARGUMENT_FILE) {
    request->inputs[request->input_count++] = argument->text;
    return true;
  }
  const OptionId id = option_found(argument->kind);
  return id == OPTION_PRESET ? chain_load_preset(&request->chain, argument->text, error)
                             : chain_give_file(&request->chain, option_table[id].name, argument->text, error);
}

static bool check_chain(const Request* request, HostError* error) {
  const Chain* chain = &request->chain;
  bool learns = false;
  bool has_tail = false;
  bool has_sidechain = false;
  bool has_twins = false;
  for (const Link* link = chain->links; link < chain->links + chain->count; ++link) {
    learns = learns || effect_control(&link->effect, CONTROL_LEARN, NULL);
    has_tail = has_tail || effect_has_output(&link->effect, OUTPUT_TAIL);
    has_sidechain = has_sidechain || link->effect.mono->sidechains > 0;
    has_twins = has_twins || strcmp(link->name, link->effect.name) != 0;
  }
  const char* const* given = request->given;
  if (given[OPTION_LEARN] && !learns) {
    return HOST_FAIL(error, "%s learns nothing, so it takes no --learn", chain->names);
  }
  if (given[OPTION_TAIL] && !has_tail) {
    return HOST_FAIL(error, "%s has no tail, so it takes no --tail", chain->names);
  }
  if (given[OPTION_SAVE_PRESET] && chain->count > 1 &&
      (has_twins || preset_is_path(given[OPTION_SAVE_PRESET]))) {
    return HOST_FAIL(
        error,
        "a chain saves a preset for each plugin under one name, so it takes no path, and no plugin twice");
  }
  return !given[OPTION_SIDECHAIN] || has_sidechain ||
         HOST_FAIL(error, "%s has no sidechain, so it takes no --sidechain", chain->names);
}

static bool check_options(const Request* request, HostError* error) {
  const char* const* given = request->given;
  if (given[OPTION_MUSIC] && !request->is_clean) {
    return HOST_FAIL(error, "--music is an option of twiddle clean");
  }
  if (given[OPTION_FORCE] && given[OPTION_NO_CLOBBER]) {
    return HOST_FAIL(error, "give --force or --no-clobber, not both");
  }
  return request->wish.excerpt.end > request->wish.excerpt.start ||
         HOST_FAIL(error, "--to must come after --from");
}

static bool is_dash(const char* path) {
  return path && strcmp(path, "-") == 0;
}

static bool check_files(Request* request, HostError* error) {
  if (request->input_count == 0) {
    return request->is_clean
               ? HOST_FAIL(error, "name a file or a folder: twiddle clean FILE|FOLDER...")
               : HOST_FAIL(error, "name an input: twiddle render %s INPUT OUTPUT", request->chain.names);
  }
  if (request->is_clean || request->given[OPTION_OUT_DIR]) {
    for (size_t i = 0; i < request->input_count; ++i) {
      if (is_dash(request->inputs[i])) {
        return HOST_FAIL(error,
                         "standard input has no name to give its output: use twiddle render %s - OUTPUT",
                         request->chain.names);
      }
    }
    return true;
  }
  if (request->input_count > 2) {
    return HOST_FAIL(error,
                     "'%s' is one file too many: name an input and an output, or use --out-dir for a batch",
                     request->inputs[2]);
  }
  if (request->input_count == 2) {
    request->output = request->inputs[--request->input_count];
  } else if (!request->given[OPTION_SAVE_PRESET]) {
    return HOST_FAIL(error, "name an output after '%s', or a folder with --out-dir", request->inputs[0]);
  }
  return !is_dash(request->given[OPTION_SIDECHAIN]) || !is_dash(request->inputs[0]) ||
         HOST_FAIL(error, "standard input cannot be both the input and the sidechain");
}

bool request_parse(Request* request, HostWorld* world, bool is_clean, int argc, char** argv,
                   HostError* error) {
  *request = (Request){.is_clean = is_clean,
                       .inputs = calloc((size_t)argc, sizeof(const char*)),
                       .wish.excerpt.end = INFINITY,
                       .loudness = NAN,
                       .threads = parallel_cores()};
  Argument* later = calloc((size_t)argc, sizeof *later);
  bool ok = ((later && request->inputs) || HOST_FAIL(error, HOST_OUT_OF_MEMORY)) &&
            take_arguments(request, world, argc, argv, later, error);
  for (const Argument* argument = later; ok && argument->text; ++argument) {
    ok = take_later(request, argument, error);
  }
  free(later);
  return ok && check_chain(request, error) && check_options(request, error) && check_files(request, error);
}

void request_free(Request* request) {
  chain_free(&request->chain);
  free(request->inputs);
}
