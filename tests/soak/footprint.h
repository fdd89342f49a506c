// What the process holds.

#ifndef TWIDDLE_SOAK_FOOTPRINT_H
#define TWIDDLE_SOAK_FOOTPRINT_H

typedef struct {
  double heap; ///< KiB allocated. glibc counts its thread cache among them, so `./waf soak` turns that off.
  double resident; ///< KiB, once the allocator has given back what it can
  double files;    ///< Open descriptors
} Footprint;

Footprint footprint_measure(void);

#endif
