// One level of a convolver: the partitions of one size. Each period, as long as a partition, it does one job:
// transform the newest input, multiply past input by the partitions, and transform the sum back.

#ifndef TWIDDLE_CONVOLVER_LEVEL_H
#define TWIDDLE_CONVOLVER_LEVEL_H

#include "dsp/convolver/fft.h"

enum {
  TWIDDLE_VOICES = 2, ///< The responses being heard, and those that replace them
  TWIDDLE_MAX_PATHS = TWIDDLE_CONVOLVER_MAX_CHANNELS * TWIDDLE_CONVOLVER_MAX_CHANNELS,
};

/// One set of responses.
typedef struct {
  size_t length;                         ///< In taps; 0 while the voice is not in use
  const float* paths[TWIDDLE_MAX_PATHS]; ///< The head's taps, then each level's spectra. NULL for no path.
} TwiddleVoice;

/// What all levels of a convolver share.
typedef struct {
  size_t inputs;
  size_t outputs;
  size_t voice_count;
  size_t ring_size; ///< Three of the largest partitions: a job reads two while the next arrives
  size_t ring_end;
  float* rings[TWIDDLE_CONVOLVER_MAX_CHANNELS];
  size_t quiet[TWIDDLE_CONVOLVER_MAX_CHANNELS]; ///< Samples of silence at the end of each ring
  TwiddleVoice voices[TWIDDLE_VOICES];
} TwiddleConvolverShared;

/// An input's past, as spectra.
typedef struct {
  float* spectra;
  TwiddleSplit signal; ///< The two blocks in the ring that this job transforms
  size_t silent;       ///< How many of the newest spectra are zero
  size_t filled;       ///< How many count at all: before them is silence, whatever the memory holds
} TwiddleLevelInput;

/// What one voice gives one output.
typedef struct {
  float* playing;
  float* coming;
  float* ahead;    ///< Chunks of bins: all products for the next job but those of its newest input
  bool is_playing; ///< False stands for silence
  bool is_coming;
  bool has_ahead; ///< The last job left sums in `ahead`
} TwiddleLevelOutput;

typedef enum {
  TWIDDLE_JOB_SPLIT,
  TWIDDLE_JOB_FORWARD,
  TWIDDLE_JOB_MULTIPLY,
  TWIDDLE_JOB_INVERSE,
  TWIDDLE_JOB_MERGE,
  TWIDDLE_JOB_DONE,
} TwiddleJobStage;

typedef struct {
  TwiddleJobStage stage;
  size_t step;          ///< Of a pass
  size_t bin;           ///< The next to multiply
  size_t leaf;          ///< The one that holds it
  size_t transforms;    ///< Forward and inverse
  size_t multiply_cost; ///< Of one chunk
  size_t cost;          ///< Of the whole job
  size_t spent;
  size_t partitions[TWIDDLE_VOICES];
} TwiddleJob;

typedef struct {
  size_t size;       ///< Taps in a partition
  size_t first_tap;  ///< Two partitions' worth, so that a job has a period to run; one in the first level
  size_t partitions; ///< That it has room for
  size_t offset;     ///< Of its spectra in a path

  size_t phase;   ///< Samples of this period that have been played
  size_t newest;  ///< The place of the newest input in each row; older input follows it
  size_t periods; ///< For how long it has followed the input, up to `partitions`
  bool is_odd;    ///< Whether this period is
  bool is_idle;   ///< It has nothing to do or to play in this period
  TwiddleJob job;

  TwiddleSlicedFft fft;
  TwiddleLevelInput inputs[TWIDDLE_CONVOLVER_MAX_CHANNELS];
  TwiddleLevelOutput outputs[TWIDDLE_VOICES * TWIDDLE_CONVOLVER_MAX_CHANNELS]; ///< By voice, then output
  TwiddleSplit work[TWIDDLE_VOICES * TWIDDLE_CONVOLVER_MAX_CHANNELS]; ///< For inputs, then for outputs
} TwiddleLevel;

/// Completes a zeroed level whose first four members are set. Returns false if memory runs out.
bool twiddle_level_init(TwiddleLevel* level, const TwiddleConvolverShared* shared);

/// Accepts a level that is all zeros or failed.
void twiddle_level_destroy(TwiddleLevel* level);

TWIDDLE_REALTIME void twiddle_level_reset(TwiddleLevel* level, const TwiddleConvolverShared* shared);

/// Drops what the level has made, or is making, for one voice.
TWIDDLE_REALTIME void twiddle_level_mute(TwiddleLevel* level, const TwiddleConvolverShared* shared,
                                         size_t voice);

/// How many of the level's partitions a response of `length` taps reaches.
TWIDDLE_REALTIME size_t twiddle_level_partitions(const TwiddleLevel* level, size_t length);

/// Samples until the level plays the whole of a voice that is put to use just after a tick.
TWIDDLE_REALTIME size_t twiddle_level_lead_time(const TwiddleLevel* level, size_t length);

/// Follows a tick of input: does a share of the job, and adds the next tick of each output to `sums`.
TWIDDLE_REALTIME void twiddle_level_tick(TwiddleLevel* level, const TwiddleConvolverShared* shared,
                                         float (*sums)[TWIDDLE_CONVOLVER_TICK]);

/// Where one chunk of a level's spectra starts, in floats.
static inline size_t twiddle_level_chunk(const TwiddleLevel* level, size_t bin, size_t partition) {
  return (bin / TWIDDLE_CHUNK_BINS * level->partitions + partition) * TWIDDLE_CHUNK_FLOATS;
}

#endif
