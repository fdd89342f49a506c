#include "dsp/effects/denoise/takes.h"

#include "dsp/effects/denoise/profile.h"
#include "dsp/simd/memory.h"

#include <math.h>
#include <string.h>

// Powers are compared in log2, where 1 is 3 dB.
#define OTHER_NOISE 1.4f // The RMS over the bands of the difference between two takes, beyond chance
#define CHANCE 1.0f      // By how much a band differs anyway, between one spectrum and a long mean
#define DIP 1.5f         // A frame of noise falls so far below its mean; a deeper one speaks against it.
#define RISE_COST 0.1f   // A frame above the noise may be sound, and so speaks against it only faintly.
#define MOST_EVIDENCE 4.0f
#define EMPTY_BAND 1e-8f // Of the loudest: it holds only what a resampler or a codec left.

enum {
  BANDS = TWIDDLE_NOISE_BANDS,
  HISTORY = 1024,     ///< Frames in which a splice can be found: half a minute
  JUDGED_SPECTRA = 4, ///< A quarter of a second of pauses is compared with the last take.
  LEAST_SPECTRA = 2,  ///< At the end of a recording, so many do.
};

struct TwiddleTakes {
  TwiddleTake list[TWIDDLE_MAX_TAKES + 1]; ///< After the last come the pauses that are not yet judged.
  float history[HISTORY][BANDS];
  size_t count;
  size_t bins;
  int64_t frames;
  float densities[];
};

TwiddleTakes* twiddle_takes_new(size_t bins) {
  TwiddleTakes* takes =
      twiddle_alloc(1, sizeof(TwiddleTakes) + (TWIDDLE_MAX_TAKES + 1) * bins * sizeof(float));
  for (size_t i = 0; takes && i <= TWIDDLE_MAX_TAKES; ++i) {
    takes->list[i].density = takes->densities + i * bins;
    takes->bins = bins;
  }
  return takes;
}

void twiddle_takes_hear(TwiddleTakes* takes, const float* bands) {
  memcpy(takes->history[takes->frames++ % HISTORY], bands, sizeof(*takes->history));
}

static void blend(float* restrict mean, const float* restrict values, float step, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    mean[i] = (1.0f - step) * mean[i] + step * values[i];
  }
}

static void merge(TwiddleTake* take, const TwiddleTake* more, size_t bins) {
  take->count += more->count;
  blend(take->bands, more->bands, more->count / take->count, BANDS);
  blend(take->density, more->density, more->count / take->count, bins);
}

/// What keeps empty bands from counting.
static float least_power(const TwiddleTake* a, const TwiddleTake* b) {
  float loudest = 0.0f;
  for (size_t i = 0; i < BANDS; ++i) {
    loudest = fmaxf(loudest, fmaxf(a->bands[i], b->bands[i]));
  }
  return EMPTY_BAND * loudest + TWIDDLE_LEAST_POWER;
}

static float distance(const TwiddleTake* a, const TwiddleTake* b) {
  const float least = least_power(a, b);
  const float chance = CHANCE * sqrtf(1.0f / a->count + 1.0f / b->count);
  float sum = 0.0f;
  for (size_t i = 0; i < BANDS; ++i) {
    const float difference =
        fmaxf(fabsf(log2f((a->bands[i] + least) / (b->bands[i] + least))) - chance, 0.0f);
    sum += difference * difference;
  }
  return sqrtf(sum / BANDS);
}

static float evidence_against(const TwiddleTake* take, const float* frame, float least) {
  float sum = 0.0f;
  for (size_t i = 0; i < BANDS; ++i) {
    const float excess = log2f((frame[i] + least) / (take->bands[i] + least));
    sum += excess > 0.0f ? RISE_COST * fminf(excess, MOST_EVIDENCE)
                         : fminf(fmaxf(-excess - DIP, 0.0f), MOST_EVIDENCE);
  }
  return sum;
}

static int64_t find_splice(const TwiddleTakes* takes, const TwiddleTake* before, const TwiddleTake* after) {
  const float least = least_power(before, after);
  int64_t best = takes->frames - 1;
  float cost = 0.0f;
  float least_cost = 0.0f;
  for (int64_t at = best; at > before->start && at >= takes->frames - HISTORY; --at) {
    const float* frame = takes->history[at % HISTORY];
    cost += evidence_against(after, frame, least) - evidence_against(before, frame, least);
    if (cost < least_cost) {
      least_cost = cost;
      best = at;
    }
  }
  return best;
}

/// The tracker follows a change by itself, so the smallest one is missed least.
static void drop_smallest_change(TwiddleTakes* takes) {
  TwiddleTake* list = takes->list;
  size_t dropped = 1;
  for (size_t i = 2; i + 1 < takes->count; ++i) {
    dropped = distance(&list[i - 1], &list[i]) < distance(&list[dropped - 1], &list[dropped]) ? i : dropped;
  }
  const TwiddleTake spare = list[dropped];
  memmove(list + dropped, list + dropped + 1, (--takes->count - dropped) * sizeof(*list));
  list[takes->count] = spare;
}

static void judge(TwiddleTakes* takes) {
  TwiddleTake* recent = &takes->list[takes->count];
  if (takes->count && distance(recent - 1, recent) < OTHER_NOISE) {
    merge(recent - 1, recent, takes->bins);
  } else {
    recent->start = takes->count ? find_splice(takes, recent - 1, recent) : 0;
    if (++takes->count > TWIDDLE_MAX_TAKES) {
      drop_smallest_change(takes);
    }
  }
  takes->list[takes->count].count = 0.0f;
}

void twiddle_takes_add_pause(TwiddleTakes* takes, const float* density) {
  TwiddleTake* recent = &takes->list[takes->count];
  const float step = 1.0f / ++recent->count;
  float bands[BANDS]; // A spectrum is as long as the last two frames.
  memcpy(bands, takes->history[(takes->frames - 1) % HISTORY], sizeof(bands));
  blend(bands, takes->history[(takes->frames + HISTORY - 2) % HISTORY], 0.5f, BANDS);
  blend(recent->bands, bands, step, BANDS);
  blend(recent->density, density, step, takes->bins);
  if (recent->count >= JUDGED_SPECTRA) {
    judge(takes);
  }
}

void twiddle_takes_finish(TwiddleTakes* takes) {
  if (takes->list[takes->count].count >= LEAST_SPECTRA) {
    judge(takes);
  }
}

const TwiddleTake* twiddle_takes_get(const TwiddleTakes* takes, size_t* count) {
  *count = takes->count;
  return takes->list;
}
