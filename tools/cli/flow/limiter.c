#include "tools/cli/flow/limiter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  CHUNK_FRAMES = 4096,
  GROUP_FRAMES = 32,  ///< Are passed over together if all are quiet
  PHASES = 8,         ///< Of the oversampling, which then misses at most 0.1 dB below 20 kHz
  LANES = 2 * PHASES, ///< For each of two filters
  TAPS = 32,
  AFTER = TAPS / 2, ///< Frames after a chunk that its interpolation needs
};

/// The attack is too short to be heard as a dip before a peak. The hold spans the peaks of a voice's pitch,
/// so that the gain does not ripple with it.
#define ATTACK_SECONDS 0.003
#define HOLD_SECONDS 0.012
#define RELEASE_SECONDS 0.05
#define NEARLY_ONE 0.99999
#define LOWER_CUTOFF 0.94

typedef struct {
  Source base;
  float gain;
  float ceiling;
  size_t attack; ///< In frames, as is the hold
  size_t hold;
  double release;
  float kernel[TAPS][LANES];

  // A chunk is searched for peaks `attack` frames later than it is given out.
  float* samples; ///< attack + CHUNK_FRAMES + AFTER frames
  float* needs;   ///< The highest gain that each of them may have
  float* ramp;    ///< From 1 to 0, in `attack` frames and two for the peak
  size_t needed_until;
  double envelope;
  size_t held;

  bool has_begun;
  bool has_ended;
  int64_t left;  ///< Frames that were read and not given out
  size_t offset; ///< In the chunk being given out
} Limiter;

static bool load(Limiter* self, size_t at, size_t frames, HostError* error) {
  Source* upstream = self->base.upstream;
  float* samples = self->samples + at * upstream->channels;
  const int64_t count = self->has_ended ? 0 : upstream->read(upstream, samples, frames, error);
  if (count < 0) {
    return false;
  }
  const size_t used = (size_t)count * upstream->channels;
  const float gain = self->gain;
  for (size_t i = 0; i < used; ++i) {
    samples[i] *= gain;
  }
  memset(samples + used, 0, (frames * upstream->channels - used) * sizeof(float));
  self->has_ended = (size_t)count < frames;
  self->left += count;
  return true;
}

/// From one sample of a channel up to the next.
static float true_peak(const Limiter* self, const float* sample) {
  const size_t channels = self->base.channels;
  const float* first = sample - (TAPS / 2 - 1) * channels;
  float sums[LANES] = {0};
  for (size_t tap = 0; tap < TAPS; ++tap) {
    for (size_t lane = 0; lane < LANES; ++lane) {
      sums[lane] += first[tap * channels] * self->kernel[tap][lane];
    }
  }
  float peak = 0;
  for (size_t lane = 0; lane < LANES; ++lane) {
    peak = fabsf(sums[lane]) > peak ? fabsf(sums[lane]) : peak;
  }
  return peak;
}

static void look_at(Limiter* self, size_t frame) {
  const size_t channels = self->base.channels;
  const float watched = LIMITER_WATCHED_SHARE * self->ceiling;
  float peak = 0;
  for (const float* sample = self->samples + frame * channels;
       sample < self->samples + (frame + 1) * channels; ++sample) {
    if (fabsf(*sample) > watched || fabsf(sample[channels]) > watched) {
      peak = fmaxf(peak, true_peak(self, sample));
    }
  }
  if (peak <= self->ceiling) {
    return;
  }
  const float need = self->ceiling / peak;
  float* restrict needs = self->needs + frame - self->attack;
  const float* restrict ramp = self->ramp;
  for (size_t i = 0; i < self->attack + 2; ++i) {
    const float ramped = need + (1 - need) * ramp[i];
    needs[i] = ramped < needs[i] ? ramped : needs[i];
  }
  self->needed_until = frame + 2;
}

static void find_peaks(Limiter* self) {
  const size_t channels = self->base.channels;
  const float watched = LIMITER_WATCHED_SHARE * self->ceiling;
  for (size_t group = self->attack; group < self->attack + CHUNK_FRAMES; group += GROUP_FRAMES) {
    const float* samples = self->samples + group * channels;
    int is_loud = 0;
    for (size_t i = 0; i < (GROUP_FRAMES + 1) * channels; ++i) {
      is_loud |= fabsf(samples[i]) > watched;
    }
    for (size_t frame = group; is_loud && frame < group + GROUP_FRAMES; ++frame) {
      look_at(self, frame);
    }
  }
}

static bool advance(Limiter* self, HostError* error) {
  const size_t channels = self->base.channels;
  const size_t kept = self->attack + AFTER;
  memmove(self->samples, self->samples + CHUNK_FRAMES * channels, kept * channels * sizeof(float));
  memmove(self->needs, self->needs + CHUNK_FRAMES, kept * sizeof(float));
  for (size_t i = kept; i < kept + CHUNK_FRAMES; ++i) {
    self->needs[i] = 1;
  }
  self->needed_until -= self->needed_until < CHUNK_FRAMES ? self->needed_until : CHUNK_FRAMES;
  // Silence stands before the first sample, and is not given out.
  self->offset = self->has_begun ? 0 : self->attack;
  const size_t at = self->has_begun ? kept : self->attack;
  self->has_begun = true;
  if (!load(self, at, kept + CHUNK_FRAMES - at, error)) {
    return false;
  }
  find_peaks(self);
  return true;
}

static void give_out(Limiter* self, float* out, size_t frames) {
  const size_t channels = self->base.channels;
  const float* in = self->samples + self->offset * channels;
  size_t frame = 0;
  for (; frame < frames && (self->envelope < 1 || self->offset + frame < self->needed_until); ++frame) {
    const double need = self->needs[self->offset + frame];
    if (need <= self->envelope) {
      self->envelope = need;
      self->held = self->hold;
    } else if (self->held > 0) {
      --self->held;
    } else {
      const double released =
          self->envelope > NEARLY_ONE ? 1 : self->envelope + (1 - self->envelope) * self->release;
      self->envelope = released < need ? released : need;
    }
    for (size_t i = frame * channels; i < (frame + 1) * channels; ++i) {
      out[i] = in[i] * (float)self->envelope;
    }
  }
  memcpy(out + frame * channels, in + frame * channels, (frames - frame) * channels * sizeof(float));
  self->offset += frames;
  self->left -= (int64_t)frames;
}

static int64_t read_limited(Source* source, float* samples, size_t frames, HostError* error) {
  Limiter* self = (Limiter*)source;
  size_t done = 0;
  while (done < frames && !(self->has_ended && self->left == 0)) {
    if (self->offset == CHUNK_FRAMES && !advance(self, error)) {
      return -1;
    }
    size_t count = frames - done < CHUNK_FRAMES - self->offset ? frames - done : CHUNK_FRAMES - self->offset;
    count = (int64_t)count < self->left ? count : (size_t)self->left;
    give_out(self, samples + done * source->channels, count);
    done += count;
  }
  return (int64_t)done;
}

static void destroy(Source* source) {
  const Limiter* self = (Limiter*)source;
  free(self->samples);
  free(self->needs);
  free(self->ramp);
}

/// Sincs under a Hann window. Meters differ in where their filter ends, and with it in the peaks of sound
/// near the Nyquist frequency, so one ends there and one a little lower.
static void fill_kernel(float kernel[TAPS][LANES]) {
  for (size_t tap = 0; tap < TAPS; ++tap) {
    for (size_t lane = 0; lane < LANES; ++lane) {
      const double cutoff = lane < PHASES ? 1 : LOWER_CUTOFF;
      const double angle = M_PI * ((double)tap + 1 - AFTER - (double)(lane % PHASES) / PHASES);
      kernel[tap][lane] =
          (float)(angle == 0 ? cutoff : sin(cutoff * angle) / angle * (0.5 + 0.5 * cos(angle / AFTER)));
    }
  }
}

Source* limiter_source(Source* upstream, float gain, float ceiling, HostError* error) {
  Limiter* self = source_new(sizeof *self, upstream, error);
  if (!self) {
    return NULL;
  }
  self->base.read = read_limited;
  self->base.destroy = destroy;
  self->gain = gain;
  self->ceiling = ceiling;
  // At low rates too, the gain must be nearly steady over the samples that make up a peak.
  self->attack = (size_t)fmin(fmax(ATTACK_SECONDS * upstream->rate, 2 * TAPS), CHUNK_FRAMES - 1);
  self->hold = (size_t)(HOLD_SECONDS * upstream->rate);
  self->release = -expm1(-1 / (RELEASE_SECONDS * upstream->rate));
  self->envelope = 1;
  self->offset = CHUNK_FRAMES;
  const size_t frames = self->attack + CHUNK_FRAMES + AFTER;
  self->samples = calloc(frames * upstream->channels, sizeof(float));
  self->needs = malloc(frames * sizeof(float));
  self->ramp = calloc(self->attack + 2, sizeof(float));
  if (!self->samples || !self->needs || !self->ramp) {
    return source_abandon(&self->base, error);
  }
  for (size_t i = 0; i < frames; ++i) {
    self->needs[i] = 1;
  }
  for (size_t i = 0; i < self->attack; ++i) {
    self->ramp[i] = (float)(0.5 + 0.5 * cos(M_PI * (double)i / (double)self->attack));
  }
  fill_kernel(self->kernel);
  return &self->base;
}
