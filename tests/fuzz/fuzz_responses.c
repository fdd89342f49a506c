// Impulse responses: coefficients as text or floats, audio with its layouts, pairs of files, and SOFA.
//
// Input: a byte each for the file's name, and for the rate and channels. Then the file, and perhaps its
// partner. A SOFA file is not HDF5 here, but the arrays that libmysofa would have found in one.

#include "plugin/files/response/response_file.h"
#include "tests/fuzz/support/refusal.h"

#include <mysofa.h>

#include <stdlib.h>
#include <unistd.h>

static Input sofa;

static struct MYSOFA_ARRAY take_array(Input* input) {
  const Input bytes = take_bytes(input, sizeof(float) * take_byte(input));
  return (struct MYSOFA_ARRAY){.values = copy_bytes(bytes),
                               .elements = (unsigned)(bytes.size / sizeof(float))};
}

struct MYSOFA_HRTF* mysofa_load(const char* filename, int* err) {
  (void)filename;
  Input input = sofa;
  *err = take_byte(&input) ? MYSOFA_INVALID_FORMAT : MYSOFA_OK;
  struct MYSOFA_HRTF* hrtf = *err ? NULL : calloc(1, sizeof *hrtf);
  if (hrtf) {
    hrtf->R = take_word(&input);
    hrtf->M = take_word(&input);
    hrtf->N = take_word(&input);
    hrtf->DataSamplingRate = take_array(&input);
    hrtf->SourcePosition = take_array(&input);
    hrtf->DataDelay = take_array(&input);
    hrtf->DataIR = take_array(&input);
  }
  return hrtf;
}

int mysofa_check(struct MYSOFA_HRTF* hrtf) {
  return hrtf->R ? MYSOFA_OK : MYSOFA_INVALID_DIMENSIONS;
}

void mysofa_tocartesian(struct MYSOFA_HRTF* hrtf) {
  (void)hrtf;
}

void mysofa_free(struct MYSOFA_HRTF* hrtf) {
  if (hrtf) {
    free(hrtf->DataSamplingRate.values);
    free(hrtf->SourcePosition.values);
    free(hrtf->DataDelay.values);
    free(hrtf->DataIR.values);
    free(hrtf);
  }
}

static void require_playable(TwiddleResponse* response) {
  float audio[TWIDDLE_CONVOLVE_CHANNELS][TWIDDLE_CONVOLVE_BLOCK] = {{1.0f}, {0.5f, -1.0f}};
  twiddle_response_reset(response);
  twiddle_response_run(response, (float* const[]){audio[0], audio[1]}, TWIDDLE_CONVOLVE_BLOCK);
  REQUIRE(all_finite(audio[0], TWIDDLE_CONVOLVE_BLOCK) && all_finite(audio[1], TWIDDLE_CONVOLVE_BLOCK));
}

void fuzz_one(Input input) {
  static const char* const names[][2] = {
      {"a L.txt", "a R.txt"}, {"HallRight.csv", "HallLeft.csv"}, {"l.f32", "r.f32"}, {"l.f64", "r.f64"},
      {"l.raw", "r.raw"},     {"left.wav", "right.wav"},         {"b.amb", "c.amb"}, {"l.sofa", "r.sofa"}};
  static const struct {
    double rate;
    size_t channels;
  } formats[] = {{8000, 1}, {8000, 2}, {44100, 2}};
  const char* const* pair = TAKE_ONE_OF(&input, names);
  const size_t format = take_byte(&input) % COUNT(formats);
  sofa = take_part(&input, NEXT_FILE);
  scratch_write(pair[0], sofa);
  if (input.size > 0) {
    scratch_write(pair[1], input);
  }
  Refusal refusal = {0};
  TwiddleResponse* response =
      response_file_load(pair[0], false, formats[format].rate, formats[format].channels, &refusal);
  require_verdict(response, &refusal);
  if (response) {
    require_playable(response);
  }
  twiddle_response_free(response);
  unlink(pair[1]);
}
