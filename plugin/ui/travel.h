// How a control's values lie along a knob's travel, from 0 to 1, and which values gestures stop at.

#ifndef TWIDDLE_UI_TRAVEL_H
#define TWIDDLE_UI_TRAVEL_H

#include "plugin/catalog.h"

#define FINE_SHARE 0.1 ///< Of the usual motion, while Shift is down

double travel_position(const ControlInfo* control, float value);
double travel_value(const ControlInfo* control, double position);

/// The decimals worth showing at this value. -1 means tens.
int travel_decimals(const ControlInfo* control, double value);

/// The nearest value in range that has no more than those decimals, or one more if `fine`.
float travel_round(const ControlInfo* control, double value, bool fine);

/// The nearest of 1, 2 and 5 times a power of ten.
double neat_step(double step);

/// The value one notch of the wheel away. `direction` is 1 or -1.
float travel_step(const ControlInfo* control, float value, int direction, bool fine);

#endif
