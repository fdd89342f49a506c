// Whether an output may replace a file.

#ifndef TWIDDLE_CLI_CONSENT_H
#define TWIDDLE_CLI_CONSENT_H

#include <stdbool.h>

typedef enum { CONSENT_ASK, CONSENT_ALWAYS, CONSENT_NEVER } Consent;

/// Asks at a terminal, where an answer may stand for all that follow. Without one it consents, as scripts
/// expect.
bool consent_to_replace(Consent* consent, const char* path, bool has_more);

#endif
