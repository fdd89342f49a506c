// Numbers as text and back, the same in every locale, and file names made fit to draw.

#ifndef TWIDDLE_UI_WORDS_H
#define TWIDDLE_UI_WORDS_H

#include "plugin/catalog.h"

enum { WORDS_BYTES = 160 };

/// A short text, held by value so that nothing has to be freed.
typedef struct {
  char text[WORDS_BYTES];
} Words;

__attribute__((format(printf, 1, 2))) Words words_format(const char* format, ...);

/// With a point and a true minus sign; with a plus sign too if `is_signed`.
Words words_number(double value, int decimals, bool is_signed);

Words words_frequency(double hertz);

/// The nearest note and the cents from it, such as "A4 +3 ct".
Words words_note(double hertz);

/// A control's value with its unit, or the label of its scale point.
Words words_value(const ControlInfo* control, float value);

/// Reads a scale point's label or a number, as plugin/typed/typed.h has it. The result may lie outside the
/// control's range.
bool words_parse(const ControlInfo* control, const char* text, float* value);

/// Any bytes, as UTF-8 without control characters. For free(); NULL if out of memory.
char* words_drawable(const char* bytes, size_t size);

/// Likewise, the last part of a path.
char* words_file_name(const char* path, size_t size);

#endif
