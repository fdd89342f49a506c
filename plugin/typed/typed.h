// Reads values as people type them, the same in every locale. The window and the command share it.

#ifndef TWIDDLE_PLUGIN_TYPED_TYPED_H
#define TWIDDLE_PLUGIN_TYPED_TYPED_H

#include <stdbool.h>

enum { TYPED_SIZE = 128 };

/// Copies without surrounding space or quotes, and with ASCII for what word processors put in. Returns false
/// if the text is too long.
bool typed_tidy(const char* text, char tidied[TYPED_SIZE]);

/// Equal but for case, and for spaces, hyphens and underscores between words.
bool typed_matches(const char* a, const char* b);

/// Whether the text is this label of a scale point, or another name for it, as "low cut" is for "High pass".
bool typed_is_label(const char* text, const char* label);

/// Steps through a label's other names, from an `index` of 0. Returns NULL after the last.
const char* typed_next_synonym(const char* label, unsigned* index);

typedef enum {
  TYPED_NUMBER,
  TYPED_NO_NUMBER,
  TYPED_DOUBTFUL_COMMA, ///< As in 1,500, where it may mark decimals or thousands
  TYPED_WRONG_UNIT,
} TypedKind;

/// Reads a decimal number with a point or a comma, and perhaps a unit that converts to `unit` ("1,5k",
/// "250 ms"). A frequency may be a note ("F#2").
TypedKind typed_number(const char* text, const char* unit, double* value);

#endif
