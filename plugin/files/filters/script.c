#include "plugin/files/filters/script.h"

#include "plugin/files/filters/filter_line.h"
#include "plugin/files/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DEPTH = 8, MAX_FILES = 64, MAX_BYTES = MEBIBYTE, MAX_SPEAKERS = 64 };
enum { LEFT = 1, RIGHT = 2, OTHERS = 4, EVERY_SPEAKER = LEFT | RIGHT | OTHERS };
enum { THOUSANDS = 1, ABOVE_NYQUIST = 2, UNHEARD = 4 };

#define COUNT(array) (sizeof(array) / sizeof *(array))

typedef enum { TITLE, REW_HEADER, BODY } Part;

/// One file, as far as it has been read.
typedef struct {
  FilterScript* script;
  Refusal* refusal;
  const char* path;
  size_t depth;
  TextFile file;
  unsigned speakers; ///< That the lines now act on
  Part part;
} Reader;

static bool read_file(Reader* reader);

static bool is_first(const Reader* reader, unsigned kind) {
  const bool was_made = reader->script->remarked & kind;
  reader->script->remarked |= kind;
  return !was_made;
}

// Lists the chains that the line acts on, and returns how many there are.
static size_t choose_chains(const Reader* reader, TwiddleFilterChain* chains[TWIDDLE_CORRECTION_CHANNELS]) {
  size_t count = 0;
  for (size_t c = 0; c < reader->script->channels && c < TWIDDLE_CORRECTION_CHANNELS; ++c) {
    if (reader->speakers & (c ? RIGHT : LEFT)) {
      chains[count++] = &reader->script->chains[c];
    }
  }
  if (!count && is_first(reader, UNHEARD)) {
    remark(reader->refusal, "only its filters for the left%s are played",
           reader->script->channels > 1 ? " and right channels" : " channel");
  }
  return count;
}

static bool add_filter(const Reader* reader, const FilterLine* filter) {
  TwiddleFilterChain* chains[TWIDDLE_CORRECTION_CHANNELS];
  const size_t count = filter->is_on ? choose_chains(reader, chains) : 0;
  for (size_t c = 0; c < count; ++c) {
    if (chains[c]->biquad_count == TWIDDLE_CORRECTION_MAX_BIQUADS) {
      return refuse(reader->refusal, FILE_TOO_LARGE, "a channel has more than %d filters",
                    TWIDDLE_CORRECTION_MAX_BIQUADS);
    }
    chains[c]->biquads[chains[c]->biquad_count++] = filter->biquad;
  }
  if (count && filter->has_thousands && is_first(reader, THOUSANDS)) {
    remark(reader->refusal, "line %zu: three digits after a point or comma in Fc are read as thousands",
           reader->file.line_number);
  }
  if (count && 2.0 * filter->frequency >= reader->script->rate && is_first(reader, ABOVE_NYQUIST)) {
    remark(reader->refusal, "line %zu: the filter lies above half the sample rate, and so is flat",
           reader->file.line_number);
  }
  return true;
}

static bool read_filter(Reader* reader, const char* text) {
  FilterLine filter;
  return filter_line_read(&filter, text, reader->script->rate, reader->refusal) &&
         add_filter(reader, &filter);
}

static bool read_row(Reader* reader, const char* text) {
  FilterLine filter;
  return filter_row_read(&filter, text, reader->script->rate, reader->refusal) && add_filter(reader, &filter);
}

static bool read_preamp(Reader* reader, const char* text) {
  double gain = 0.0;
  const bool has_gain = text_take_number(&text, &gain);
  text_take_word(&text, "dB");
  if (!has_gain || !text_is_at_end(text)) {
    return refuse(reader->refusal, FILE_DAMAGED, "a preamp must be one number of dB");
  }
  TwiddleFilterChain* chains[TWIDDLE_CORRECTION_CHANNELS];
  for (size_t c = choose_chains(reader, chains); c--;) {
    chains[c]->preamp += gain;
  }
  return true;
}

static int by_frequency(const void* a, const void* b) {
  const double first = ((const TwiddleGraphicPoint*)a)->frequency;
  const double second = ((const TwiddleGraphicPoint*)b)->frequency;
  return (first > second) - (first < second);
}

static bool read_points(const char* text, TwiddleGraphicPoint* points, size_t* count, Refusal* refusal) {
  for (; !text_is_at_end(text); ++*count) {
    TwiddleGraphicPoint* const point = &points[*count];
    if (!text_take_number(&text, &point->frequency) || !text_take_number(&text, &point->gain) ||
        !(text_take_word(&text, ";") || text_is_at_end(text))) {
      return refuse(refusal, FILE_DAMAGED, "point %zu is not a frequency, a gain and a semicolon",
                    *count + 1);
    }
    if (point->frequency <= 0.0 || fabs(point->gain) > FILTER_MAX_DB) {
      return refuse(refusal, FILE_OUT_OF_RANGE, "point %zu is out of range", *count + 1);
    }
  }
  qsort(points, *count, sizeof *points, by_frequency);
  return true;
}

static bool read_graphic(Reader* reader, const char* text) {
  FilterScript* const script = reader->script;
  TwiddleFilterChain* chains[TWIDDLE_CORRECTION_CHANNELS];
  const size_t count = text_is_at_end(text) ? 0 : choose_chains(reader, chains);
  for (size_t c = 0; c < count; ++c) {
    if (chains[c]->curve_count == TWIDDLE_CORRECTION_MAX_CURVES) {
      return refuse(reader->refusal, FILE_TOO_LARGE, "a channel has more than %d graphic curves",
                    TWIDDLE_CORRECTION_MAX_CURVES);
    }
  }
  if (!count) {
    return true;
  }
  TwiddleGraphicPoint* const points = calloc(strlen(text) / strlen("1 0;") + 2, sizeof *points);
  if (!points) {
    return refuse_for_memory(reader->refusal);
  }
  script->points[script->curve_count++] = points;
  TwiddleGraphicCurve curve = {points, 0};
  if (!read_points(text, points, &curve.count, reader->refusal)) {
    return false;
  }
  for (size_t c = 0; c < count; ++c) {
    chains[c]->curves[chains[c]->curve_count++] = curve;
  }
  return true;
}

static unsigned take_speaker(const char** text) {
  static const char* const names[] = {"L", "R", "C", "LFE", "SUB", "RL", "RR", "RC", "SL", "SR"};
  char* end = NULL;
  size_t number = text_is_digit(**text) ? strtoul(*text, &end, 10) : 0;
  *text = end ? end : *text;
  for (size_t n = 0; !end && !number && n < COUNT(names); ++n) {
    number = text_take_word(text, names[n]) ? n + 1 : 0;
  }
  if (!number || number > MAX_SPEAKERS) {
    return !end && text_take_word(text, "all") ? EVERY_SPEAKER : 0;
  }
  return number == 1 ? LEFT : (number == 2 ? RIGHT : OTHERS);
}

static bool read_channel(Reader* reader, const char* text) {
  reader->speakers = 0;
  do {
    text += strspn(text, " ,");
    const char* const name = text;
    const unsigned speaker = take_speaker(&text);
    if (!speaker) {
      return refuse(reader->refusal, FILE_DAMAGED, "\"%.30s\" is no known channel", name);
    }
    reader->speakers |= speaker;
  } while (!text_is_at_end(text));
  return true;
}

// Every sound card, the usual stage and no delay are the forms of these commands that change nothing.
static bool read_device(Reader* reader, const char* text) {
  return (text_take_word(&text, "all") && text_is_at_end(text)) ||
         refuse(reader->refusal, FILE_UNSUPPORTED, "Device chooses a sound card of Windows: remove the line");
}

static bool read_stage(Reader* reader, const char* text) {
  return (text_take_word(&text, "post-mix") && text_is_at_end(text)) ||
         refuse(reader->refusal, FILE_UNSUPPORTED, "no Stage but post-mix is supported");
}

static bool read_delay(Reader* reader, const char* text) {
  double delay = 0.0;
  return (text_take_number(&text, &delay) && delay == 0.0) ||
         refuse(reader->refusal, FILE_UNSUPPORTED, "Delay is not supported");
}

// Puts the place in front of a refusal's reason, unless an included file has done so.
static void locate(const Reader* reader) {
  const Refusal inner = *reader->refusal;
  const char* const slash = strrchr(reader->path, '/');
  if (!reader->script->is_located) {
    refuse(reader->refusal, inner.status, "line %zu%s%.80s: %s", reader->file.line_number,
           reader->depth ? " of " : "", reader->depth ? (slash ? slash + 1 : reader->path) : "",
           inner.reason);
  }
  reader->script->is_located = true;
}

static bool read_include(Reader* reader, char* name) {
  name += strspn(name, " \t\"");
  for (char* end = name + strlen(name); end > name && strchr(" \t\"", end[-1]);) {
    *--end = '\0';
  }
  for (char* slash = name; (slash = strchr(slash, '\\'));) {
    *slash = '/';
  }
  if (reader->depth == MAX_DEPTH) {
    return refuse(reader->refusal, FILE_TOO_LARGE, "includes go more than %d deep, or in a circle",
                  MAX_DEPTH);
  }
  if (++reader->script->file_count > MAX_FILES) {
    return refuse(reader->refusal, FILE_TOO_LARGE, "more than %d files are included", MAX_FILES);
  }
  char path[PATH_MAX];
  char* const place = real_file_name(reader->path, path);
  char* const start = *name == '/' ? path : place;
  const size_t room = sizeof path - (size_t)(start - path);
  if (!*name || (size_t)snprintf(start, room, "%s", name) >= room) {
    return refuse(reader->refusal, FILE_DAMAGED, "Include needs the name of a file");
  }
  Reader inner = {.script = reader->script,
                  .refusal = reader->refusal,
                  .path = path,
                  .depth = reader->depth + 1,
                  .speakers = reader->speakers};
  const Refusal remarks = *reader->refusal;
  if (read_file(&inner)) {
    return true;
  }
  if (reader->refusal->status == FILE_EMPTY) { // Such a file adds nothing, and takes nothing away.
    *reader->refusal = remarks;
    return true;
  }
  const Refusal cause = *reader->refusal;
  return !reader->script->is_located &&
         refuse(reader->refusal, cause.status, "cannot include %.120s: %s", name, cause.reason);
}

static bool take_command(const char** text, const char* name) {
  const char* rest = *text;
  if (!text_take_word(&rest, name)) {
    return false;
  }
  text_take_number(&rest, &(double){0});
  const bool has_colon = text_take_word(&rest, ":");
  *text = has_colon ? rest : *text;
  return has_colon;
}

static bool has_word_and_number(const char* line, const char* word) {
  for (const char* at = line; *at; ++at) {
    const char* rest = at;
    if (*at != ' ' && (at == line || !text_is_letter(at[-1])) && text_take_word(&rest, word) &&
        text_take_number(&rest, &(double){0})) {
      return true;
    }
  }
  return false;
}

// A slip in a command's name or colon: "Preamp -6 dB", "Premap: -6 dB", "Channel L", "Fliter: ON PK Fc 50".
static bool looks_like_setting(const char* line, Part part) {
  const char* rest = line;
  while (text_is_letter(*rest) || *rest == '-' || *rest == ' ') {
    ++rest;
  }
  text_take_word(&rest, ":");
  const bool is_named_gain = text_take_word(&(const char*){line}, "Gain");
  const bool is_gain =
      text_take_number(&rest, &(double){0}) && (text_take_word(&rest, "dB") || is_named_gain) && !*rest;
  const bool is_switched = strstr(line, ": ON ") || strstr(line, ":ON ") ||
                           (text_take_word(&(const char*){line}, "Filter") && strstr(line, " ON "));
  const bool is_band = has_word_and_number(line, "Q") && strstr(line, "Hz") && strstr(line, "dB");
  rest = line;
  const bool is_channel = text_take_word(&rest, "Channel") && *rest++ == ' ' && take_speaker(&rest) && !*rest;
  rest = line;
  const bool is_include = text_take_word(&rest, "Include") && strstr(rest, ".txt");
  const char* const semicolon = strchr(line, ';');
  rest = semicolon ? semicolon + 1 : "";
  const bool has_points = text_take_number(&rest, &(double){0}) && text_take_number(&rest, &(double){0});
  // REW writes the name of a measurement, such as "Left 75 dB".
  return (is_gain && part != REW_HEADER) || is_switched || is_band || is_channel || is_include ||
         has_points || has_word_and_number(line, "Fc") || has_word_and_number(line, "Preamp");
}

// A header is free text, and REW's may follow a setting. Elsewhere a number or a colon is suspect.
static bool read_remark(Reader* reader, const char* line) {
  static const char* const fields[] = {
      "Filter Settings file", "Room EQ", "Dated:", "Notes:", "Equaliser:", "Equalizer:", "Number Enabled"};
  static const char* const unsupported[] = {
      "Convolution", "Copy", "Eval", "If", "ElseIf", "Else", "EndIf", "VSTPlugin", "LoudnessCorrection"};
  for (size_t n = 0; n < COUNT(fields); ++n) {
    if (text_take_word(&line, fields[n])) {
      reader->part = REW_HEADER;
      return true;
    }
  }
  for (size_t n = 0; n < COUNT(unsupported); ++n) {
    if (take_command(&line, unsupported[n])) {
      return refuse(reader->refusal, FILE_UNSUPPORTED, "%s is not supported%s", unsupported[n],
                    n ? "" : " by the EQ: open that file in Convolve");
    }
  }
  return (!looks_like_setting(line, reader->part) &&
          (reader->part != BODY || !strpbrk(line, ":0123456789"))) ||
         refuse(reader->refusal, FILE_DAMAGED, "\"%.30s\" is not understood; begin a remark with #", line);
}

static bool read_line(Reader* reader, char* line) {
  static const struct {
    const char* name;
    bool (*read)(Reader* reader, const char* text);
  } commands[] = {{"Filter", read_filter},   {"Preamp", read_preamp}, {"GraphicEQ", read_graphic},
                  {"Channel", read_channel}, {"Device", read_device}, {"Stage", read_stage},
                  {"Delay", read_delay}};
  const char* text = line;
  if (take_command(&text, "Include")) { // Before the tidying, which would change a name
    reader->part = BODY;
    return read_include(reader, line + (text - line));
  }
  line[strcspn(line, "#")] = '\0';
  text = text_tidy(line);
  if (take_command(&text, "Include")) {
    return read_line(reader, line);
  }
  bool (*read)(Reader*, const char*) = is_filter_row(text) ? read_row : NULL;
  for (size_t n = 0; !read && n < COUNT(commands); ++n) {
    read = take_command(&text, commands[n].name) ? commands[n].read : NULL;
  }
  if (!read) {
    return !strncmp(text, "//", 2) || read_remark(reader, text);
  }
  reader->part = BODY;
  reader->script->has_settings = true;
  return read(reader, text);
}

static bool read_file(Reader* reader) {
  bool ok = text_file_read(&reader->file, reader->path, MAX_BYTES, reader->refusal);
  reader->part = TITLE;
  for (char* line = NULL; ok && (line = text_file_line(&reader->file));) {
    ok = read_line(reader, line);
    if (!ok) {
      locate(reader);
    }
  }
  text_file_free(&reader->file);
  return ok;
}

bool filter_script_read(FilterScript* script, const char* path, Refusal* refusal) {
  Reader reader = {.script = script, .refusal = refusal, .path = path, .speakers = EVERY_SPEAKER};
  return read_file(&reader) &&
         (script->has_settings || refuse(refusal, FILE_EMPTY, "it has no Filter, GraphicEQ or Preamp line"));
}

void filter_script_destroy(FilterScript* script) {
  for (size_t n = 0; n < script->curve_count; ++n) {
    free(script->points[n]);
  }
}
