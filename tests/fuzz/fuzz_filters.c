// The filter files of Equalizer APO, AutoEq and Room EQ Wizard, and the text reader under them.
//
// Input: a byte for the rate and channels. Then the file, and perhaps "more.txt" for it to include.

#include "plugin/files/filters/filter_file.h"
#include "plugin/files/filters/script.h"
#include "tests/fuzz/support/refusal.h"

#include <stdlib.h>
#include <string.h>

#define MAIN "main.txt"

enum { FRAMES = 128 };

typedef struct {
  double rate;
  size_t channels;
} Format;

static void require_playable(TwiddleCorrection* correction, size_t channels) {
  REQUIRE(all_finite(twiddle_correction_curve(correction), TWIDDLE_CURVE_POINTS));
  for (size_t c = 0; c < channels; ++c) {
    float samples[FRAMES] = {1.0f, -1.0f, 0.5f};
    twiddle_correction_run(correction, c, samples, FRAMES);
    REQUIRE(all_finite(samples, FRAMES));
  }
}

static bool is_plain(Input text) {
  for (size_t i = 0; i < text.size; ++i) {
    if (text.bytes[i] == 0 || text.bytes[i] == '\r' || text.bytes[i] > '~') {
      return false;
    }
  }
  return text.size > 0;
}

/// UTF-16 with a byte order mark, and CR LF.
static void write_as_windows_does(Input text) {
  uint16_t* wide = malloc((2 * text.size + 1) * sizeof *wide);
  REQUIRE(wide);
  size_t count = 0;
  wide[count++] = 0xFEFF;
  for (size_t i = 0; i < text.size; ++i) {
    if (text.bytes[i] == '\n') {
      wide[count++] = '\r';
    }
    wide[count++] = text.bytes[i];
  }
  scratch_write(MAIN, (Input){(const uint8_t*)wide, count * sizeof *wide});
  free(wide);
}

static void require_same_from_windows(Input text, Format format) {
  static FilterScript scripts[2];
  Refusal refusals[2] = {0};
  for (size_t i = 0; i < 2; ++i) {
    scripts[i] = (FilterScript){.rate = format.rate, .channels = format.channels};
    filter_script_read(&scripts[i], MAIN, &refusals[i]);
    filter_script_destroy(&scripts[i]);
    write_as_windows_does(text);
  }
  REQUIRE(refusals[0].status == refusals[1].status && strcmp(refusals[0].reason, refusals[1].reason) == 0);
  for (size_t c = 0; c < format.channels; ++c) {
    const TwiddleFilterChain* a = &scripts[0].chains[c];
    const TwiddleFilterChain* b = &scripts[1].chains[c];
    REQUIRE(a->preamp == b->preamp && a->curve_count == b->curve_count && a->biquad_count == b->biquad_count);
    REQUIRE(memcmp(a->biquads, b->biquads, a->biquad_count * sizeof *a->biquads) == 0);
  }
}

void fuzz_one(Input input) {
  static const Format formats[] = {{8000, 1}, {8000, 2}, {1000, 2}, {48000, 1}};
  const Format format = TAKE_ONE_OF(&input, formats);
  const Input text = take_part(&input, NEXT_FILE);
  scratch_write(MAIN, text);
  scratch_write("more.txt", input);
  Refusal refusal = {0};
  TwiddleCorrection* correction = filter_file_load(MAIN, format.rate, format.channels, &refusal);
  require_verdict(correction, &refusal);
  if (correction) {
    require_playable(correction, format.channels);
  }
  twiddle_correction_free(correction);
  if (is_plain(text)) {
    require_same_from_windows(text, format);
  }
}
