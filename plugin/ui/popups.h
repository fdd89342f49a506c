// The field for typing a value, and the list of choices.

#ifndef TWIDDLE_UI_POPUPS_H
#define TWIDDLE_UI_POPUPS_H

#include "plugin/ui/editor.h"

void entry_open(Editor* editor, Widget* knob);
void entry_close(Editor* editor);
void entry_type(Editor* editor, char key);
void entry_draw(const Editor* editor, cairo_t* cr);

/// Opens above `anchor`, or below it if there is no room.
void menu_open(Editor* editor, size_t control, Box anchor);
void menu_close(Editor* editor);
void menu_point(Editor* editor, double x, double y);

/// Takes the item under the pointer, if any, and closes.
void menu_choose(Editor* editor);
void menu_draw(const Editor* editor, cairo_t* cr);

#endif
