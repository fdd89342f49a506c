// twiddle plot.

#include "tools/cli/commands.h"
#include "tools/cli/output.h"
#include "tools/cli/parallel.h"
#include "tools/cli/path.h"
#include "tools/cli/plot_picture.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_INPUTS = 2 };

typedef struct {
  const char* inputs[MOST_INPUTS + 1];
  size_t count;
  const char* picture;
  bool is_quiet;
  double highest_hz;
  Reader* readers[MOST_INPUTS];
  Survey* surveys[MOST_INPUTS];
  HostError errors[MOST_INPUTS];
} Plot;

static bool check_files(const Plot* plot, HostError* error) {
  // Without this, a forgotten last name would put the picture over the second recording.
  if (strcasecmp(path_extension(plot->picture), "png") != 0 && !output_is_stream(plot->picture)) {
    return HOST_FAIL(error, "the last name is the picture's, and must end in .png, unlike '%s'",
                     plot->picture);
  }
  for (size_t i = 0; i < plot->count; ++i) {
    if (output_is_input(plot->picture, plot->inputs[i])) {
      return HOST_FAIL(error, "%s is also the input, and would be lost: choose another output",
                       plot->picture);
    }
  }
  return plot->count == 1 || strcmp(plot->inputs[0], "-") != 0 || strcmp(plot->inputs[1], "-") != 0 ||
         HOST_FAIL(error, "standard input cannot be both before and after");
}

static bool parse(Plot* plot, int argc, char** argv, HostError* error) {
  static const struct option options[] = {{"quiet", no_argument, NULL, 'q'}, {NULL, 0, NULL, 0}};
  size_t names = 0;
  for (int found; (found = next_argument(argc, argv, "q", options, error)) != ARGUMENT_END;) {
    if (found == ARGUMENT_BAD) {
      return false;
    }
    if (found == 'q') {
      plot->is_quiet = true;
    } else if (names++ <= MOST_INPUTS) {
      plot->inputs[names - 1] = optarg;
    }
  }
  if (names < 2 || names > MOST_INPUTS + 1) {
    return HOST_FAIL(error, "name one or two inputs and a picture: twiddle plot INPUT [INPUT] PICTURE.png");
  }
  plot->count = names - 1;
  plot->picture = plot->inputs[plot->count];
  return check_files(plot, error);
}

static void measure_one(void* context, size_t index) {
  Plot* plot = context;
  Progress progress = {.share = 1 / (double)plot->count};
  plot->surveys[index] =
      survey_measure(plot->readers[index], plot->highest_hz, &progress, &plot->errors[index]);
  console_finish(&progress);
}

static bool measure(Plot* plot, HostError* error) {
  plot->highest_hz = 2 * SURVEY_LOWEST_HZ;
  for (size_t i = 0; i < plot->count; ++i) {
    plot->readers[i] = reader_open(plot->inputs[i], (ReaderOptions){0}, error);
    if (!plot->readers[i]) {
      return false;
    }
    plot->highest_hz = fmax(plot->highest_hz, plot->readers[i]->info.samplerate / 2.0);
  }
  parallel_run(plot->count, plot->count, measure_one, plot);
  for (size_t i = 0; i < plot->count; ++i) {
    if (!plot->surveys[i]) {
      return HOST_FAIL(error, "%s", plot->errors[i].message);
    }
  }
  return true;
}

typedef struct {
  int fd;
  int error;
} Sink;

static cairo_status_t write_bytes(void* handle, const unsigned char* bytes, unsigned size) {
  Sink* sink = handle;
  if (!io_write(sink->fd, IO_HERE, bytes, size)) {
    sink->error = errno;
    return CAIRO_STATUS_WRITE_ERROR;
  }
  return CAIRO_STATUS_SUCCESS;
}

static bool draw(const Plot* plot, Output* output, HostError* error) {
  cairo_surface_t* image = picture_draw(plot->surveys, plot->count, error);
  if (!image) {
    return false;
  }
  Sink sink = {output->fd, ENOMEM};
  const cairo_status_t status = libcairo.surface_write_to_png_stream(image, write_bytes, &sink);
  libcairo.surface_destroy(image);
  return status == CAIRO_STATUS_SUCCESS ? output_commit(output, error)
                                        : output_fail(output, sink.error, error);
}

int command_plot(int argc, char** argv) {
  Plot plot = {0};
  HostError error;
  if (!parse(&plot, argc, argv, &error)) {
    console_error("%s", error.message);
    return EXIT_USAGE;
  }
  console_start(plot.count, plot.is_quiet, true);
  Output output;
  const bool ok = output_open(&output, plot.picture, &error) && libcairo_load(&error) &&
                  measure(&plot, &error) && draw(&plot, &output, &error);
  output_close(&output);
  for (size_t i = 0; i < plot.count; ++i) {
    free(plot.surveys[i]);
    reader_close(plot.readers[i]);
  }
  if (!ok) {
    console_error("%s", error.message);
  }
  return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
