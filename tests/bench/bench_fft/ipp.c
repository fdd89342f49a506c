// Intel IPP as a peer. It is looked up at run time, so that the build needs nothing of it.

#include "tests/bench/bench_fft/runners.h"

#include "dsp/simd/memory.h"

#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
  IPP_NO_SCALING = 8,
  IPP_NO_HINT = 0,
  IPP_FEATURES_BEFORE_AVX512 = 0xFFFFF,
};

typedef int (*IppTransform)(const float* in, float* out, const void* spec, void* work);

typedef struct {
  const char *get_size, *init, *forward, *inverse;
} IppNames;

typedef struct {
  int (*get_size)(int length, int scaling, int hint, int* spec_bytes, int* setup_bytes, int* work_bytes);
  int (*init)(int length, int scaling, int hint, void* spec, void* setup_memory);
  IppTransform forward, inverse;
  void *spec, *work;
} Ipp;

typedef struct {
  int numbers[4];
  char target[4];
} IppVersion;

static void* open_ipp(void) {
  void* library = dlopen("libipps.so", RTLD_NOW);
  return library ? library : dlopen("libipps.so.12", RTLD_NOW);
}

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
    free(ipp->spec);
    free(ipp->work);
    free(ipp);
  }
}

static bool start_with(Runner* r, IppNames names) {
  void* library = open_ipp();
  Ipp* ipp = library ? twiddle_alloc(1, sizeof *ipp) : NULL;
  r->forward = ipp;
  r->run = run_ipp;
  r->release = release_ipp;
  int spec_bytes = 0;
  int setup_bytes = 0;
  int work_bytes = 0;
  if (!ipp || !find(library, names.get_size, &ipp->get_size) || !find(library, names.init, &ipp->init) ||
      !find(library, names.forward, &ipp->forward) || !find(library, names.inverse, &ipp->inverse) ||
      ipp->get_size((int)r->size, IPP_NO_SCALING, IPP_NO_HINT, &spec_bytes, &setup_bytes, &work_bytes) != 0) {
    return false;
  }
  ipp->spec = twiddle_alloc((size_t)spec_bytes, 1);
  ipp->work = twiddle_alloc((size_t)(work_bytes > setup_bytes ? work_bytes : setup_bytes), 1);
  return ipp->spec && ipp->work &&
         ipp->init((int)r->size, IPP_NO_SCALING, IPP_NO_HINT, ipp->spec, ipp->work) == 0;
}

bool start_ipp(Runner* r) {
  return start_with(r, (IppNames){"ippsDFTGetSize_R_32f", "ippsDFTInit_R_32f", "ippsDFTFwd_RToCCS_32f",
                                  "ippsDFTInv_CCSToR_32f"});
}

bool start_ipp_complex(Runner* r) {
  return start_with(r, (IppNames){"ippsDFTGetSize_C_32fc", "ippsDFTInit_C_32fc", "ippsDFTFwd_CToC_32fc",
                                  "ippsDFTInv_CToC_32fc"});
}

const char* choose_ipp_target(bool may_use_avx512) {
  void* library = open_ipp();
  int (*get_features)(uint64_t * features, uint32_t * registers) = NULL;
  int (*set_features)(uint64_t features) = NULL;
  const IppVersion* (*get_version)(void) = NULL;
  if (!library || !find(library, "ippGetCpuFeatures", &get_features) ||
      !find(library, "ippSetCpuFeatures", &set_features) ||
      !find(library, "ippsGetLibVersion", &get_version)) {
    return NULL;
  }
  uint64_t features = 0;
  if (!may_use_avx512 && get_features(&features, NULL) == 0) {
    set_features(features & IPP_FEATURES_BEFORE_AVX512);
  }
  return get_version()->target;
}
