// Text for the formats that allow nothing but UTF-8.

#ifndef TWIDDLE_CLI_UTF8_H
#define TWIDDLE_CLI_UTF8_H

#include <stdbool.h>

/// Returns the text in UTF-8, to be freed, or NULL if it is not in that encoding.
char* utf8_from(const char* text, const char* encoding);

#define UTF8_GUESS_WARNING "its tags are not UTF-8, and were read as Windows-1252"

/// As utf8_from(), for text of no known encoding. Sets `has_guessed` if it is not UTF-8.
char* utf8_guess(const char* text, bool* has_guessed);

#endif
