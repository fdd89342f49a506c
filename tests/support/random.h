// Seeded noise that is the same on every machine. Any seed works: `Random random = {1};`

#ifndef TWIDDLE_TESTS_RANDOM_H
#define TWIDDLE_TESTS_RANDOM_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint64_t state;
} Random;

uint64_t random_bits(Random* random);

/// A whole number from 0 to `limit` - 1.
size_t random_below(Random* random, size_t limit);

/// Uniform from `low` up to `high`.
double random_uniform(Random* random, double low, double high);

/// Gaussian, with mean 0 and variance 1.
double random_gaussian(Random* random);

/// White noise, uniform between -`peak` and `peak`.
void random_fill_uniform(Random* random, float* samples, size_t count, double peak);

/// White Gaussian noise.
void random_fill_gaussian(Random* random, float* samples, size_t count, double rms);

#endif
