#include "plugin/files/text.h"

#include <iconv.h>
#include <locale.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { UTF8_GROWTH = 3, NUMBER_SIZE = 128, CASE_BIT = 0x20, HIGH_BIT = 0x80 };

static bool starts_with(const WholeFile* file, const char* mark, size_t size) {
  return file->size >= size && !memcmp(file->bytes, mark, size);
}

// Without a mark, UTF-16 shows in the zero half of its first letter.
static const char* wide_encoding(const WholeFile* file) {
  if (starts_with(file, "\xFF\xFE\0\0", 4) || starts_with(file, "\0\0\xFE\xFF", 4)) {
    return *file->bytes ? "UTF-32LE" : "UTF-32BE";
  }
  if (starts_with(file, "\xFF\xFE", 2) || (file->size >= 2 && !file->bytes[1])) {
    return "UTF-16LE";
  }
  return starts_with(file, "\xFE\xFF", 2) || starts_with(file, "", 1) ? "UTF-16BE" : NULL;
}

static bool is_ascii(const WholeFile* file) {
  size_t n = 0;
  while (n < file->size && !(file->bytes[n] & HIGH_BIT)) {
    ++n;
  }
  return n == file->size;
}

static bool convert(const WholeFile* from, const char* encoding, WholeFile* to) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1) {
    return false;
  }
  char* in = from->bytes;
  char* out = to->bytes;
  size_t in_left = from->size;
  size_t out_left = UTF8_GROWTH * from->size;
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  *out = '\0';
  to->size = (size_t)(out - to->bytes);
  return !in_left;
}

// Latin-1 takes any bytes, so a remark in another code page does no harm.
static bool decode(WholeFile* file, Refusal* refusal) {
  const char* const wide = wide_encoding(file);
  if (!wide && is_ascii(file)) {
    return true;
  }
  WholeFile decoded = {malloc(UTF8_GROWTH * file->size + 1), 0};
  if (!decoded.bytes) {
    return refuse_for_memory(refusal);
  }
  const bool ok = wide ? convert(file, wide, &decoded)
                       : convert(file, "UTF-8", &decoded) || convert(file, "CP1252", &decoded) ||
                             convert(file, "ISO-8859-1", &decoded);
  free(file->bytes);
  *file = decoded;
  return ok || refuse(refusal, FILE_DAMAGED, "it is not text, or damaged");
}

bool text_file_read(TextFile* file, const char* path, size_t limit, Refusal* refusal) {
  WholeFile whole;
  const bool ok = whole_file_read(&whole, path, limit, refusal) && decode(&whole, refusal);
  *file = (TextFile){whole.bytes, whole.bytes, 0};
  if (!ok) {
    return false;
  }
  while (whole.size && (!whole.bytes[whole.size - 1] || whole.bytes[whole.size - 1] == '\x1A')) {
    whole.bytes[--whole.size] = '\0'; // Padding, and the end mark of DOS
  }
  return strlen(whole.bytes) == whole.size || refuse(refusal, FILE_DAMAGED, "it is not text");
}

void text_file_free(TextFile* file) {
  free(file->bytes);
}

char* text_file_line(TextFile* file) {
  static const char byte_order_mark[] = "\xEF\xBB\xBF";
  char* line = file->rest;
  if (!*line) {
    return NULL;
  }
  char* const end = line + strcspn(line, "\r\n");
  file->rest = end + (*end != '\0') + (end[0] == '\r' && end[1] == '\n');
  *end = '\0';
  ++file->line_number;
  while (!strncmp(line, byte_order_mark, strlen(byte_order_mark))) { // Files that were joined have several.
    line += strlen(byte_order_mark);
  }
  return line;
}

// Returns the plain form of the next character, or 0 if it takes no room, and moves on.
static char take_plain(const char** text) {
  static const struct {
    const char* fancy;
    char plain;
  } forms[] = {{"\u00A0", ' '}, {"\u2009", ' '}, {"\u202F", ' '}, {"\u3000", ' '}, {"\u200B", '\0'},
               {"\u2212", '-'}, {"\u2013", '-'}, {"\uFF1A", ':'}, {"\u2019", '\''}};
  for (size_t n = 0; (**text & HIGH_BIT) && n < sizeof forms / sizeof *forms; ++n) {
    if (!strncmp(*text, forms[n].fancy, strlen(forms[n].fancy))) {
      *text += strlen(forms[n].fancy);
      return forms[n].plain;
    }
  }
  const char c = *(*text)++;
  return (char)((unsigned char)c < ' ' ? ' ' : c);
}

char* text_tidy(char* line) {
  char* out = line;
  for (const char* in = line; *in;) {
    const char plain = take_plain(&in);
    if (plain && (plain != ' ' || out > line)) {
      *out++ = plain;
    }
  }
  while (out > line && out[-1] == ' ') {
    --out;
  }
  *out = '\0';
  return line;
}

static const char* skip_spaces(const char* text) {
  return text + strspn(text, " \t");
}

bool text_take_word(const char** text, const char* word) {
  const char* at = skip_spaces(*text);
  for (; *word; ++word, ++at) {
    if (text_is_letter(*word) ? (*at | CASE_BIT) != (*word | CASE_BIT) : *at != *word) {
      return false;
    }
  }
  if (text_is_letter(word[-1]) && text_is_letter(*at)) {
    return false;
  }
  *text = at;
  return true;
}

bool text_take_number(const char** text, double* number) {
  const char* const start = skip_spaces(*text);
  const size_t length = strspn(start, "+-0123456789.,eE");
  char plain[NUMBER_SIZE] = "";
  if (length >= sizeof plain) {
    return false;
  }
  for (size_t n = 0; n < length; ++n) {
    plain[n] = (char)(start[n] == ',' ? '.' : start[n]);
  }
  locale_t locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  char* end = plain;
  const double value = locale ? strtod_l(plain, &end, locale) : 0.0;
  if (locale) {
    freelocale(locale);
  }
  if (!length || *end || !isfinite(value)) {
    return false;
  }
  *number = value;
  *text = start + length;
  return true;
}

bool text_is_at_end(const char* text) {
  return !*skip_spaces(text);
}
