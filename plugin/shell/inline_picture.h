// Draws curves into the small image of a mixer strip. It sets pixels itself, because the plugin's binary
// must link no graphics library. Not for the audio thread.

#ifndef TWIDDLE_PLUGIN_INLINE_PICTURE_H
#define TWIDDLE_PLUGIN_INLINE_PICTURE_H

#include "plugin/protocol.h"
#include "plugin/shell/inline_display_extension.h"

#include <stdbool.h>

typedef struct {
  unsigned present; ///< A bit for each kind
  float points[CURVE_KINDS][TWIDDLE_CURVE_POINTS];
} Curves;

static inline bool curves_have(const Curves* curves, CurveKind kind) {
  return curves->present & 1U << kind;
}

/// All zeros is an empty picture.
typedef struct {
  InlineImage image;
} InlinePicture;

void inline_picture_destroy(InlinePicture* picture);

/// Returns NULL if there is no room or no memory.
InlineImage* inline_picture_draw(InlinePicture* picture, const Curves* curves, uint32_t width,
                                 uint32_t max_height);

#endif
