// Text for the formats that allow nothing but UTF-8.

#ifndef TWIDDLE_CLI_UTF8_H
#define TWIDDLE_CLI_UTF8_H

/// Returns the text in UTF-8, to be freed, or NULL if it is not in that encoding.
char* utf8_from(const char* text, const char* encoding);

#endif
