#include "plugin/ui/graph/bands.h"

#include "plugin/ui/words.h"

#include <string.h>

void bands_init(Bands* bands, const Model* model) {
  static const char* const fields[BAND_FIELDS] = {"type", "freq", "gain", "q", "slope", "channel", "mute"};
  bands->model = model;
  for (size_t band = 0; band < TWIDDLE_EQ_BANDS; ++band) {
    for (size_t field = 0; field < BAND_FIELDS; ++field) {
      bands->controls[band][field] = model_find(model, words_format("b%zu_%s", band + 1, fields[field]).text);
    }
    bands->count += bands->controls[band][BAND_FREQ] != NO_CONTROL;
    bands->is_stale[band] = true;
  }
  bands->solo = bands->count ? model_find(model, "solo") : NO_CONTROL;
  bands->length = bands->count ? model_find(model, "length") : NO_CONTROL;
  bands->needed_length = bands->count ? model_find(model, "needed_length") : NO_CONTROL;
}

bool bands_locate(const Bands* bands, size_t control, size_t* band, BandField* field) {
  for (*band = 0; *band < bands->count; ++*band) {
    for (*field = 0; *field < BAND_FIELDS; ++*field) {
      if (bands->controls[*band][*field] == control) {
        return control != NO_CONTROL;
      }
    }
  }
  return false;
}

static TwiddleEqBand settings_of(const Bands* bands, size_t band) {
  float values[BAND_FIELDS];
  for (size_t field = 0; field < BAND_FIELDS; ++field) {
    values[field] = model_value(bands->model, bands->controls[band][field]);
  }
  return (TwiddleEqBand){.type = (TwiddleEqType)values[BAND_TYPE],
                         .frequency = values[BAND_FREQ],
                         .gain = values[BAND_GAIN],
                         .q = values[BAND_Q],
                         .slope = values[BAND_SLOPE],
                         .channel = (TwiddleEqChannel)values[BAND_CHANNEL]};
}

bool bands_use(const Bands* bands, size_t band, BandField field) {
  const TwiddleEqBand settings = settings_of(bands, band);
  const bool is_pass = settings.type == TWIDDLE_EQ_HIGH_PASS || settings.type == TWIDDLE_EQ_LOW_PASS;
  switch (field) {
  case BAND_GAIN:
    return twiddle_eq_type_has_gain(settings.type);
  case BAND_Q:
    return !is_pass || settings.slope > TWIDDLE_EQ_DB_PER_POLE;
  case BAND_SLOPE:
    return is_pass;
  default:
    return true;
  }
}

bool bands_is_neutral(const Bands* bands, size_t band) {
  return bands_use(bands, band, BAND_GAIN) && settings_of(bands, band).gain == 0.0f;
}

size_t bands_soloed(const Bands* bands) {
  return (size_t)model_value(bands->model, bands->solo);
}

bool bands_is_heard(const Bands* bands, size_t band) {
  const size_t soloed = bands_soloed(bands);
  return soloed ? soloed == band + 1 : model_value(bands->model, bands->controls[band][BAND_MUTE]) == 0.0f;
}

bool bands_are_cut_short(const Bands* bands) {
  return model_value(bands->model, bands->needed_length) > model_value(bands->model, bands->length);
}

float bands_best_length(const Bands* bands) {
  return control_clamp(&bands->model->plugin->controls[bands->length],
                       model_value(bands->model, bands->needed_length));
}

TwiddleEqChannel bands_channel(const Bands* bands, size_t band) {
  return settings_of(bands, band).channel;
}

static void compute_curve(Bands* bands, size_t band) {
  const TwiddleEqBand settings = settings_of(bands, band);
  const TwiddleEqShape shape = twiddle_eq_shape(&settings);
  const double spacing = (TWIDDLE_CURVE_POINTS - 1.0) / (BAND_POINTS - 1.0);
  const double ratio = twiddle_curve_frequency(spacing) / TWIDDLE_CURVE_LOW_HZ;
  double hertz = TWIDDLE_CURVE_LOW_HZ;
  for (size_t point = 0; point < BAND_POINTS; ++point) {
    const double magnitude = twiddle_eq_shape_magnitude(&shape, hertz);
    const bool holds_null = settings.type == TWIDDLE_EQ_NOTCH && hertz <= settings.frequency &&
                            settings.frequency < hertz * ratio;
    bands->curves[band][point] = twiddle_curve_decibels(holds_null ? 0.0f : (float)(magnitude * magnitude));
    hertz *= ratio;
  }
}

void bands_refresh(Bands* bands) {
  bool has_changed = bands->totals_are_stale;
  bands->totals_are_stale = false;
  for (size_t band = 0; band < bands->count; ++band) {
    if (bands->is_stale[band]) {
      compute_curve(bands, band);
      bands->is_stale[band] = false;
      has_changed = true;
    }
  }
  for (TwiddleEqChannel channel = 0; has_changed && channel <= TWIDDLE_EQ_SIDE; ++channel) {
    memset(bands->totals[channel], 0, sizeof(bands->totals[channel]));
    for (size_t band = 0; band < bands->count; ++band) {
      const TwiddleEqChannel own = bands_channel(bands, band);
      const bool counts = (own == channel || own == TWIDDLE_EQ_BOTH) && bands_is_heard(bands, band);
      for (size_t point = 0; counts && point < BAND_POINTS; ++point) {
        bands->totals[channel][point] += bands->curves[band][point];
      }
    }
  }
}
