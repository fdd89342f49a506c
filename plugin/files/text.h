// Reads text files as people and their programs save them. Never on the audio thread.

#ifndef TWIDDLE_PLUGIN_FILES_TEXT_H
#define TWIDDLE_PLUGIN_FILES_TEXT_H

#include "plugin/files/whole_file.h"

typedef struct {
  char* bytes;
  char* rest;
  size_t line_number; ///< Of the last line taken, from 1
} TextFile;

/// Reads at most `limit` bytes of UTF-8, UTF-16, UTF-32 or Windows-1252, and holds them as UTF-8.
/// Call text_file_free() whether it succeeds or not.
bool text_file_read(TextFile* file, const char* path, size_t limit, Refusal* refusal);

void text_file_free(TextFile* file);

/// The next line without its end, whether that is LF, CR or both. NULL after the last.
char* text_file_line(TextFile* file);

/// Turns tabs and typographic spaces and minus signs into plain ones, and trims both ends.
char* text_tidy(char* line);

// These three skip spaces first, and move `*text` on only if they find what they look for.

/// In either case. A word that ends in a letter must not be followed by one.
bool text_take_word(const char** text, const char* word);

/// A decimal number with a point or a comma, in any locale.
bool text_take_number(const char** text, double* number);

bool text_is_at_end(const char* text);

/// ASCII only, whatever the locale.
static inline bool text_is_digit(char c) {
  return c >= '0' && c <= '9';
}

static inline bool text_is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

#endif
