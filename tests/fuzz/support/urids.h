// A URID is the CRC-32 of its URI, so that seeds and kept inputs can hold URIDs and stay valid.

#ifndef TWIDDLE_TESTS_FUZZ_URIDS_H
#define TWIDDLE_TESTS_FUZZ_URIDS_H

#include <lv2/core/lv2.h>
#include <lv2/urid/urid.h>

LV2_URID urid_of(const char* uri);

extern const LV2_Feature urid_feature;

#endif
