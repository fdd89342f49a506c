// The ways in which the user changes the plugin's file. Each leaves a notice if it cannot be done.

#ifndef TWIDDLE_UI_FILES_H
#define TWIDDLE_UI_FILES_H

#include "plugin/ui/editor.h"

void files_ask_host(Editor* editor);

/// Loads the next file of the folder if `direction` is 1, and the previous one if it is -1.
void files_step(Editor* editor, int direction);

/// Takes a text/uri-list.
void files_take_drop(Editor* editor, const char* uris);

void files_unload(Editor* editor);

#endif
