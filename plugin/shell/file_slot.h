// The file of a plugin with a path parameter. The worker or restore() loads it, the audio thread swaps it
// in, and the worker frees the old one. Files change hands through atomic pointers, not the worker's
// responses, so none is lost when the host's queue is full, and restore() needs no worker.

#ifndef TWIDDLE_PLUGIN_FILE_SLOT_H
#define TWIDDLE_PLUGIN_FILE_SLOT_H

#include "plugin/shell/host.h"

/// Holds any path that Linux can open. A longer one, cut to this, is still too long to name another file.
enum { FILE_PATH_SIZE = 4097 };

typedef struct FileSlot FileSlot;

typedef struct {
  int status;                ///< Of the last request
  bool is_restored;          ///< The host asked for it, and so knows of it
  char path[FILE_PATH_SIZE]; ///< What a save would store
  char remark[REFUSAL_SIZE]; ///< Why the last request was refused, or what is worth knowing of its file
} FileReport;

/// Loads the file that the environment names, if any.
FileSlot* file_slot_new(const AdapterFile* file, void* effect, Host* host);

/// Waits for a job that has begun.
void file_slot_free(FileSlot* slot);

/// Notes a path for the worker, over any earlier one. It need not end in NUL; an empty one unloads.
TWIDDLE_REALTIME void file_slot_request(FileSlot* slot, const char* path, size_t size);

/// Schedules work and swaps files. Returns true if the report is new.
TWIDDLE_REALTIME bool file_slot_poll(FileSlot* slot);

/// For the audio thread: the report as of the last poll.
TWIDDLE_REALTIME const FileReport* file_slot_report(const FileSlot* slot);

// The rest is for any other thread.

/// Does one job that file_slot_poll() scheduled.
void file_slot_work(FileSlot* slot, const void* job, size_t size);

/// Loads a file now. Its path is kept even if it is refused, so that saving again does not lose it.
void file_slot_restore(FileSlot* slot, const char* path, bool alone);

/// Returns whether that file was loaded alone.
bool file_slot_saved_path(FileSlot* slot, char path[FILE_PATH_SIZE]);

/// Copies a path that may lack its NUL.
TWIDDLE_REALTIME void file_path_copy(char path[FILE_PATH_SIZE], const char* text, size_t size);

#endif
