// The binary interface of the inline display, an extension from Ardour that the LV2 headers lack.

#ifndef TWIDDLE_PLUGIN_INLINE_DISPLAY_EXTENSION_H
#define TWIDDLE_PLUGIN_INLINE_DISPLAY_EXTENSION_H

#include <lv2/core/lv2.h>

#include <stdint.h>

#define INLINE_DISPLAY_INTERFACE "http://harrisonconsoles.com/lv2/inlinedisplay#interface"
#define INLINE_DISPLAY_QUEUE_DRAW "http://harrisonconsoles.com/lv2/inlinedisplay#queue_draw"

/// Pixels are 32-bit ARGB in the machine's byte order. The plugin owns them.
typedef struct {
  unsigned char* data;
  int width;
  int height;
  int stride; ///< In bytes
} InlineImage;

typedef struct {
  /// Called on a thread of the host's choice, beside run().
  InlineImage* (*render)(LV2_Handle instance, uint32_t width, uint32_t max_height);
} InlineDisplayInterface;

typedef struct {
  void* handle;
  void (*queue_draw)(void* handle); ///< Real-time: asks for a call of render()
} InlineDisplayHost;

#endif
