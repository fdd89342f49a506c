#include "plugin/ui/words.h"

#include "dsp/stream/sizes.h"
#include "plugin/typed/typed.h"
#include "plugin/ui/travel.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MINUS "−"
#define REPLACEMENT "�"
#define A4_HZ 440.0
#define KILO 1000.0

enum { A4_NOTE = 69, OCTAVE = 12, CENTS = 100, NAME_BYTES = 1024 };

static const char* const note_names[OCTAVE] = {"C",  "C♯", "D",  "D♯", "E",  "F",
                                               "F♯", "G",  "G♯", "A",  "A♯", "B"};

Words words_format(const char* format, ...) {
  Words words;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(words.text, sizeof(words.text), format, arguments);
  va_end(arguments);
  return words;
}

Words words_number(double value, int decimals, bool is_signed) {
  const long long unit = llround(pow(10.0, decimals));
  const long long digits = llround(fabs(value) * (double)unit);
  const char* sign = !digits ? "" : value < 0.0 ? MINUS : is_signed ? "+" : "";
  return decimals > 0 ? words_format("%s%lld.%0*lld", sign, digits / unit, decimals, digits % unit)
                      : words_format("%s%lld", sign, digits);
}

Words words_frequency(double hertz) {
  return hertz < 10 * KILO ? words_format("%s Hz", words_number(hertz, hertz < KILO, false).text)
                           : words_format("%s kHz", words_number(hertz / KILO, 2, false).text);
}

Words words_note(double hertz) {
  const double pitch = fmax(A4_NOTE + OCTAVE * log2(hertz / A4_HZ), 0.0);
  const long note = lround(pitch);
  return words_format("%s%ld %s ct", note_names[note % OCTAVE], note / OCTAVE - 1,
                      words_number(CENTS * (pitch - (double)note), 0, true).text);
}

Words words_value(const ControlInfo* control, float value) {
  for (size_t i = 0; i < control->point_count; ++i) {
    if (control->points[i].value == value) {
      return words_format("%s", control->points[i].label);
    }
  }
  const bool in_kilohertz = !strcmp(control->unit, "Hz") && value >= KILO;
  const double shown = in_kilohertz ? value / KILO : value;
  int decimals = travel_decimals(control, value) + (in_kilohertz ? 3 : 0);

  // A fine adjustment shows as one more digit.
  const bool is_finer = llround(shown * pow(10.0, decimals + 1)) % 10 != 0;
  decimals += is_finer && !(control->flags & CONTROL_IS_OUTPUT);
  const bool is_signed = control->minimum < 0.0f && control->maximum > 0.0f;
  return words_format("%s%s%s", words_number(shown, decimals > 0 ? decimals : 0, is_signed).text,
                      *control->unit ? " " : "", in_kilohertz ? "kHz" : control->unit);
}

bool words_parse(const ControlInfo* control, const char* text, float* value) {
  for (size_t i = 0; i < control->point_count; ++i) {
    if (typed_is_label(text, control->points[i].label)) {
      *value = control->points[i].value;
      return true;
    }
  }
  double number = 0.0;
  const bool is_number = typed_number(text, control->unit, &number) == TYPED_NUMBER;
  *value = (float)fmax(-FLT_MAX, fmin(number, FLT_MAX));
  return is_number;
}

/// The length of the character at `bytes`, or 0 if it is malformed, invisible or refused by cairo.
static size_t drawable_length(const unsigned char* bytes, size_t available) {
  static const uint32_t lowest[] = {0, 0x20, 0xA0, 0x800, 0x10000};
  const unsigned lead = bytes[0];
  const size_t length = lead < 0x80 ? 1 : lead < 0xC0 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (!length || length > available || lead > 0xF4) {
    return 0;
  }
  uint32_t code = length == 1 ? lead : lead & 0x7FU >> length;
  for (size_t i = 1; i < length; ++i) {
    if ((bytes[i] & 0xC0U) != 0x80U) {
      return 0;
    }
    code = code << 6 | (bytes[i] & 0x3FU);
  }
  const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
  const bool is_noncharacter = (code >= 0xFDD0 && code <= 0xFDEF) || (code & 0xFFFEU) == 0xFFFEU;
  const bool is_in_range = code >= lowest[length] && code <= 0x10FFFF && code != 0x7F;
  return is_in_range && !is_surrogate && !is_noncharacter ? length : 0;
}

char* words_drawable(const char* bytes, size_t size) {
  size = strnlen(bytes, size);
  char* text = calloc(size * strlen(REPLACEMENT) + 1, 1);
  size_t start = 0;
  for (char* end = text; text && start < size;) {
    const size_t length = drawable_length((const unsigned char*)bytes + start, size - start);
    const size_t written = length ? length : strlen(REPLACEMENT);
    memcpy(end, length ? bytes + start : REPLACEMENT, written);
    end += written;
    start += length ? length : 1;
  }
  return text;
}

char* words_file_name(const char* path, size_t size) {
  size = strnlen(path, size);
  size_t start = size;
  while (start && (path[start - 1] != '/' || start == size)) {
    --start;
  }
  start = size - twiddle_min_size(size - start, NAME_BYTES);
  return words_drawable(path + start, size - start);
}
