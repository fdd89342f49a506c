#include "tools/cli/consent.h"

#include "plugin/typed/typed.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

bool consent_to_replace(Consent* consent, const char* path, bool has_more) {
  if (*consent != CONSENT_ASK || !isatty(STDIN_FILENO)) {
    return *consent != CONSENT_NEVER;
  }
  // The question must be seen even if messages go to a file.
  dprintf(isatty(STDERR_FILENO) ? STDERR_FILENO : STDIN_FILENO, "twiddle: %s exists. Replace it? [%s] ", path,
          has_more ? "y/N/all/none" : "y/N");
  char line[TYPED_SIZE] = "";
  char answer[TYPED_SIZE];
  if (!fgets(line, sizeof line, stdin)) {
    *consent = CONSENT_NEVER;
  }
  typed_tidy(line, answer);
  if (typed_matches(answer, "a") || typed_matches(answer, "all")) {
    *consent = CONSENT_ALWAYS;
  } else if (typed_matches(answer, "none")) {
    *consent = CONSENT_NEVER;
  }
  return *consent == CONSENT_ALWAYS || typed_matches(answer, "y") || typed_matches(answer, "yes");
}
