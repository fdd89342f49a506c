#include "plugin/files/response/formats.h"
#include "plugin/files/text.h"

#include <endian.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_BYTES = 128 * MEBIBYTE };

// Integers, or floats of the other size, come out far beyond these or not finite.
static const float faintest_raw_peak = 1e-7f;
static const float highest_raw_peak = 1e4f;
static const double faintest_usual_tap = 1e-20;
static const double faintest_usual_peak = 0.01;

static void remark_on_rate(const Sound* sound, const char* form, Refusal* refusal) {
  remark(refusal, "%zu %s with no rate in the file: played at the running rate, %.0f Hz", sound->frames, form,
         sound->rate);
}

static bool is_header(const char* line) {
  const char* const first = line + strspn(line, "+-\"");
  const bool is_special = text_take_word(&(const char*){first}, "nan") ||
                          text_take_word(&(const char*){first}, "inf") ||
                          text_take_word(&(const char*){first}, "infinity");
  return !is_special && !text_is_digit(first[*first == '.' || *first == ',']);
}

// A spreadsheet may quote a number, and end the line with a separator.
static bool take_tap(char* line, double* tap) {
  for (size_t end = strlen(line); end && strchr(",;\" ", line[end - 1]);) {
    line[--end] = '\0';
  }
  const char* text = line + (*line == '"');
  return text_take_number(&text, tap) && text_is_at_end(text);
}

// REW's export has numbers in its header too, each followed by "//" and its meaning.
static bool read_lines(Sound* sound, TextFile* file, Refusal* refusal) {
  bool has_rate = false;
  for (char* line = NULL; (line = text_file_line(file));) {
    line[strcspn(line, "#*")] = '\0';
    line = text_tidy(line);
    double number = 0.0;
    if (!sound->frames && (is_header(line) || strstr(line, "//"))) {
      if (strstr(line, "// Sample interval") && text_take_number(&(const char*){line}, &number)) {
        sound->rate = round(1.0 / number);
        has_rate = true;
      }
    } else if (line[strspn(line, ",; ")]) {
      if (!take_tap(line, &number)) {
        return refuse(refusal, FILE_DAMAGED, "line %zu: \"%.30s\" is not one number", file->line_number,
                      line);
      }
      sound->channels[0][sound->frames++] = (float)fmax(fmin(number, 1e30), -1e30);
    }
  }
  if (!has_rate) {
    remark_on_rate(sound, "coefficients", refusal);
  }
  return sound->frames ||
         refuse(refusal, FILE_DAMAGED, "it is text without coefficients; a file of filters opens in the EQ");
}

bool text_taps_read(Sound* sound, const char* path, Refusal* refusal) {
  TextFile file;
  sound->channel_count = 1;
  const bool ok = text_file_read(&file, path, MAX_BYTES, refusal) &&
                  sound_reserve(sound, strlen(file.bytes) / strlen("0\n") + 1, refusal) &&
                  read_lines(sound, &file, refusal);
  text_file_free(&file);
  return ok;
}

static double float_at(const char* bytes, size_t width) {
  uint64_t bits = 0;
  memcpy(&bits, bytes, width);
  bits = le64toh(bits);
  const union {
    uint32_t bits;
    float value;
  } narrow = {(uint32_t)bits};
  const union {
    uint64_t bits;
    double value;
  } wide = {bits};
  return width == sizeof(float) ? narrow.value : wide.value;
}

// Returns whether the bytes make sense as floats of that width.
static bool take_floats(Sound* sound, const WholeFile* file, size_t width) {
  double peak = 0.0;
  sound->frames = file->size / width;
  for (size_t n = 0; n < sound->frames; ++n) {
    const double tap = float_at(file->bytes + n * width, width);
    if (!(fabs(tap) <= highest_raw_peak)) {
      return false;
    }
    peak = fmax(peak, fabs(tap));
    sound->channels[0][n] = (float)tap;
  }
  return file->size % width == 0 && peak >= faintest_raw_peak;
}

// Doubles with few digits also pass for floats. But floats never pass for doubles that are all of a usual
// size.
static bool are_plainly_doubles(const WholeFile* file) {
  double peak = 0.0;
  for (size_t n = 0; n + sizeof(double) <= file->size; n += sizeof(double)) {
    const double height = fabs(float_at(file->bytes + n, sizeof(double)));
    if (height != 0.0 && !(height >= faintest_usual_tap && height <= highest_raw_peak)) {
      return false;
    }
    peak = fmax(peak, height);
  }
  return file->size % sizeof(double) == 0 && peak >= faintest_usual_peak;
}

// Tries each width from `narrowest` to `widest`.
static bool read_floats(Sound* sound, const char* path, size_t narrowest, size_t widest, Refusal* refusal) {
  WholeFile file;
  sound->channel_count = 1;
  bool ok = whole_file_read(&file, path, MAX_BYTES, refusal) &&
            sound_reserve(sound, file.size / narrowest, refusal);
  size_t width = ok && are_plainly_doubles(&file) ? widest : narrowest;
  while (ok && width <= widest && !take_floats(sound, &file, width)) {
    width *= 2;
  }
  if (ok && width > widest) {
    ok = refuse(refusal, FILE_DAMAGED, "it is silent, or not made of little-endian floats of %s bits",
                narrowest < widest ? "32 or 64" : (widest == sizeof(float) ? "32" : "64"));
  } else if (ok) {
    remark_on_rate(sound, width == sizeof(float) ? "floats of 32 bits" : "floats of 64 bits", refusal);
  }
  free(file.bytes);
  return ok;
}

bool single_taps_read(Sound* sound, const char* path, Refusal* refusal) {
  return read_floats(sound, path, sizeof(float), sizeof(float), refusal);
}

bool double_taps_read(Sound* sound, const char* path, Refusal* refusal) {
  return read_floats(sound, path, sizeof(double), sizeof(double), refusal);
}

bool raw_taps_read(Sound* sound, const char* path, Refusal* refusal) {
  return read_floats(sound, path, sizeof(float), sizeof(double), refusal);
}
