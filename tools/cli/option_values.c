#include "tools/cli/option_values.h"

#include "plugin/typed/typed.h"
#include "tools/cli/audio/formats.h"
#include "tools/cli/value.h"

#include <math.h>
#include <stdlib.h>

enum {
  MOST_JOBS = 256,
  MOST_TRACKS = 256,
  LOWEST_RATE = 1000,
  HIGHEST_RATE = 768000,
  QUIETEST = -70,
  LOUDEST = -5
};

#define KILO 1000.0
#define LOWEST_KILOBITS 6
#define HIGHEST_KILOBITS 5000

static bool take_count(const char* option, const char* text, int most, int* count, HostError* error) {
  char* end = NULL;
  const long number = strtol(text, &end, 10);
  *count = (int)number;
  return (*end == '\0' && number >= 1 && number <= most) ||
         HOST_FAIL(error, "--%s takes a whole number from 1 to %d, not '%s'", option, most, text);
}

static bool take_loudness(const char* text, double* loudness, HostError* error) {
  if (typed_matches(text, "off")) {
    *loudness = NAN;
    return true;
  }
  return (typed_number(text, "LUFS", loudness) == TYPED_NUMBER && *loudness >= QUIETEST &&
          *loudness <= LOUDEST) ||
         HOST_FAIL(error, "--loudness takes %d to %d LUFS, such as -16, not '%s'", QUIETEST, LOUDEST, text);
}

static bool take_rate(const char* text, int* rate, HostError* error) {
  double hertz = 0;
  const bool is_rate = typed_number(text, "Hz", &hertz) == TYPED_NUMBER && hertz >= LOWEST_RATE &&
                       hertz <= HIGHEST_RATE && fabs(hertz - round(hertz)) < 1 / KILO;
  *rate = is_rate ? (int)lround(hertz) : 0;
  return is_rate || HOST_FAIL(error, "--rate takes %d to %d Hz, such as 48000 or 44.1k, not '%s'",
                              LOWEST_RATE, HIGHEST_RATE, text);
}

/// A number alone means kilobits, unless it is too large for that.
static bool take_bit_rate(const char* text, int* bit_rate, HostError* error) {
  static const char* const units[] = {"", "k", "kb", "kbps", "kb/s", "kbit", "kbit/s"};
  for (size_t i = 0; i < sizeof units / sizeof *units; ++i) {
    double kilobits = 0;
    if (typed_number(text, units[i], &kilobits) == TYPED_NUMBER) {
      kilobits /= i == 0 && kilobits > HIGHEST_KILOBITS ? KILO : 1;
      if (kilobits >= LOWEST_KILOBITS && kilobits <= HIGHEST_KILOBITS) {
        *bit_rate = (int)lround(kilobits * KILO);
        return true;
      }
      break;
    }
  }
  return HOST_FAIL(error, "--bitrate takes %dk to %dk, such as 128k, not '%s'", LOWEST_KILOBITS,
                   HIGHEST_KILOBITS, text);
}

bool option_take_value(Request* request, OptionId id, const char* text, HostError* error) {
  const char* name = option_table[id].name;
  Wish* wish = &request->wish;
  int count = 0;
  switch (id) {
  case OPTION_LEARN:
    return value_parse_stretch(text, &request->learned, error) ||
           HOST_FAIL(error, "--learn %s: %s", text, error->message);
  case OPTION_FROM:
  case OPTION_TO:
    return value_parse_time(text, id == OPTION_FROM ? &wish->excerpt.start : &wish->excerpt.end, error) ||
           HOST_FAIL(error, "--%s: %s", name, error->message);
  case OPTION_LOUDNESS:
    return take_loudness(text, &request->loudness, error);
  case OPTION_TRACK:
    return take_count(name, text, MOST_TRACKS, &request->track, error);
  case OPTION_MONO:
    wish->is_mono = true;
    return true;
  case OPTION_RATE:
    return take_rate(text, &wish->rate, error);
  case OPTION_FORMAT:
    wish->container = format_find_container(text + (*text == '.'), error);
    return wish->container != NULL;
  case OPTION_BITS:
    return format_parse_samples(text, &wish->samples, error);
  case OPTION_BITRATE:
    return take_bit_rate(text, &wish->bit_rate, error);
  case OPTION_JOBS:
    if (!take_count(name, text, MOST_JOBS, &count, error)) {
      return false;
    }
    request->threads = (size_t)count;
    return true;
  default:
    return true;
  }
}
