// The analog prototypes that the EQ follows. These functions are pure: any thread may call them.

#ifndef TWIDDLE_EFFECTS_EQ_CURVE_H
#define TWIDDLE_EFFECTS_EQ_CURVE_H

#include <twiddle/attributes.h>

#include <stdbool.h>
#include <stddef.h>

enum {
  TWIDDLE_EQ_BANDS = 8,
  TWIDDLE_EQ_DB_PER_POLE = 6,
  TWIDDLE_EQ_MAX_SECTIONS = 8, ///< In one band: 96 dB an octave
};

/// The values of the `bN_type` ports.
typedef enum {
  TWIDDLE_EQ_BELL,
  TWIDDLE_EQ_LOW_SHELF,
  TWIDDLE_EQ_HIGH_SHELF,
  TWIDDLE_EQ_HIGH_PASS,
  TWIDDLE_EQ_LOW_PASS,
  TWIDDLE_EQ_NOTCH,
} TwiddleEqType;

/// The values of the `bN_channel` ports.
typedef enum {
  TWIDDLE_EQ_BOTH,
  TWIDDLE_EQ_LEFT,
  TWIDDLE_EQ_RIGHT,
  TWIDDLE_EQ_MID,
  TWIDDLE_EQ_SIDE,
} TwiddleEqChannel;

/// One band, in the units of its ports.
typedef struct {
  TwiddleEqType type;
  float frequency; ///< Hz
  float gain;      ///< dB, for bells and shelves
  float q;         ///< As in the Audio EQ Cookbook. At 0.707, shelves and passes have no overshoot.
  float slope;     ///< dB an octave, for high and low pass
  TwiddleEqChannel channel;
} TwiddleEqBand;

/// A ratio of two polynomials in s, lowest power first, with s = i at the band's frequency.
typedef struct {
  float frequency; ///< Hz
  float zeros[3];
  float poles[3];
} TwiddleEqSection;

/// A band as a chain of sections. A neutral band has none.
typedef struct {
  size_t count;
  TwiddleEqSection sections[TWIDDLE_EQ_MAX_SECTIONS];
} TwiddleEqShape;

/// True of a bell or a shelf.
TWIDDLE_REALTIME bool twiddle_eq_type_has_gain(TwiddleEqType type);

/// True of a bell or a shelf at 0 dB.
TWIDDLE_REALTIME bool twiddle_eq_band_is_neutral(const TwiddleEqBand* band);

TWIDDLE_REALTIME TwiddleEqShape twiddle_eq_shape(const TwiddleEqBand* band);

/// The amplitude gain at `frequency`, in Hz.
TWIDDLE_REALTIME double twiddle_eq_shape_magnitude(const TwiddleEqShape* shape, double frequency);

/// Both steps at once. For a whole curve it is cheaper to make the shape first.
TWIDDLE_REALTIME double twiddle_eq_band_magnitude(const TwiddleEqBand* band, double frequency);

#endif
