#include "tools/cli/flow/input.h"

#include "plugin/files/audio/encodings.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  Source base;
  Reader* reader;
  int64_t start;
  int64_t end;
  int64_t estimate; ///< Of the frames, for the progress
  Progress* progress;
  int64_t* not_finite;
} Input;

int64_t frame_at(double seconds, int rate) {
  return seconds * rate < (double)(LENGTH_UNKNOWN / 2) ? llround(seconds * rate) : LENGTH_UNKNOWN;
}

static int64_t clear_not_finite(float* samples, size_t count) {
  int cleared = 0;
  for (size_t i = 0; i < count; ++i) {
    const bool is_finite = fabsf(samples[i]) < INFINITY;
    cleared += !is_finite;
    samples[i] = is_finite ? samples[i] : 0;
  }
  return cleared;
}

static int64_t read_input(Source* source, float* samples, size_t frames, HostError* error) {
  const Input* self = (Input*)source;
  Reader* reader = self->reader;
  const int64_t left = self->end - reader->file.position;
  const int64_t count = reader_read(reader, samples, left < (int64_t)frames ? (size_t)left : frames, error);
  if (count > 0 && format_bits(reader->info.format) == 0) {
    const int64_t cleared = clear_not_finite(samples, (size_t)count * source->channels);
    if (self->not_finite) {
      *self->not_finite += cleared;
    }
  }
  if (self->progress) {
    console_advance(self->progress, reader->file.position - self->start, self->estimate, source->rate);
  }
  return count;
}

static int64_t frames_within(const Input* self, int64_t length) {
  const int64_t end = self->end < length ? self->end : length;
  return length == LENGTH_UNKNOWN ? length : end > self->start ? end - self->start : 0;
}

Source* input_source(Reader* reader, Stretch stretch, Progress* progress, int64_t* not_finite,
                     HostError* error) {
  const SF_INFO* info = &reader->info;
  const int64_t start = frame_at(stretch.start, info->samplerate);
  if (!reader_seek(reader, start, error)) {
    return NULL;
  }
  Input* self = malloc(sizeof *self);
  if (!self) {
    return source_abandon(NULL, error);
  }
  *self = (Input){.base = {.rate = info->samplerate,
                           .channels = (size_t)info->channels,
                           .is_live = reader->is_stream,
                           .read = read_input},
                  .reader = reader,
                  .start = start,
                  .end = frame_at(stretch.end, info->samplerate),
                  .progress = progress,
                  .not_finite = not_finite};
  const int64_t estimate = reader->file.decoder->estimate;
  self->base.frames = frames_within(self, info->frames);
  self->estimate =
      info->frames == LENGTH_UNKNOWN && estimate > 0 ? frames_within(self, estimate) : self->base.frames;
  return &self->base;
}
