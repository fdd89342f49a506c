// Finds files: the neighbours of one in its folder, and the one that a drop names.

#ifndef TWIDDLE_UI_FOLDER_H
#define TWIDDLE_UI_FOLDER_H

/// The file after `path` if `direction` is 1, or before it if that is -1, going round at the ends. Names are
/// in natural order, and only files of the same kind count: with the same extension, or both audio. `path`
/// itself need not exist. For free(); NULL if there is no other.
char* folder_neighbour(const char* path, int direction);

/// The path of the first entry in a text/uri-list. For free(); NULL unless that is a file on this machine.
char* folder_path_of_uris(const char* list);

#endif
