// A URI map that any thread may use. It locks, so a plugin must not call it from run().

#ifndef TWIDDLE_HOST_URID_H
#define TWIDDLE_HOST_URID_H

#include <lv2/urid/urid.h>

#include <pthread.h>
#include <stdint.h>

typedef struct {
  LV2_URID_Map map;
  LV2_URID_Unmap unmap;
  pthread_mutex_t lock;
  char** uris; ///< URID n is at n - 1
  uint32_t count;
} HostUrids;

/// The table must stay where it is from here on.
void host_urids_init(HostUrids* urids);
void host_urids_destroy(HostUrids* urids);

#endif
