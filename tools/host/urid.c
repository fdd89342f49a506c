#include "tools/host/urid.h"

#include <stdlib.h>
#include <string.h>

static LV2_URID find_or_add(HostUrids* urids, const char* uri) {
  for (uint32_t i = 0; i < urids->count; ++i) {
    if (strcmp(urids->uris[i], uri) == 0) {
      return i + 1;
    }
  }
  char** uris = realloc(urids->uris, (urids->count + 1) * sizeof *uris);
  if (!uris) {
    return 0;
  }
  urids->uris = uris;
  uris[urids->count] = strdup(uri);
  return uris[urids->count] ? ++urids->count : 0;
}

static LV2_URID map(LV2_URID_Map_Handle handle, const char* uri) {
  HostUrids* urids = handle;
  pthread_mutex_lock(&urids->lock);
  const LV2_URID urid = find_or_add(urids, uri);
  pthread_mutex_unlock(&urids->lock);
  return urid;
}

static const char* unmap(LV2_URID_Unmap_Handle handle, LV2_URID urid) {
  HostUrids* urids = handle;
  pthread_mutex_lock(&urids->lock);
  const char* uri = urid > 0 && urid <= urids->count ? urids->uris[urid - 1] : NULL;
  pthread_mutex_unlock(&urids->lock);
  return uri;
}

void host_urids_init(HostUrids* urids) {
  *urids = (HostUrids){.map = {urids, map}, .unmap = {urids, unmap}};
  pthread_mutex_init(&urids->lock, NULL);
}

void host_urids_destroy(HostUrids* urids) {
  for (uint32_t i = 0; i < urids->count; ++i) {
    free(urids->uris[i]);
  }
  free(urids->uris);
  pthread_mutex_destroy(&urids->lock);
}
