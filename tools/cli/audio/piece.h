// Makes a piece of audio fit for an encoder: within full scale, in its order of speakers, and rounded.

#ifndef TWIDDLE_CLI_AUDIO_PIECE_H
#define TWIDDLE_CLI_AUDIO_PIECE_H

#include "tools/cli/audio/target.h"

enum { PIECE_SAMPLES = 32768 };

/// Start with all zeros.
typedef struct {
  union {
    float floats[PIECE_SAMPLES];
    int ints[PIECE_SAMPLES];
    short shorts[PIECE_SAMPLES];
  };
  int64_t clipped;
  float peak;
  double bass_energy; ///< Of the subwoofer's channel, and of the steps between its samples
  double bass_steps;
} Piece;

/// Copies into `floats`. Unless the target holds floats, they stay within full scale, with 0 for NaN.
void piece_take(Piece* piece, const Target* target, const float* samples, size_t count);

/// Puts channels into the order of their speakers' bits.
void piece_sort(Piece* piece, const Target* target, size_t count);

/// Turns `floats` into `ints` that have their `bits` at the top, and those into `shorts`.
void piece_quantise(Piece* piece, size_t count, int bits);
void piece_narrow(Piece* piece, size_t count);

/// Warns of clipping, and of sound that a lossy codec cuts from the subwoofer's channel.
void piece_warn(const Piece* piece, const Target* target);

#endif
