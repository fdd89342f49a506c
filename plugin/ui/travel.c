#include "plugin/ui/travel.h"

#include "plugin/ui/paint.h"

#include <math.h>
#include <string.h>

#define NOTCHES 60.0   ///< About how many cover a control's range
#define TIME_TAPER 3.0 ///< A time that starts at 0 cannot be logarithmic, so it follows this power
#define MOST_DECIMALS 2.0

static bool is_logarithmic(const ControlInfo* control) {
  return control->flags & CONTROL_IS_LOGARITHMIC && control->minimum > 0.0f;
}

static bool is_tapered(const ControlInfo* control) {
  const bool is_time = !strcmp(control->unit, "ms") || !strcmp(control->unit, "s");
  return control->minimum == 0.0f && (is_time || control->flags & CONTROL_IS_LOGARITHMIC);
}

static double range_of(const ControlInfo* control) {
  return (double)control->maximum - control->minimum;
}

double travel_position(const ControlInfo* control, float value) {
  if (is_logarithmic(control)) {
    return log((double)value / control->minimum) / log((double)control->maximum / control->minimum);
  }
  const double share = clamp((value - control->minimum) / range_of(control), 0.0, 1.0);
  return is_tapered(control) ? pow(share, 1.0 / TIME_TAPER) : share;
}

double travel_value(const ControlInfo* control, double position) {
  position = clamp(position, 0.0, 1.0);
  if (is_logarithmic(control)) {
    return control->minimum * pow((double)control->maximum / control->minimum, position);
  }
  return control->minimum + range_of(control) * (is_tapered(control) ? pow(position, TIME_TAPER) : position);
}

int travel_decimals(const ControlInfo* control, double value) {
  if (control->flags & CONTROL_IS_INTEGER) {
    return 0;
  }
  if (!strcmp(control->unit, "dB")) {
    return 1;
  }
  // Three digits: of the value if the travel is curved, else of the range.
  const double size = is_logarithmic(control) || is_tapered(control) ? fabs(value) : range_of(control);
  const double most = strcmp(control->unit, "ms") ? MOST_DECIMALS : 1.0;
  return (int)fmin(2.0 - floor(log10(size)), most);
}

static double quantum(const ControlInfo* control, double value, bool fine) {
  return pow(10.0, -travel_decimals(control, value) - (fine && !(control->flags & CONTROL_IS_INTEGER)));
}

float travel_round(const ControlInfo* control, double value, bool fine) {
  const double step = quantum(control, value, fine);
  return control_clamp(control, (float)(round(value / step) * step));
}

double neat_step(double step) {
  const double decade = pow(10.0, floor(log10(step)));
  return decade * (step < 1.5 * decade ? 1.0 : step < 3.5 * decade ? 2.0 : step < 7.5 * decade ? 5.0 : 10.0);
}

float travel_step(const ControlInfo* control, float value, int direction, bool fine) {
  if (control->flags & CONTROL_IS_ENUMERATION) {
    size_t point = 0;
    while (point + 1 < control->point_count && control->points[point].value < value) {
      ++point;
    }
    point = (size_t)clamp((double)point + direction, 0.0, (double)control->point_count - 1.0);
    return control->points[point].value;
  }
  const double share = fine ? FINE_SHARE : 1.0;
  double step = share * neat_step(range_of(control) / NOTCHES);
  if (is_logarithmic(control) || is_tapered(control)) {
    step = fabs(travel_value(control, travel_position(control, value) + direction * share / NOTCHES) - value);
  }
  return travel_round(control, value + direction * fmax(step, quantum(control, value, fine)), fine);
}
