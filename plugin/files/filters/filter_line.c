#include "plugin/files/filters/filter_line.h"

#include "plugin/files/text.h"

#include <math.h>
#include <string.h>

enum { GROUP = 3, DIGITS_SIZE = 64 };

static const double flat_q = 0.70710678118654752;
static const double notch_q = 30.0;
static const double shelf_slope = 0.9;
static const double db_in_unit_slope = 12.0;
static const double highest_grouped_hz = 24000.0;
static const double lowest_hz = 0.1;
static const double highest_hz = 1e6;
static const double lowest_q = 1e-3;
static const double highest_q = 1e4;

typedef struct {
  const char* name;
  TwiddleBiquadType type;
  bool gives_corner; ///< Once it has a Q or a slope, its frequency is the corner and not the midpoint
} Kind;

// A name comes before any that it begins with.
static const Kind kinds[] = {
    {"PK", TWIDDLE_BIQUAD_BELL, false},        {"PEQ", TWIDDLE_BIQUAD_BELL, false},
    {"Modal", TWIDDLE_BIQUAD_BELL, false},     {"LP", TWIDDLE_BIQUAD_LOW_PASS, false},
    {"LPQ", TWIDDLE_BIQUAD_LOW_PASS, false},   {"HP", TWIDDLE_BIQUAD_HIGH_PASS, false},
    {"HPQ", TWIDDLE_BIQUAD_HIGH_PASS, false},  {"BP", TWIDDLE_BIQUAD_BAND_PASS, false},
    {"NO", TWIDDLE_BIQUAD_NOTCH, false},       {"AP", TWIDDLE_BIQUAD_ALL_PASS, false},
    {"LSC", TWIDDLE_BIQUAD_LOW_SHELF, false},  {"HSC", TWIDDLE_BIQUAD_HIGH_SHELF, false},
    {"LSQ", TWIDDLE_BIQUAD_LOW_SHELF, false},  {"HSQ", TWIDDLE_BIQUAD_HIGH_SHELF, false},
    {"LS_Q", TWIDDLE_BIQUAD_LOW_SHELF, false}, {"HS_Q", TWIDDLE_BIQUAD_HIGH_SHELF, false},
    {"LS", TWIDDLE_BIQUAD_LOW_SHELF, true},    {"HS", TWIDDLE_BIQUAD_HIGH_SHELF, true},
};

/// NaN stands for what the line does not give.
typedef struct {
  Kind kind;
  double frequency, gain, q, octaves, slope;
  bool has_thousands;
} Values;

static const Values no_values = {.frequency = NAN, .gain = NAN, .q = NAN, .octaves = NAN, .slope = NAN};

static bool is_shelf(const Kind* kind) {
  return kind->type == TWIDDLE_BIQUAD_LOW_SHELF || kind->type == TWIDDLE_BIQUAD_HIGH_SHELF;
}

static bool has_gain(const Kind* kind) {
  return is_shelf(kind) || kind->type == TWIDDLE_BIQUAD_BELL;
}

static bool take_kind(const char** text, Kind* kind, Refusal* refusal) {
  for (size_t n = 0; n < sizeof kinds / sizeof *kinds; ++n) {
    const char* rest = *text;
    if (text_take_word(&rest, kinds[n].name) && (*rest == ' ' || !*rest)) {
      *kind = kinds[n];
      *text = rest;
      return true;
    }
  }
  const char* const name = *text + strspn(*text, " ");
  return refuse(refusal, FILE_DAMAGED, "\"%.*s\" is no known type of filter", (int)strcspn(name, " "), name);
}

static bool is_group(const char* text) {
  return strspn(text, "0123456789") == GROUP;
}

// REW groups thousands as its locale does: "1 250", "1.250", "1,250.5". A lone point or comma before three
// digits is taken so wherever that gives a frequency that can be heard, which leaves "105.000" at 105 Hz.
static bool take_frequency(const char** text, Values* values) {
  const char* at = *text + strspn(*text, " ");
  char digits[DIGITS_SIZE] = "";
  size_t count = 0;
  for (; *at && count + 1 < sizeof digits; ++at) {
    const bool may_group = count && count <= GROUP && is_group(at + 1);
    if (!may_group || !(strchr(" '", *at) || (strchr(".,", *at) && strspn(at + 1 + GROUP, ".,")))) {
      if (!strchr("+-0123456789.,eE", *at)) {
        break;
      }
      digits[count++] = *at;
    }
  }
  if (!text_take_number(&(const char*){digits}, &values->frequency)) {
    return false;
  }
  const size_t whole = strspn(digits, "0123456789");
  const bool is_kilohertz = text_take_word(&at, "kHz");
  values->has_thousands = !is_kilohertz && whole + 1 + GROUP == count && strchr(".,", digits[whole]) &&
                          is_group(digits + whole + 1) && values->frequency >= 1.0 &&
                          values->frequency * 1000.0 <= highest_grouped_hz;
  values->frequency *= is_kilohertz || values->has_thousands ? 1000.0 : 1.0;
  (void)(is_kilohertz || text_take_word(&at, "Hz") || text_take_word(&at, "H z"));
  *text = at;
  return true;
}

static bool take_once(const char** text, double* value, const char* unit) {
  if (!isnan(*value) || !text_take_number(text, value)) {
    return false;
  }
  (void)(unit && text_take_word(text, unit));
  return true;
}

static bool take_value(const char** text, Values* values) {
  if (text_take_word(text, "Fc")) {
    return isnan(values->frequency) && take_frequency(text, values);
  }
  if (text_take_word(text, "Gain")) {
    return take_once(text, &values->gain, "dB");
  }
  if (text_take_word(text, "Q")) {
    return take_once(text, &values->q, NULL);
  }
  if (text_take_word(text, "BW")) {
    return text_take_word(text, "Oct") && take_once(text, &values->octaves, NULL);
  }
  // The decay that a Modal filter was made for, which its Q already holds
  return text_take_word(text, "T60") && text_take_word(text, "target") &&
         take_once(text, &(double){NAN}, "ms");
}

// What may stand between a shelf's type and its frequency: a slope, or the Q of REW's "LS Q".
static void take_shelf_form(const char** text, Values* values) {
  const char* rest = *text;
  double slope = 0.0;
  if (text_take_number(&rest, &slope) && text_take_word(&rest, "dB")) {
    values->slope = slope / db_in_unit_slope;
    *text = rest;
  } else if (text_take_word(&rest, "Q") && text_take_word(&(const char*){rest}, "Fc")) {
    values->kind.gives_corner = false;
    *text = rest;
  }
}

static bool is_given(double width) {
  return !isnan(width) && width != 0.0;
}

static void settle_shelf(Values* values) {
  const bool has_q = is_given(values->q);
  const bool has_width = has_q || is_given(values->slope);
  const double slope =
      has_q ? twiddle_biquad_q_slope(values->q, values->gain) : (has_width ? values->slope : shelf_slope);
  values->q = has_q ? values->q : twiddle_biquad_slope_q(slope, values->gain);
  if (values->kind.gives_corner && has_width) {
    const double inward = values->kind.type == TWIDDLE_BIQUAD_LOW_SHELF ? 1.0 : -1.0;
    values->frequency *= pow(10.0, inward * fabs(values->gain) / (80.0 * slope));
  }
}

// Leaves a Q, and the frequency that the Cookbook takes.
static bool settle_width(Values* values, double rate, Refusal* refusal) {
  const TwiddleBiquadType type = values->kind.type;
  const int widths = is_given(values->q) + is_given(values->octaves) + is_given(values->slope);
  if (widths > 1) {
    return refuse(refusal, FILE_DAMAGED, "the filter has more than one of Q, bandwidth and slope");
  }
  if (is_shelf(&values->kind)) {
    settle_shelf(values);
    return !is_given(values->octaves) ||
           refuse(refusal, FILE_DAMAGED, "a shelf takes a Q or a slope, not a bandwidth");
  }
  if (is_given(values->octaves)) {
    values->q = twiddle_biquad_bandwidth_q(values->octaves, values->frequency / rate);
  } else if (!widths) {
    values->q = type == TWIDDLE_BIQUAD_NOTCH ? notch_q : flat_q;
  }
  return widths || (type != TWIDDLE_BIQUAD_BELL && type != TWIDDLE_BIQUAD_ALL_PASS) ||
         refuse(refusal, FILE_DAMAGED, "the filter has no Q or bandwidth");
}

static bool make_filter(FilterLine* filter, Values values, double rate, Refusal* refusal) {
  if (isnan(values.frequency) || (has_gain(&values.kind) && isnan(values.gain))) {
    return refuse(refusal, FILE_DAMAGED, "the filter has no %s", isnan(values.frequency) ? "Fc" : "gain");
  }
  values.gain = has_gain(&values.kind) ? values.gain : 0.0; // Editors write one for every type.
  if (has_gain(&values.kind) && values.gain == 0.0) {
    return true;
  }
  if (fabs(values.gain) > FILTER_MAX_DB) {
    return refuse(refusal, FILE_OUT_OF_RANGE, "the gain is beyond %g dB", FILTER_MAX_DB);
  }
  if (!settle_width(&values, rate, refusal)) {
    return false;
  }
  if (!(values.q >= lowest_q && values.q <= highest_q)) {
    return refuse(refusal, FILE_OUT_OF_RANGE, "the Q, bandwidth or slope is out of range");
  }
  if (!(values.frequency >= lowest_hz && values.frequency <= highest_hz)) {
    return refuse(refusal, FILE_OUT_OF_RANGE, "the frequency is out of range");
  }
  *filter =
      (FilterLine){true, twiddle_biquad(values.kind.type, values.frequency / rate, values.gain, values.q),
                   values.frequency, values.has_thousands};
  return filter->biquad.b0 != 0.0 ||
         refuse(refusal, FILE_OUT_OF_RANGE, "the filter passes nothing at a sample rate of %g Hz", rate);
}

static bool refuse_rest(const char* text, Refusal* refusal) {
  return refuse(refusal, FILE_DAMAGED, "\"%.30s\" is not understood", text + strspn(text, " "));
}

bool filter_line_read(FilterLine* filter, const char* text, double rate, Refusal* refusal) {
  filter->is_on = false;
  const bool is_on = text_take_word(&text, "ON");
  if ((!is_on && text_take_word(&text, "OFF")) || text_take_word(&text, "None")) {
    return true;
  }
  if (!is_on) {
    return refuse(refusal, FILE_DAMAGED, "a filter must begin with ON or OFF");
  }
  Values values = no_values;
  if (!take_kind(&text, &values.kind, refusal)) {
    return false;
  }
  if (is_shelf(&values.kind)) {
    take_shelf_form(&text, &values);
  }
  while (!text_is_at_end(text)) {
    const char* const start = text;
    if (!take_value(&text, &values)) {
      return refuse_rest(start, refusal);
    }
  }
  return make_filter(filter, values, rate, refusal);
}

bool is_filter_row(const char* text) {
  return text_take_number(&text, &(double){0}) &&
         (text_take_word(&text, "True") || text_take_word(&text, "False"));
}

// After the Q come figures that follow from it. Only the rows of bells and shelves are known for sure.
bool filter_row_read(FilterLine* filter, const char* text, double rate, Refusal* refusal) {
  filter->is_on = false;
  text_take_number(&text, &(double){0});
  const bool is_on = text_take_word(&text, "True");
  (void)(text_take_word(&text, "Auto") || text_take_word(&text, "Manual"));
  if (!is_on || text_take_word(&text, "None")) {
    return true;
  }
  const char* const start = text;
  Values values = no_values;
  if (!take_kind(&text, &values.kind, refusal)) {
    return false;
  }
  if (!has_gain(&values.kind) || values.kind.gives_corner || !take_frequency(&text, &values) ||
      !text_take_number(&text, &values.gain) || !text_take_number(&text, &values.q)) {
    return refuse_rest(start, refusal);
  }
  return make_filter(filter, values, rate, refusal);
}
