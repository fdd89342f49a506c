// Intel IPP as a peer. It is looked up at run time, so that the build needs nothing of it.

#include "tests/bench/bench_fft/runners.h"

#include "dsp/simd/memory.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

enum { IPP_NO_SCALING = 8, IPP_NO_HINT = 0 };

typedef int (*IppTransform)(const float* in, float* out, const void* spec, void* work);

typedef struct {
  int (*get_size)(int order, int scaling, int hint, int* spec_bytes, int* setup_bytes, int* work_bytes);
  int (*init)(void** spec, int order, int scaling, int hint, void* spec_memory, void* setup_memory);
  IppTransform forward, inverse;
  void* spec;
  void *spec_memory, *work;
} Ipp;

// ISO C has no cast from an object pointer to a function pointer.
static bool find(void* library, const char* name, void* function) {
  void* address = dlsym(library, name);
  memcpy(function, &address, sizeof address);
  return address;
}

static void run_ipp(const Runner* r) {
  const Ipp* ipp = r->forward;
  ipp->forward(r->signal, r->spectrum, ipp->spec, ipp->work);
  ipp->inverse(r->spectrum, r->back, ipp->spec, ipp->work);
}

static void release_ipp(Runner* r) {
  Ipp* ipp = r->forward;
  if (ipp) {
    free(ipp->spec_memory);
    free(ipp->work);
    free(ipp);
  }
}

bool start_ipp(Runner* r) {
  void* library = dlopen("libipps.so", RTLD_NOW);
  library = library ? library : dlopen("libipps.so.12", RTLD_NOW);
  Ipp* ipp = library ? twiddle_alloc(1, sizeof *ipp) : NULL;
  r->forward = ipp;
  r->run = run_ipp;
  r->release = release_ipp;
  const int order = __builtin_ctzl(r->size);
  int spec_bytes = 0;
  int setup_bytes = 0;
  int work_bytes = 0;
  if (!ipp || !find(library, "ippsFFTGetSize_R_32f", &ipp->get_size) ||
      !find(library, "ippsFFTInit_R_32f", &ipp->init) ||
      !find(library, "ippsFFTFwd_RToCCS_32f", &ipp->forward) ||
      !find(library, "ippsFFTInv_CCSToR_32f", &ipp->inverse) ||
      ipp->get_size(order, IPP_NO_SCALING, IPP_NO_HINT, &spec_bytes, &setup_bytes, &work_bytes) != 0) {
    return false;
  }
  ipp->spec_memory = twiddle_alloc((size_t)spec_bytes, 1);
  ipp->work = twiddle_alloc((size_t)(work_bytes > setup_bytes ? work_bytes : setup_bytes), 1);
  return ipp->spec_memory && ipp->work &&
         ipp->init(&ipp->spec, order, IPP_NO_SCALING, IPP_NO_HINT, ipp->spec_memory, ipp->work) == 0;
}
