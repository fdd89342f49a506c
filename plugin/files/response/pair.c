#include "plugin/files/response/pair.h"

#include "plugin/files/text.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const char* const sides[][2] = {
    {"left", "right"}, {"Left", "Right"}, {"LEFT", "RIGHT"}, {"l", "r"}, {"L", "R"}};

static bool is_capital(char c) {
  return c >= 'A' && c <= 'Z';
}

// Apart from other letters, or begun with a capital after small ones, as in "HallL".
static bool is_word(const char* name, size_t start, const char* word) {
  const size_t length = strlen(word);
  if (strncmp(name + start, word, length) != 0 || text_is_letter(name[start + length])) {
    return false;
  }
  return !start || !text_is_letter(name[start - 1]) || (is_capital(*word) && !is_capital(name[start - 1]));
}

bool partner_find(Partner* partner, const char* path) {
  char real[PATH_MAX];
  const char* const name = real_file_name(path, real);
  const int folder_length = (int)(name - real);
  partner->name = partner->path + folder_length;
  for (size_t start = strlen(name); start--;) {
    for (size_t n = 0; n < 2 * (sizeof sides / sizeof *sides); ++n) {
      const char* const own = sides[n / 2][n % 2];
      partner->is_left = n % 2;
      if (is_word(name, start, own) &&
          snprintf(partner->path, PATH_MAX, "%.*s%s%s", folder_length + (int)start, real,
                   sides[n / 2][1 - n % 2], name + start + strlen(own)) < PATH_MAX &&
          !access(partner->path, F_OK)) {
        return true;
      }
    }
  }
  return false;
}
