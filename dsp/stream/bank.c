#include "dsp/stream/bank.h"

#include "dsp/simd/memory.h"
#include "dsp/stream/ramp.h"
#include "dsp/stream/sizes.h"
#include "dsp/stream/stft_internal.h"

#include <math.h>
#include <stdlib.h>

#define NOMINAL_RATE 46000.0 // Between 44.1 and 48 kHz, so that both round to a scale of 1
#define MAX_OCTAVES 3.0

enum { CHUNK = 256 };

typedef struct {
  TwiddleStft* stft;
  TwiddleFrameCallback process;
  void* state;
} Lane;

struct TwiddleBank {
  float scratch[TWIDDLE_BANK_MAX_CHANNELS][CHUNK];
  TwiddleRing past[TWIDDLE_BANK_MAX_CHANNELS];
  TwiddleLaneOps ops;
  size_t inputs;
  size_t outputs;
  size_t fade_length;
  size_t max_latency;
  Lane* selected;
  Lane* heard;    ///< NULL until the first sample
  Lane* incoming; ///< NULL unless a switch is under way
  size_t warm_up; ///< Samples until the incoming lane's output is whole
  size_t faded;
  size_t count;
  Lane lanes[];
};

size_t twiddle_scaled_size(size_t nominal, double rate) {
  const double octaves = fmin(fmax(round(log2(rate / NOMINAL_RATE)), -MAX_OCTAVES), MAX_OCTAVES);
  return (size_t)ldexp((double)nominal, (int)octaves);
}

size_t twiddle_bank_size_index(size_t nominal) {
  size_t index = 0;
  while (index + 1 < TWIDDLE_BANK_SIZES && (size_t)TWIDDLE_BANK_SMALLEST << index < nominal) {
    ++index;
  }
  return index;
}

static void forward_frame(void* user, const TwiddleFrame* frame) {
  const Lane* lane = user;
  lane->process(lane->state, frame);
}

static bool make_parts(TwiddleBank* bank, const TwiddleStftConfig* shapes, void* effect) {
  size_t longest = CHUNK;
  for (size_t i = 0; i < bank->count; ++i) {
    Lane* lane = &bank->lanes[i];
    lane->process = bank->ops.process;
    lane->stft = twiddle_stft_new(&shapes[i], forward_frame, lane);
    lane->state = lane->stft ? bank->ops.create(effect, twiddle_stft_layout(lane->stft)) : NULL;
    if (!lane->state) {
      return false;
    }
    longest = twiddle_max_size(longest, shapes[i].size);
    bank->max_latency = twiddle_max_size(bank->max_latency, twiddle_stft_latency(lane->stft));
  }
  for (size_t c = 0; c < bank->inputs; ++c) {
    if (!twiddle_ring_init(&bank->past[c], longest)) {
      return false;
    }
  }
  return true;
}

TwiddleBank* twiddle_bank_new(const TwiddleStftConfig* shapes, size_t count, double rate,
                              const TwiddleLaneOps* ops, void* effect) {
  const size_t inputs = shapes->channels + shapes->side_channels;
  const size_t bytes = sizeof(TwiddleBank) + count * sizeof(Lane);
  TwiddleBank* bank = inputs <= TWIDDLE_BANK_MAX_CHANNELS ? twiddle_alloc(1, bytes) : NULL;
  if (!bank) {
    return NULL;
  }
  bank->ops = *ops;
  bank->inputs = inputs;
  bank->outputs = shapes->channels;
  bank->fade_length = twiddle_fade_length(rate);
  bank->selected = bank->lanes;
  bank->count = count;
  if (!make_parts(bank, shapes, effect)) {
    twiddle_bank_free(bank);
    return NULL;
  }
  return bank;
}

TwiddleBank* twiddle_bank_new_sizes(TwiddleStftConfig model, double rate, const TwiddleLaneOps* ops,
                                    void* effect) {
  TwiddleStftConfig shapes[TWIDDLE_BANK_SIZES];
  for (size_t i = 0; i < TWIDDLE_BANK_SIZES; ++i) {
    shapes[i] = model;
    shapes[i].size = twiddle_scaled_size((size_t)TWIDDLE_BANK_SMALLEST << i, rate);
  }
  return twiddle_bank_new(shapes, TWIDDLE_BANK_SIZES, rate, ops, effect);
}

void twiddle_bank_free(TwiddleBank* bank) {
  if (!bank) {
    return;
  }
  for (size_t i = 0; i < bank->count; ++i) {
    if (bank->lanes[i].state) {
      bank->ops.destroy(bank->lanes[i].state);
    }
    twiddle_stft_free(bank->lanes[i].stft);
  }
  for (size_t c = 0; c < bank->inputs; ++c) {
    twiddle_ring_destroy(&bank->past[c]);
  }
  free(bank);
}

void twiddle_bank_reset(TwiddleBank* bank) {
  for (size_t c = 0; c < bank->inputs; ++c) {
    twiddle_ring_clear(&bank->past[c]);
  }
  bank->heard = bank->incoming = NULL;
}

void twiddle_bank_select(TwiddleBank* bank, size_t index) {
  bank->selected = &bank->lanes[twiddle_min_size(index, bank->count - 1)];
}

size_t twiddle_bank_latency(const TwiddleBank* bank) {
  return twiddle_stft_latency(bank->selected->stft);
}

size_t twiddle_bank_max_latency(const TwiddleBank* bank) {
  return bank->max_latency;
}

void* twiddle_bank_heard(const TwiddleBank* bank) {
  return bank->heard ? bank->heard->state : NULL;
}

/// A lane that is not yet audible gives way to a newer selection; a fade that has begun ends first.
static void follow_selection(TwiddleBank* bank) {
  if (!bank->heard) {
    bank->heard = bank->selected;
    twiddle_stft_reset(bank->heard->stft);
    bank->ops.start(bank->heard->state, NULL);
  }
  if (bank->incoming && bank->incoming != bank->selected && !bank->faded) {
    bank->incoming = NULL;
  }
  if (!bank->incoming && bank->selected != bank->heard) {
    bank->incoming = bank->selected;
    bank->warm_up = twiddle_stft_latency(bank->incoming->stft);
    bank->faded = 0;
    twiddle_stft_resume(bank->incoming->stft, bank->past);
    bank->ops.start(bank->incoming->state, bank->heard->state);
  }
}

static void run_switch(TwiddleBank* bank, const float* const* in, float* const* out, size_t frames) {
  float* incoming[TWIDDLE_BANK_MAX_CHANNELS];
  for (size_t c = 0; c < TWIDDLE_BANK_MAX_CHANNELS; ++c) {
    incoming[c] = bank->scratch[c];
  }
  twiddle_stft_run(bank->incoming->stft, in, incoming, frames);
  twiddle_stft_run(bank->heard->stft, in, out, frames);
  if (bank->warm_up) {
    bank->warm_up -= frames;
    return;
  }
  for (size_t c = 0; c < bank->outputs; ++c) {
    twiddle_crossfade(out[c], incoming[c], frames, bank->faded, bank->fade_length);
  }
  bank->faded += frames;
  if (bank->faded == bank->fade_length) {
    bank->heard = bank->incoming;
    bank->incoming = NULL;
  }
}

void twiddle_bank_run(TwiddleBank* bank, const float* const* in, float* const* out, size_t frames) {
  for (size_t done = 0, count = 0; done < frames; done += count) {
    follow_selection(bank);
    count = twiddle_min_size(frames - done, CHUNK);
    if (bank->incoming) {
      count = twiddle_min_size(count, bank->warm_up ? bank->warm_up : bank->fade_length - bank->faded);
    }
    const float* from[TWIDDLE_BANK_MAX_CHANNELS] = {NULL};
    float* to[TWIDDLE_BANK_MAX_CHANNELS] = {NULL};
    for (size_t c = 0; c < bank->inputs; ++c) {
      from[c] = in[c] + done;
      twiddle_ring_write(&bank->past[c], from[c], count);
    }
    for (size_t c = 0; c < bank->outputs; ++c) {
      to[c] = out[c] + done;
    }
    if (bank->incoming) {
      run_switch(bank, from, to, count);
    } else {
      twiddle_stft_run(bank->heard->stft, from, to, count);
    }
  }
}
