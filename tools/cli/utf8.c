#include "tools/cli/utf8.h"

#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { UTF8_GROWTH = 3 }; ///< The most bytes that one byte of a code page can become

char* utf8_from(const char* text, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1) {
    return NULL;
  }
  size_t left = strlen(text);
  size_t room = UTF8_GROWTH * left;
  char* decoded = calloc(room + 1, 1);
  char* in = (char*)text;
  char* out = decoded;
  // libFLAC refuses the two non-characters as well.
  if (decoded && (iconv(converter, &in, &left, &out, &room) == (size_t)-1 ||
                  strstr(decoded, "\xEF\xBF\xBE") || strstr(decoded, "\xEF\xBF\xBF"))) {
    free(decoded);
    decoded = NULL;
  }
  iconv_close(converter);
  return decoded;
}

char* utf8_guess(const char* text, bool* has_guessed) {
  char* decoded = utf8_from(text, "UTF-8");
  *has_guessed = *has_guessed || !decoded;
  decoded = decoded ? decoded : utf8_from(text, "WINDOWS-1252");
  return decoded ? decoded : utf8_from(text, "ISO-8859-1"); // It has a letter for every byte.
}
