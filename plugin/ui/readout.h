// The look of an output control: its name over its value, with a bar for a share.

#ifndef TWIDDLE_UI_READOUT_H
#define TWIDDLE_UI_READOUT_H

#include "plugin/ui/layout.h"

void readout_draw(const Model* model, cairo_t* cr, const Widget* widget);

#endif
