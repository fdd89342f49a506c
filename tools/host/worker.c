// A worker with no thread: requests and responses wait in queues until the caller serves them.

#include "tools/host/private.h"

#include <lv2/atom/util.h>

#include <string.h>

static LV2_Worker_Status push(HostQueue* queue, uint32_t size, const void* data) {
  if (size > HOST_QUEUE_SIZE || sizeof(LV2_Atom) + lv2_atom_pad_size(size) > HOST_QUEUE_SIZE - queue->used) {
    return LV2_WORKER_ERR_NO_SPACE;
  }
  const LV2_Atom header = {.size = size};
  memcpy(queue->bytes + queue->used, &header, sizeof header);
  if (size > 0) {
    memcpy(queue->bytes + queue->used + sizeof header, data, size);
  }
  queue->used += sizeof header + lv2_atom_pad_size(size);
  return LV2_WORKER_SUCCESS;
}

/// Returns the message at `offset` and moves past it. After the last one, empties the queue.
static const void* next_message(HostQueue* queue, size_t* offset, uint32_t* size) {
  if (*offset == queue->used) {
    queue->used = 0;
    return NULL;
  }
  LV2_Atom header;
  memcpy(&header, queue->bytes + *offset, sizeof header);
  const void* data = queue->bytes + *offset + sizeof header;
  *size = header.size;
  *offset += sizeof header + lv2_atom_pad_size(header.size);
  return data;
}

static LV2_Worker_Status schedule(LV2_Worker_Schedule_Handle handle, uint32_t size, const void* data) {
  HostWorker* worker = handle;
  return worker->refuses ? LV2_WORKER_ERR_NO_SPACE : push(&worker->requests, size, data);
}

static LV2_Worker_Status respond(LV2_Worker_Respond_Handle handle, uint32_t size, const void* data) {
  HostWorker* worker = handle;
  return push(&worker->responses, size, data);
}

void host_worker_init(HostWorker* worker) {
  worker->schedule = (LV2_Worker_Schedule){worker, schedule};
}

size_t host_work(HostInstance* instance) {
  HostWorker* worker = &instance->worker;
  size_t count = 0;
  size_t offset = 0;
  uint32_t size = 0;
  for (const void* data; worker->interface && (data = next_message(&worker->requests, &offset, &size));) {
    worker->interface->work(lilv_instance_get_handle(instance->lilv), respond, worker, size, data);
    ++count;
  }
  return count;
}

size_t host_respond(HostInstance* instance) {
  HostWorker* worker = &instance->worker;
  if (!worker->interface) {
    return 0;
  }
  LV2_Handle handle = lilv_instance_get_handle(instance->lilv);
  size_t count = 0;
  size_t offset = 0;
  uint32_t size = 0;
  for (const void* data; (data = next_message(&worker->responses, &offset, &size));) {
    worker->interface->work_response(handle, size, data);
    ++count;
  }
  if (worker->interface->end_run) {
    worker->interface->end_run(handle);
  }
  return count;
}

void host_refuse_work(HostInstance* instance, bool refuse) {
  instance->worker.refuses = refuse;
}
