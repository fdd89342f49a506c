// What the window knows of its plugin: the values of the controls, the latest curves, and its file.

#ifndef TWIDDLE_UI_MODEL_H
#define TWIDDLE_UI_MODEL_H

#include "plugin/catalog.h"
#include "plugin/protocol.h"

#include <stdint.h>

#define NO_PORT UINT32_MAX

typedef struct {
  const PluginInfo* plugin;
  float* values; ///< By the place in the catalog's `controls`; always in range
  float curves[CURVE_KINDS][TWIDDLE_CURVE_POINTS];
  unsigned kinds;   ///< A bit for each curve that is arriving
  float rate;       ///< 0 until the first readings
  char* path;       ///< NULL until the plugin has told, and empty if it has no file
  char* file_name;  ///< Likewise, and fit to draw
  char* asked_path; ///< The last that the user chose here, unless the path has changed since. May be NULL.
  char* remark;     ///< On the last file, fit to draw. May be NULL or empty.
} Model;

bool model_init(Model* model, const PluginInfo* plugin);
void model_destroy(Model* model);

/// The index of the port with that role and place, or NO_PORT.
uint32_t model_port(const Model* model, PortRole role, size_t index);

/// The control with that symbol, or NO_CONTROL if this plugin has no port for it.
size_t model_find(const Model* model, const char* symbol);

/// 0 for NO_CONTROL.
float model_value(const Model* model, size_t control);

/// NULL if that kind is not arriving.
const float* model_curve(const Model* model, CurveKind kind);

/// Each returns whether anything changed.
bool model_set_value(Model* model, size_t control, float value);
bool model_set_curve(Model* model, CurveKind kind, const float* points);

/// Where stepping through a folder goes on from, which may be a refused file. NULL if there is none.
const char* model_place_in_folder(const Model* model);

/// `path` need not end in NUL.
void model_set_path(Model* model, const char* path, size_t size);
void model_set_remark(Model* model, const char* remark, size_t size);

#endif
