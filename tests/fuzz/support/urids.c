#include "tests/fuzz/support/urids.h"

#include <limits.h>
#include <stddef.h>

#define CRC_POLYNOMIAL 0xEDB88320U

LV2_URID urid_of(const char* uri) {
  uint32_t sum = UINT32_MAX;
  for (; *uri; ++uri) {
    sum ^= (unsigned char)*uri;
    for (int bit = 0; bit < CHAR_BIT; ++bit) {
      sum = sum >> 1 ^ (sum & 1 ? CRC_POLYNOMIAL : 0);
    }
  }
  return ~sum;
}

static LV2_URID map(LV2_URID_Map_Handle handle, const char* uri) {
  (void)handle;
  return urid_of(uri);
}

const LV2_Feature urid_feature = {LV2_URID__map, &(LV2_URID_Map){NULL, map}};
