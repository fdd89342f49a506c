#include "tools/cli/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

enum { MOST_HELPERS = 255 };

typedef struct {
  void (*task)(void* context, size_t index);
  void* context;
  size_t count;
  atomic_size_t next;
} Work;

size_t parallel_cores(void) {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
}

static void* serve(void* handle) {
  Work* work = handle;
  for (size_t index = work->next++; index < work->count; index = work->next++) {
    work->task(work->context, index);
  }
  return NULL;
}

void parallel_run(size_t count, size_t threads, void (*task)(void* context, size_t index), void* context) {
  Work work = {task, context, count, 0};
  pthread_t helpers[MOST_HELPERS];
  size_t started = 0;
  while (started + 1 < threads && started + 1 < count && started < MOST_HELPERS &&
         pthread_create(&helpers[started], NULL, serve, &work) == 0) {
    ++started;
  }
  serve(&work);
  while (started > 0) {
    pthread_join(helpers[--started], NULL);
  }
}
