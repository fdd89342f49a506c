#include "tools/cli/request.h"

#include "tools/cli/commands.h"
#include "tools/cli/parallel.h"
#include "tools/cli/words.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_JOBS = 256 };

enum { LEARN = 256, SAVE_PRESET, IR, TAIL, SIDECHAIN, OUT_DIR, FORMAT, BITS };

static const struct option options[] = {
    {"preset", required_argument, NULL, 'p'},
    {"learn", required_argument, NULL, LEARN},
    {"save-preset", required_argument, NULL, SAVE_PRESET},
    {"ir", required_argument, NULL, IR},
    {"tail", no_argument, NULL, TAIL},
    {"sidechain", required_argument, NULL, SIDECHAIN},
    {"out-dir", required_argument, NULL, OUT_DIR},
    {"format", required_argument, NULL, FORMAT},
    {"bits", required_argument, NULL, BITS},
    {"jobs", required_argument, NULL, 'j'},
    {"quiet", no_argument, NULL, 'q'},
    {NULL, 0, NULL, 0},
};

static bool take_setting(Request* request, const char* symbol, const char* word, HostError* error) {
  const HostPort* port = effect_control(&request->effect, symbol, error);
  if (!port) {
    return false;
  }
  Setting* setting = &request->settings[request->setting_count++];
  setting->symbol = port->symbol;
  return value_parse(port, strchr(word, '=') + 1, &setting->value, error) ||
         HOST_FAIL(error, "%s: %s", word, error->message);
}

/// A word with '=' sets a control, unless it is plainly a file's name.
static bool take_word(Request* request, const char* word, HostError* error) {
  char symbol[EFFECT_NAME_SIZE];
  const size_t length = strcspn(word, "=");
  snprintf(symbol, sizeof symbol, "%.*s", (int)length, word);
  int container = 0;
  const bool is_file =
      access(word, F_OK) == 0 || format_parse_container(path_extension(word), &container, NULL);
  const bool is_control = effect_control(&request->effect, symbol, NULL) != NULL;
  if (word[length] == '=' && (is_control ? !container : !is_file && !strchr(symbol, '/'))) {
    return take_setting(request, symbol, word, error);
  }
  if (is_control && !is_file) {
    return HOST_FAIL(error, "'%s' needs a value: write %s=VALUE, with no spaces", word, word);
  }
  request->inputs[request->input_count++] = word;
  return true;
}

static bool take_jobs(Request* request, const char* text, HostError* error) {
  char* end = NULL;
  const long jobs = strtol(text, &end, 10);
  request->threads = (size_t)jobs;
  return (*end == '\0' && jobs >= 1 && jobs <= MOST_JOBS) ||
         HOST_FAIL(error, "--jobs takes a whole number from 1 to %d, not '%s'", MOST_JOBS, text);
}

static bool take_once(const char** slot, int found, HostError* error) {
  const struct option* option = options;
  while (option->val != found) {
    ++option;
  }
  if (*slot || *optarg == '\0') {
    return HOST_FAIL(error, "--%s %s", option->name, *slot ? "is given twice" : "needs a value");
  }
  *slot = optarg;
  return true;
}

static bool take_option(Request* request, int found, HostError* error) {
  switch (found) {
  case 'p':
    return take_once(&request->preset_name, found, error);
  case LEARN:
    return take_once(&request->learn, found, error) &&
           (value_parse_stretch(optarg, &request->stretch, error) ||
            HOST_FAIL(error, "--learn %s: %s", optarg, error->message));
  case SAVE_PRESET:
    return take_once(&request->save_preset, found, error);
  case IR:
    return take_once(&request->ir, found, error);
  case SIDECHAIN:
    return take_once(&request->sidechain, found, error);
  case OUT_DIR:
    return take_once(&request->out_dir, found, error);
  case FORMAT:
    optarg += *optarg == '.';
    return take_once(&request->format_name, found, error) &&
           format_parse_container(optarg, &request->wish.container, error);
  case BITS:
    return format_parse_samples(optarg, &request->wish.samples, error);
  case 'j':
    return take_jobs(request, optarg, error);
  case TAIL:
    request->wants_tail = true;
    return true;
  case 'q':
    request->is_quiet = true;
    return true;
  default:
    return false;
  }
}

/// People who know other programs write --reduction 20, or -i in.wav.
static void explain_habit(const Request* request, const char* word, HostError* error) {
  char symbol[EFFECT_NAME_SIZE];
  word += strspn(word, "-");
  snprintf(symbol, sizeof symbol, "%.*s", (int)strcspn(word, "="), word);
  const HostPort* port = request->effect.mono ? effect_control(&request->effect, symbol, NULL) : NULL;
  if (port && strcmp(port->symbol, CONTROL_LEARN) != 0) {
    host_error_set(error, "%s is a control, not an option: write %s=VALUE", port->symbol, port->symbol);
  } else if (strcmp(symbol, "i") == 0 || strcmp(symbol, "input") == 0 || strcmp(word, "o") == 0 ||
             strcmp(symbol, "output") == 0) {
    host_error_set(error, "files need no option: twiddle render PLUGIN INPUT OUTPUT");
  }
}

static bool take_arguments(Request* request, HostWorld* world, int argc, char** argv, HostError* error) {
  for (int found; (found = next_argument(argc, argv, "p:j:q", options, error)) != ARGUMENT_END;) {
    bool ok = true;
    if (found == ARGUMENT_BAD) {
      explain_habit(request, argv[optind - 1], error);
      ok = false;
    } else if (found != ARGUMENT_WORD && found != ARGUMENT_FILE) {
      ok = take_option(request, found, error);
    } else if (!request->effect.mono) {
      ok = effect_find(world, optarg, &request->effect, error);
    } else if (found == ARGUMENT_WORD) {
      ok = take_word(request, optarg, error);
    } else {
      request->inputs[request->input_count++] = optarg;
    }
    if (!ok) {
      return false;
    }
  }
  return request->effect.mono || HOST_FAIL(error, "name a plugin: twiddle render PLUGIN INPUT OUTPUT");
}

static bool check_options(const Request* request, HostError* error) {
  const Effect* effect = &request->effect;
  if (request->learn && !effect_control(effect, CONTROL_LEARN, NULL)) {
    return HOST_FAIL(error, "%s learns nothing, so it takes no --learn", effect->name);
  }
  if (request->ir && !effect_has_output(effect, OUTPUT_TAIL)) {
    return HOST_FAIL(error, "%s loads no file, so it takes no --ir", effect->name);
  }
  if (request->ir && strcmp(request->ir, "-") == 0) {
    return HOST_FAIL(error, "--ir needs a file, not standard input");
  }
  if (request->wants_tail && !effect_has_output(effect, OUTPUT_TAIL)) {
    return HOST_FAIL(error, "%s has no tail, so it takes no --tail", effect->name);
  }
  return !request->sidechain || effect->mono->sidechains > 0 ||
         HOST_FAIL(error, "%s has no sidechain, so it takes no --sidechain", effect->name);
}

static bool check_batch(const Request* request, HostError* error) {
  for (size_t i = 0; i < request->input_count; ++i) {
    if (strcmp(request->inputs[i], "-") == 0) {
      return HOST_FAIL(error, "standard input has no name to give a file in --out-dir");
    }
  }
  if (request->input_count > 1 && request->save_preset) {
    return HOST_FAIL(error,
                     "--save-preset takes one input: save the preset first, then use --preset for the batch");
  }
  return request->input_count == 1 || !request->sidechain || strcmp(request->sidechain, "-") != 0 ||
         HOST_FAIL(error, "standard input cannot be the sidechain of several files");
}

static bool check_files(Request* request, HostError* error) {
  if (request->input_count == 0) {
    return HOST_FAIL(error, "name an input: twiddle render %s INPUT OUTPUT", request->effect.name);
  }
  if (request->out_dir) {
    return check_batch(request, error);
  }
  if (request->input_count > 2) {
    return HOST_FAIL(error,
                     "'%s' is one file too many: name an input and an output, or use --out-dir for a batch",
                     request->inputs[2]);
  }
  if (request->input_count == 2) {
    request->output = request->inputs[--request->input_count];
  } else if (!request->save_preset) {
    return HOST_FAIL(error, "name an output after '%s', or a folder with --out-dir", request->inputs[0]);
  }
  return !request->sidechain || strcmp(request->sidechain, "-") != 0 ||
         strcmp(request->inputs[0], "-") != 0 ||
         HOST_FAIL(error, "standard input cannot be both the input and the sidechain");
}

bool request_parse(Request* request, HostWorld* world, int argc, char** argv, HostError* error) {
  *request = (Request){.settings = calloc((size_t)argc, sizeof(Setting)),
                       .inputs = calloc((size_t)argc, sizeof(const char*)),
                       .threads = parallel_cores()};
  if (!request->settings || !request->inputs) {
    return HOST_FAIL(error, HOST_OUT_OF_MEMORY);
  }
  return take_arguments(request, world, argc, argv, error) && check_options(request, error) &&
         check_files(request, error) &&
         (!request->preset_name ||
          preset_load(&request->preset, &request->effect, request->preset_name, error));
}

void request_free(Request* request) {
  preset_free(&request->preset, &request->effect);
  free(request->settings);
  free(request->inputs);
}
