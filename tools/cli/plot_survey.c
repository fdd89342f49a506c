#include "tools/cli/plot_survey.h"

#include "dsp/simd/memory.h"

#include <twiddle/fft.h>
#include <twiddle/window.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SMALLEST_FRAME = 64, LARGEST_FRAME = 65536, SHORTEST_HOP = 8, READ_SAMPLES = 65536 };

/// A short file is looked at for its timing, and a long one for its tones.
#define BRIEF_FILE_SECONDS 15.0
#define BRIEF_FRAME_SECONDS 0.043
#define FRAME_SECONDS 0.085
#define AVERAGE_FRAME_SECONDS 0.341

/// Louder than this is damage, and its square would overflow.
#define LOUDEST_SAMPLE 1e9f

/// Sums the power in each bin, over frames centred every `hop` samples.
typedef struct {
  size_t size;
  size_t hop;
  size_t wait; ///< Samples until the next frame
  size_t frames;
  TwiddleRealFft* fft;
  float* window;
  float* history; ///< The last `size` samples of each channel
  float* frame;
  float* re;
  float* im;
  double* power;
} Meter;

typedef struct {
  Survey* survey;
  Meter moment;
  Meter whole;
  size_t frames_per_column;
  double energy;
} Surveyor;

static size_t frame_size(double seconds, int rate) {
  return (size_t)fmin(LARGEST_FRAME, fmax(SMALLEST_FRAME, exp2(round(log2(seconds * rate)))));
}

/// The transform has twice the frame's size, so that a tone between two bins reads nearly right.
static bool meter_init(Meter* meter, size_t size, size_t hop, size_t channels) {
  *meter = (Meter){.size = size,
                   .hop = hop,
                   .wait = size / 2,
                   .fft = twiddle_real_fft_new(2 * size),
                   .window = twiddle_alloc(size, sizeof(float)),
                   .history = twiddle_alloc(channels * size, sizeof(float)),
                   .frame = twiddle_alloc(2 * size, sizeof(float)),
                   .re = twiddle_alloc(size + 1, sizeof(float)),
                   .im = twiddle_alloc(size + 1, sizeof(float)),
                   .power = twiddle_alloc(size + 1, sizeof(double))};
  if (!meter->fft || !meter->window || !meter->history || !meter->frame || !meter->re || !meter->im ||
      !meter->power) {
    return false;
  }
  const TwiddleWindow window = TWIDDLE_WINDOW_HANN;
  const double scale = 2 / (twiddle_window_coherent_gain(window) * (double)size * sqrt((double)channels));
  for (size_t i = 0; i < size; ++i) {
    meter->window[i] = (float)(scale * twiddle_window_value(window, (double)i / (double)size));
  }
  return true;
}

static void meter_free(Meter* meter) {
  twiddle_real_fft_free(meter->fft);
  free(meter->window);
  free(meter->history);
  free(meter->frame);
  free(meter->re);
  free(meter->im);
  free(meter->power);
}

static void meter_add_frame(Meter* meter, size_t channels) {
  for (size_t channel = 0; channel < channels; ++channel) {
    float* history = meter->history + channel * meter->size;
    for (size_t i = 0; i < meter->size; ++i) {
      meter->frame[i] = history[i] * meter->window[i];
    }
    twiddle_real_fft_forward(meter->fft, meter->frame, meter->re, meter->im);
    for (size_t bin = 0; bin <= meter->size; ++bin) {
      meter->power[bin] += meter->re[bin] * meter->re[bin] + meter->im[bin] * meter->im[bin];
    }
    memmove(history, history + meter->hop, (meter->size - meter->hop) * sizeof *history);
  }
  ++meter->frames;
  meter->wait = meter->hop;
}

/// Takes samples up to the next frame, or silence if they are NULL, and returns how many.
static size_t meter_take(Meter* meter, const float* samples, size_t frames, size_t channels) {
  const size_t count = frames < meter->wait ? frames : meter->wait;
  for (size_t channel = 0; channel < channels; ++channel) {
    float* next = meter->history + (channel + 1) * meter->size - meter->wait;
    for (size_t i = 0; i < count; ++i) {
      next[i] = samples ? samples[i * channels + channel] : 0;
    }
  }
  meter->wait -= count;
  return count;
}

/// Gives each band its strongest bin, so that no tone is lost, and starts the sums again.
static void meter_read(Meter* meter, const Survey* survey, float* bands, size_t count) {
  const double step = pow(survey->highest_hz / SURVEY_LOWEST_HZ, 1 / (double)count);
  const double* power = meter->power;
  double low = SURVEY_LOWEST_HZ * 2 * (double)meter->size / survey->rate;
  for (size_t band = 0; band < count; ++band) {
    const double high = low * step;
    const double middle = (low + high) / 2;
    const size_t below = (size_t)middle;
    double level = 0;
    if (below < meter->size) {
      const double root = sqrt(power[below]);
      const double between = root + (sqrt(power[below + 1]) - root) * (middle - (double)below);
      level = between * between;
    }
    for (size_t bin = (size_t)low + 1; bin <= (size_t)high && bin <= meter->size; ++bin) {
      level = power[bin] > level ? power[bin] : level;
    }
    bands[band] = (float)(level / (double)(meter->frames ? meter->frames : 1));
    low = high;
  }
  memset(meter->power, 0, (meter->size + 1) * sizeof *power);
  meter->frames = 0;
}

/// Makes room when the file turns out longer than the columns can show.
static void halve_columns(Surveyor* surveyor) {
  Survey* survey = surveyor->survey;
  survey->column_count /= 2;
  for (size_t column = 0; column < survey->column_count; ++column) {
    for (size_t row = 0; row < SURVEY_ROWS; ++row) {
      survey->columns[column][row] =
          (survey->columns[2 * column][row] + survey->columns[2 * column + 1][row]) / 2;
    }
  }
  surveyor->frames_per_column *= 2;
}

static void end_column(Surveyor* surveyor) {
  Survey* survey = surveyor->survey;
  meter_read(&surveyor->moment, survey, survey->columns[survey->column_count++], SURVEY_ROWS);
  if (survey->column_count == SURVEY_COLUMNS) {
    halve_columns(surveyor);
  }
}

static void feed(Surveyor* surveyor, Meter* meter, const float* samples, size_t frames) {
  const size_t channels = (size_t)surveyor->survey->channels;
  for (size_t at = 0; at < frames;) {
    at += meter_take(meter, samples ? samples + at * channels : NULL, frames - at, channels);
    if (meter->wait == 0) {
      meter_add_frame(meter, channels);
    }
    if (meter == &surveyor->moment && meter->frames == surveyor->frames_per_column) {
      end_column(surveyor);
    }
  }
}

static void measure_levels(Surveyor* surveyor, float* samples, size_t count) {
  float peak = (float)surveyor->survey->peak;
  double energy = 0;
  for (size_t i = 0; i < count; ++i) {
    samples[i] = fabsf(samples[i]) < LOUDEST_SAMPLE ? samples[i] : 0;
    peak = fabsf(samples[i]) > peak ? fabsf(samples[i]) : peak;
    energy += samples[i] * samples[i];
  }
  surveyor->survey->peak = peak;
  surveyor->energy += energy;
}

static bool start(Surveyor* surveyor, const SF_INFO* info) {
  const bool is_known = info->frames != LENGTH_UNKNOWN;
  const bool is_brief = is_known && (double)info->frames < BRIEF_FILE_SECONDS * info->samplerate;
  const size_t size = frame_size(is_brief ? BRIEF_FRAME_SECONDS : FRAME_SECONDS, info->samplerate);
  const size_t longest_hop = is_known ? size / 2 : size / 8;
  const double spread = (double)info->frames / (0.5 * SURVEY_COLUMNS);
  const size_t hop = (size_t)fmax(SHORTEST_HOP, fmin(spread, (double)longest_hop));
  const size_t whole_size = frame_size(AVERAGE_FRAME_SECONDS, info->samplerate);
  surveyor->frames_per_column = 1;
  return meter_init(&surveyor->moment, size, hop, (size_t)info->channels) &&
         meter_init(&surveyor->whole, whole_size, whole_size / 3, (size_t)info->channels);
}

static void finish(Surveyor* surveyor, int64_t frames) {
  Survey* survey = surveyor->survey;
  feed(surveyor, &surveyor->moment, NULL, surveyor->moment.size / 2);
  feed(surveyor, &surveyor->whole, NULL, surveyor->whole.size / 2);
  if (surveyor->moment.frames > 0) {
    end_column(surveyor);
  }
  meter_read(&surveyor->whole, survey, survey->average, SURVEY_POINTS);
  survey->column_seconds = (double)(surveyor->frames_per_column * surveyor->moment.hop) / survey->rate;
  survey->seconds = (double)frames / survey->rate;
  survey->rms = sqrt(surveyor->energy / ((double)frames * survey->channels));
}

static bool read_all(Surveyor* surveyor, Reader* reader, Progress* progress, HostError* error) {
  float samples[READ_SAMPLES];
  const SF_INFO* info = &reader->info;
  console_next_pass(progress, 1);
  int64_t count = 0;
  while ((count = reader_read(reader, samples, READ_SAMPLES / (size_t)info->channels, error)) > 0) {
    measure_levels(surveyor, samples, (size_t)(count * info->channels));
    feed(surveyor, &surveyor->moment, samples, (size_t)count);
    feed(surveyor, &surveyor->whole, samples, (size_t)count);
    console_advance(progress, reader->file.position, info->frames, info->samplerate);
  }
  return count == 0 &&
         (reader->file.position > 0 || HOST_FAIL(error, "%s holds no samples to draw", reader->name));
}

Survey* survey_measure(Reader* reader, double highest_hz, Progress* progress, HostError* error) {
  Surveyor surveyor = {.survey = calloc(1, sizeof(Survey))};
  Survey* survey = surveyor.survey;
  bool ok = (survey && start(&surveyor, &reader->info)) || HOST_FAIL(error, HOST_OUT_OF_MEMORY);
  if (ok) {
    survey->name = reader->name;
    survey->rate = reader->info.samplerate;
    survey->channels = reader->info.channels;
    survey->highest_hz = highest_hz;
    ok = read_all(&surveyor, reader, progress, error);
  }
  if (ok) {
    finish(&surveyor, reader->file.position);
  } else {
    free(survey);
    survey = NULL;
  }
  meter_free(&surveyor.moment);
  meter_free(&surveyor.whole);
  return survey;
}
