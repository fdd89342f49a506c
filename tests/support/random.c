#include "tests/support/random.h"

#include <math.h>

// The SplitMix64 generator of Steele, Lea and Flood.
uint64_t random_bits(Random* random) {
  random->state += UINT64_C(0x9E3779B97F4A7C15);
  uint64_t bits = random->state;
  bits = (bits ^ (bits >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
  bits = (bits ^ (bits >> 27)) * UINT64_C(0x94D049BB133111EB);
  return bits ^ (bits >> 31);
}

size_t random_below(Random* random, size_t limit) {
  return (size_t)(random_bits(random) % limit);
}

double random_uniform(Random* random, double low, double high) {
  return low + (high - low) * (double)(random_bits(random) >> 11) * 0x1p-53;
}

// Marsaglia's polar method.
double random_gaussian(Random* random) {
  for (;;) {
    const double x = random_uniform(random, -1, 1);
    const double y = random_uniform(random, -1, 1);
    const double square = x * x + y * y;
    if (square > 0 && square < 1) {
      return x * sqrt(-2 * log(square) / square);
    }
  }
}

void random_fill_uniform(Random* random, float* samples, size_t count, double peak) {
  for (size_t i = 0; i < count; ++i) {
    samples[i] = (float)random_uniform(random, -peak, peak);
  }
}

void random_fill_gaussian(Random* random, float* samples, size_t count, double rms) {
  for (size_t i = 0; i < count; ++i) {
    samples[i] = (float)(rms * random_gaussian(random));
  }
}
