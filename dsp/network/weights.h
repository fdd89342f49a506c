// A model's weights, built into the binary as tools/sound/weights.py wrote them: one layer after the other,
// little-endian, each a whole number of 64 bytes.

#ifndef TWIDDLE_NETWORK_WEIGHTS_H
#define TWIDDLE_NETWORK_WEIGHTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/// Defines the bytes `name` to `name_end` from a file, whose path starts at the top of the tree.
// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a name that is declared.
#define TWIDDLE_EMBED(name, path)                                                                            \
  __asm__(".pushsection .rodata\n.balign 64\n" #name ":\n.incbin \"" path "\"\n" #name                       \
          "_end:\n.popsection");                                                                             \
  extern const unsigned char name[] __attribute__((visibility("hidden"))),                                   \
      name##_end[] __attribute__((visibility("hidden")))
// NOLINTEND(bugprone-macro-parentheses)

enum {
  TWIDDLE_DENSE_BLOCK = 32,       ///< Outputs that are stored together
  TWIDDLE_DENSE_MAX_INPUTS = 256, ///< More could overflow a sum
};

/// A fully connected layer with 8-bit weights, stored by block, pair of inputs, output and input.
typedef struct {
  const int8_t* weights;
  const float* scales; ///< Of each output's weights
  const float* biases;
  size_t inputs;  ///< A multiple of 16
  size_t outputs; ///< Rounded up to whole blocks
} TwiddleDense;

/// A small layer that every band shares. For each output it has a bias and then the weights, as floats.
typedef struct {
  const float* values;
  size_t inputs;
  size_t outputs;
} TwiddlePointwise;

/// Each returns the layer at `cursor`, and moves that past it.
TwiddleDense twiddle_dense_read(const unsigned char** cursor, size_t inputs, size_t outputs);
TwiddlePointwise twiddle_pointwise_read(const unsigned char** cursor, size_t inputs, size_t outputs);

#endif
