#include "plugin/ui/files.h"

#include "plugin/ui/folder.h"

#include <stdlib.h>

static void show_notice(Editor* editor, const char* notice) {
  editor->notice = notice;
  editor_damage(editor, editor->layout.footer);
}

/// Takes over `path`, or shows the notice if that is NULL.
static void load(Editor* editor, char* path, const char* notice) {
  show_notice(editor, path ? NULL : notice);
  if (path) {
    link_set_file(&editor->link, path);
    free(editor->model.asked_path);
    editor->model.asked_path = path;
  }
}

void files_ask_host(Editor* editor) {
  if (!link_request_file(&editor->link)) {
    show_notice(editor,
                "This host offers no file dialog here. Drop a file on this window, or choose it in the "
                "host's own controls for the plugin.");
  }
}

void files_step(Editor* editor, int direction) {
  const char* from = model_place_in_folder(&editor->model);
  load(editor, from ? folder_neighbour(from, direction) : NULL,
       from ? "Its folder has no other file of this kind."
            : "Load a file first. These step through its folder.");
}

void files_take_drop(Editor* editor, const char* uris) {
  load(editor, folder_path_of_uris(uris), "What was dropped is not a file on this machine.");
}

void files_unload(Editor* editor) {
  link_set_file(&editor->link, "");
  free(editor->model.asked_path);
  editor->model.asked_path = NULL;
}
