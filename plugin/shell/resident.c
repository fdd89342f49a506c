#include "plugin/shell/resident.h"

#include <link.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#ifndef MADV_POPULATE_READ
#  define MADV_POPULATE_READ 22
#endif

static int populate(struct dl_phdr_info* object, size_t size, void* data) {
  (void)size;
  (void)data;
  const char* name = object->dlpi_name;
  if (!strstr(name, "/twiddle.so") && !strstr(name, "/libm.so") && !strstr(name, "/libc.so")) {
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
