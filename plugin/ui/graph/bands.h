// The EQ's bands: which controls make up each, and the curves that follow from their values.

#ifndef TWIDDLE_UI_BANDS_H
#define TWIDDLE_UI_BANDS_H

#include "dsp/effects/eq_curve.h"
#include "plugin/ui/model.h"

typedef enum {
  BAND_TYPE,
  BAND_FREQ,
  BAND_GAIN,
  BAND_Q,
  BAND_SLOPE,
  BAND_CHANNEL,
  BAND_MUTE,
  BAND_FIELDS
} BandField;

enum {
  BAND_POINTS = 2048, ///< Finer than other curves, so that the narrowest bell reaches its handle
  BAND_CHANNELS = TWIDDLE_EQ_SIDE + 1,
};

typedef struct {
  const Model* model;
  size_t count; ///< 0 if the plugin has no bands
  size_t selected;
  size_t controls[TWIDDLE_EQ_BANDS][BAND_FIELDS];
  size_t solo; ///< These three controls may be NO_CONTROL
  size_t length;
  size_t needed_length;
  bool totals_are_stale;
  bool is_stale[TWIDDLE_EQ_BANDS];
  float curves[TWIDDLE_EQ_BANDS][BAND_POINTS];
  float totals[BAND_CHANNELS][BAND_POINTS]; ///< Of the heard bands for that channel and for both
} Bands;

void bands_init(Bands* bands, const Model* model);

/// Returns false if the control belongs to no band.
bool bands_locate(const Bands* bands, size_t control, size_t* band, BandField* field);

/// Whether that field matters to the band's present type.
bool bands_use(const Bands* bands, size_t band, BandField field);

bool bands_is_neutral(const Bands* bands, size_t band);

/// The band in solo, counted from 1, or 0.
size_t bands_soloed(const Bands* bands);

/// False if it is muted, or another is in solo.
bool bands_is_heard(const Bands* bands, size_t band);

/// Whether the filter is too short to play the bands as they are set.
bool bands_are_cut_short(const Bands* bands);

/// The length that would do, or else the longest.
float bands_best_length(const Bands* bands);

TwiddleEqChannel bands_channel(const Bands* bands, size_t band);

/// Brings `curves` and `totals` up to date.
void bands_refresh(Bands* bands);

#endif
