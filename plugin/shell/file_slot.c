#include "plugin/shell/file_slot.h"

#include "dsp/simd/memory.h"
#include "dsp/stream/sizes.h"
#include "plugin/shell/exchange.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  uint64_t serial; ///< 0 in a job that only frees
  char path[FILE_PATH_SIZE];
} Job;

struct FileSlot {
  const AdapterFile* file;
  void* effect;
  Host* host;

  _Atomic(uint64_t) newest_serial;
  _Atomic(void*) loaded;  ///< On its way to the audio thread. The slot itself stands for "no file".
  _Atomic(void*) retired; ///< On its way back
  Exchange reports;

  // The audio thread's
  Job request;
  bool request_waits;
  bool free_waits;
  void* offered; ///< Loaded, but not yet taken by the effect

  pthread_mutex_t working; ///< Held for the whole of a job

  // The other threads', under the lock
  pthread_mutex_t lock;
  uint64_t settled_serial;
  FileReport report;
  bool is_alone; ///< The reported file was loaded so
};

void file_path_copy(char path[FILE_PATH_SIZE], const char* text, size_t size) {
  size = twiddle_min_size(size, FILE_PATH_SIZE - 1);
  memcpy(path, text, size);
  path[size] = '\0';
}

FileSlot* file_slot_new(const AdapterFile* file, void* effect, Host* host) {
  FileSlot* slot = twiddle_alloc(1, sizeof(FileSlot));
  if (!slot || !exchange_init(&slot->reports, sizeof(FileReport))) {
    free(slot);
    return NULL;
  }
  slot->file = file;
  slot->effect = effect;
  slot->host = host;
  pthread_mutex_init(&slot->working, NULL);
  pthread_mutex_init(&slot->lock, NULL);
  const char* const first_path = getenv(file->variable);
  if (first_path && *first_path) {
    file_slot_restore(slot, first_path, false);
  }
  return slot;
}

static void release(FileSlot* slot, void* loaded) {
  if (loaded && loaded != slot) {
    slot->file->release(loaded);
  }
}

void file_slot_free(FileSlot* slot) {
  if (slot) {
    // Ardour frees an instance before it stops the worker, which may be in the middle of a long file.
    pthread_mutex_lock(&slot->working);
    pthread_mutex_unlock(&slot->working);
    pthread_mutex_destroy(&slot->working);
    release(slot, slot->loaded);
    release(slot, slot->retired);
    release(slot, slot->offered);
    exchange_destroy(&slot->reports);
    pthread_mutex_destroy(&slot->lock);
    free(slot);
  }
}

void file_slot_request(FileSlot* slot, const char* path, size_t size) {
  if (slot->host->worker) {
    file_path_copy(slot->request.path, path, size);
    slot->request.serial = ++slot->newest_serial;
    slot->request_waits = true;
  }
}

static bool schedule(const FileSlot* slot, const void* job, size_t size) {
  const LV2_Worker_Schedule* worker = slot->host->worker;
  return worker && worker->schedule_work(worker->handle, (uint32_t)size, job) == LV2_WORKER_SUCCESS;
}

static void hand_back(FileSlot* slot, void* loaded) {
  if (loaded) {
    slot->retired = loaded;
    slot->free_waits = true;
  }
}

bool file_slot_poll(FileSlot* slot) {
  if (slot->request_waits) {
    const size_t size = offsetof(Job, path) + strlen(slot->request.path) + 1;
    slot->request_waits = !schedule(slot, &slot->request, size);
  }
  // The report is read first: it is written last, so its file is sure to be found below.
  const bool is_new = exchange_update(&slot->reports);
  if (!slot->retired) {
    hand_back(slot, slot->file->retire(slot->effect));
  }
  if (slot->loaded && (!slot->offered || !slot->retired)) {
    hand_back(slot, slot->offered);
    slot->offered = atomic_exchange(&slot->loaded, NULL);
  }
  if (slot->offered && slot->file->install(slot->effect, slot->offered == slot ? NULL : slot->offered)) {
    slot->offered = NULL;
  }
  if (slot->free_waits) {
    const uint64_t only_free = 0;
    slot->free_waits = !schedule(slot, &only_free, sizeof(only_free));
  }
  return is_new;
}

const FileReport* file_slot_report(const FileSlot* slot) {
  return exchange_value(&slot->reports);
}

static void load(FileSlot* slot, const char* path, bool alone, uint64_t serial, bool is_restored) {
  Refusal refusal = {.status = FILE_STATUS_NONE};
  void* loaded = *path ? slot->file->load(slot->effect, path, alone, &refusal) : slot;
  if (!loaded) {
    lv2_log_error(&slot->host->logger, "Twiddle cannot use %s: %s\n", path, refusal.reason);
  } else if (*refusal.reason) {
    lv2_log_note(&slot->host->logger, "Twiddle has loaded %s: %s\n", path, refusal.reason);
  }

  pthread_mutex_lock(&slot->lock);
  if (serial > slot->settled_serial) {
    slot->settled_serial = serial;
    slot->report.status = loaded && *path ? FILE_STATUS_READY : refusal.status;
    memcpy(slot->report.remark, refusal.reason, REFUSAL_SIZE);
    slot->report.is_restored = is_restored;
    if (loaded || is_restored) {
      file_path_copy(slot->report.path, path, strlen(path));
      slot->is_alone = alone && *path;
    }
    loaded = loaded ? atomic_exchange(&slot->loaded, loaded) : NULL;
    *(FileReport*)exchange_draft(&slot->reports) = slot->report;
    exchange_publish(&slot->reports);
  }
  pthread_mutex_unlock(&slot->lock);
  release(slot, loaded); // One that was overtaken before it was heard
}

void file_slot_work(FileSlot* slot, const void* job, size_t size) {
  pthread_mutex_lock(&slot->working);
  release(slot, atomic_exchange(&slot->retired, NULL));
  if (size > offsetof(Job, path)) {
    uint64_t serial = 0;
    memcpy(&serial, job, sizeof(serial)); // Hosts do not align a job.
    if (serial == slot->newest_serial) {
      load(slot, (const char*)job + offsetof(Job, path), false, serial, false);
    }
  }
  pthread_mutex_unlock(&slot->working);
}

void file_slot_restore(FileSlot* slot, const char* path, bool alone) {
  load(slot, path, alone, ++slot->newest_serial, true);
  release(slot, atomic_exchange(&slot->retired, NULL));
}

bool file_slot_saved_path(FileSlot* slot, char path[FILE_PATH_SIZE]) {
  pthread_mutex_lock(&slot->lock);
  memcpy(path, slot->report.path, FILE_PATH_SIZE);
  const bool is_alone = slot->is_alone;
  pthread_mutex_unlock(&slot->lock);
  return is_alone;
}
