#include "plugin/shell/resident.h"

#include <link.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#ifndef MADV_POPULATE_READ
#  define MADV_POPULATE_READ 22
#endif

/// Whether it is this plugin, libm or libc. Its name would tell too, but another thread may be loading it.
static bool runs_on_audio_thread(const struct dl_phdr_info* object) {
  const uintptr_t functions[] = {(uintptr_t)make_code_resident, (uintptr_t)expf, (uintptr_t)memmove};
  for (size_t i = 0; i < object->dlpi_phnum; ++i) {
    const ElfW(Phdr)* segment = &object->dlpi_phdr[i];
    for (size_t f = 0; segment->p_type == PT_LOAD && f < sizeof(functions) / sizeof(*functions); ++f) {
      if (functions[f] - (object->dlpi_addr + segment->p_vaddr) < segment->p_memsz) {
        return true;
      }
    }
  }
  return false;
}

static int populate(struct dl_phdr_info* object, size_t size, void* data) {
  (void)size;
  (void)data;
  if (!runs_on_audio_thread(object)) {
    return 0;
  }
  const uintptr_t page = (uintptr_t)sysconf(_SC_PAGESIZE);
  for (size_t i = 0; i < object->dlpi_phnum; ++i) {
    const ElfW(Phdr)* segment = &object->dlpi_phdr[i];
    if (segment->p_type == PT_LOAD) {
      const uintptr_t start = object->dlpi_addr + segment->p_vaddr;
      // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as integers
      madvise((void*)(start - start % page), segment->p_filesz + start % page, MADV_POPULATE_READ);
    }
  }
  return 0;
}

void make_code_resident(void) {
  dl_iterate_phdr(populate, NULL);
}
