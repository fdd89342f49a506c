// All that passes between the window and its host: port values, touches and the messages of protocol.h.

#ifndef TWIDDLE_UI_LINK_H
#define TWIDDLE_UI_LINK_H

#include "plugin/ui/model.h"

#include <lv2/atom/forge.h>
#include <lv2/ui/ui.h>

typedef struct {
  const Model* model;
  LV2UI_Write_Function write;
  LV2UI_Controller controller;
  const LV2UI_Touch* touch;           ///< May be NULL
  const LV2UI_Request_Value* request; ///< May be NULL
  const LV2UI_Resize* resize;         ///< May be NULL
  LV2_Atom_Forge forge;
  struct {
    LV2_URID event_transfer;
    LV2_URID watch;
    LV2_URID unwatch;
    LV2_URID clear_peaks;
    LV2_URID readings;
    LV2_URID curve;
    LV2_URID patch_get;
    LV2_URID patch_set;
    LV2_URID patch_property;
    LV2_URID patch_value;
    LV2_URID remark;
    LV2_URID file_key;
    LV2_URID scale_factor;
  } uris;
  bool is_watching;
  double next_watch;
} Link;

typedef enum { NEWS_NONE, NEWS_VALUE, NEWS_READINGS, NEWS_CURVE, NEWS_PATH } NewsKind;

/// What a port event said. The pointers last as long as the event.
typedef struct {
  NewsKind kind;
  size_t control;
  float value;
  const ReadingsMessage* readings;
  const CurveMessage* curve; ///< Its kind is valid
  const char* path;          ///< Perhaps without a NUL
  size_t path_size;
  const char* remark; ///< Likewise
  size_t remark_size;
} News;

/// Fails if the host has no urid:map.
bool link_init(Link* link, const Model* model, LV2UI_Write_Function write, LV2UI_Controller controller,
               const LV2_Feature* const* features);

/// Checks every size, and gives NEWS_NONE for whatever it does not understand.
News link_read(const Link* link, uint32_t port, uint32_t size, uint32_t format, const void* buffer);

void link_write(const Link* link, size_t control, float value);
void link_touch(const Link* link, size_t control, bool grabbed);

/// Call this often: it keeps curves coming while `wanted`, and asks for the file until it is known.
void link_watch(Link* link, bool wanted, double now);

void link_clear_peaks(const Link* link);

/// Returns false if the host has no file dialog to offer.
bool link_request_file(const Link* link);

/// An empty path unloads. One of PATH_MAX bytes or more is not sent.
void link_set_file(const Link* link, const char* path);

#endif
