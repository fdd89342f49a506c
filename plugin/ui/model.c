#include "plugin/ui/model.h"

#include "plugin/ui/words.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define CEILING_DB 160.0f
#define VISIBLE_CHANGE_DB 0.01f

bool model_init(Model* model, const PluginInfo* plugin) {
  model->plugin = plugin;
  model->values = calloc(plugin->control_count, sizeof(float));
  for (size_t i = 0; model->values && i < plugin->control_count; ++i) {
    model->values[i] = plugin->controls[i].initial;
  }
  return model->values != NULL;
}

void model_destroy(Model* model) {
  free(model->values);
  free(model->remark);
  free(model->asked_path);
  free(model->path);
  free(model->file_name);
}

uint32_t model_port(const Model* model, PortRole role, size_t index) {
  for (uint32_t port = 0; port < model->plugin->port_count; ++port) {
    if (model->plugin->ports[port].role == role && model->plugin->ports[port].index == index) {
      return port;
    }
  }
  return NO_PORT;
}

size_t model_find(const Model* model, const char* symbol) {
  return catalog_control(model->plugin, symbol);
}

float model_value(const Model* model, size_t control) {
  return control == NO_CONTROL ? 0.0f : model->values[control];
}

const float* model_curve(const Model* model, CurveKind kind) {
  return model->kinds & 1U << kind ? model->curves[kind] : NULL;
}

bool model_set_value(Model* model, size_t control, float value) {
  const float before = model->values[control];
  model->values[control] = control_clamp(&model->plugin->controls[control], value);
  return model->values[control] != before;
}

bool model_set_curve(Model* model, CurveKind kind, const float* points) {
  float clean[TWIDDLE_CURVE_POINTS];
  int changed = !model_curve(model, kind);
  model->kinds |= 1U << kind;
  for (size_t i = 0; i < TWIDDLE_CURVE_POINTS; ++i) {
    const float floored = points[i] > TWIDDLE_CURVE_FLOOR_DB ? points[i] : TWIDDLE_CURVE_FLOOR_DB; // NaN too
    clean[i] = floored < CEILING_DB ? floored : CEILING_DB;
    changed |= fabsf(clean[i] - model->curves[kind][i]) > VISIBLE_CHANGE_DB;
  }
  if (changed) {
    memcpy(model->curves[kind], clean, sizeof(clean));
  }
  return changed;
}

const char* model_place_in_folder(const Model* model) {
  return model->asked_path ? model->asked_path : model->path && *model->path ? model->path : NULL;
}

void model_set_path(Model* model, const char* path, size_t size) {
  char* copy = strndup(path, size);
  if (copy && model->path && strcmp(copy, model->path) != 0) {
    free(model->asked_path);
    model->asked_path = NULL;
  }
  free(model->path);
  free(model->file_name);
  model->path = copy;
  model->file_name = words_file_name(path, size);
}

void model_set_remark(Model* model, const char* remark, size_t size) {
  free(model->remark);
  model->remark = words_drawable(remark, size);
}
