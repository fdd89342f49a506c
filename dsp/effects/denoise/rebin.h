#ifndef TWIDDLE_EFFECTS_DENOISE_REBIN_H
#define TWIDDLE_EFFECTS_DENOISE_REBIN_H

#include <twiddle/attributes.h>

#include <stddef.h>

/// Carries noise powers, times `scale`, to another number of bins.
/// A finer bin holds less of a hiss but still all of a tone, so what stands above its sides is raised.
TWIDDLE_REALTIME void twiddle_rebin_noise(const float* from, size_t from_bins, float scale, float* to,
                                          size_t to_bins);

#endif
