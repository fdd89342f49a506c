#include "tools/cli/commands.h"
#include "tools/cli/words.h"

#include <stdio.h>
#include <string.h>

static void explain_unknown(const char* word, const struct option* options, HostError* error) {
  char name[WORDS_SIZE / 4];
  snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
  Choices choices = {.typed = name};
  for (const struct option* option = options; option->name; ++option) {
    char known[sizeof name];
    snprintf(known, sizeof known, "--%s", option->name);
    if (strcmp(known, name) == 0) {
      host_error_set(error, "%s takes no value", name);
      return;
    }
    choices_add(&choices, known);
  }
  host_error_set(error, "there is no option %s.%s See: twiddle --help", name, choices_hint(&choices));
}

int next_argument(int argc, char** argv, const char* letters, const struct option* options,
                  HostError* error) {
  static bool is_past_options;
  is_past_options = is_past_options && optind > 0; // At 0, getopt begins anew.
  if (!is_past_options) {
    char rules[WORDS_SIZE];
    snprintf(rules, sizeof rules, "-:%s", letters);
    const char* word = optind < argc ? argv[optind] : "";
    const int found = getopt_long(argc, argv, rules, options, NULL);
    if (found == ':') {
      host_error_set(error, "%s needs a value", word);
      return ARGUMENT_BAD;
    }
    if (found == ARGUMENT_BAD) {
      explain_unknown(word, options, error);
    }
    if (found != ARGUMENT_END) {
      return found;
    }
    is_past_options = true;
  }
  if (optind >= argc) {
    return ARGUMENT_END;
  }
  optarg = argv[optind++];
  return ARGUMENT_FILE;
}
