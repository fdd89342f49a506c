// The features that an instance is offered, and its log.

#include "tools/host/private.h"

#include <lv2/buf-size/buf-size.h>
#include <lv2/parameters/parameters.h>

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

__attribute__((format(printf, 3, 0))) static int log_vprintf(LV2_Log_Handle handle, LV2_URID type,
                                                             const char* format, va_list arguments) {
  HostLog* log = handle;
  if (type == log->trace) {
    return 0;
  }
  pthread_mutex_lock(&log->lock);
  const size_t used = strlen(log->text);
  const int written = vsnprintf(log->text + used, sizeof log->text - used, format, arguments);
  pthread_mutex_unlock(&log->lock);
  return written;
}

__attribute__((format(printf, 3, 4))) static int log_printf(LV2_Log_Handle handle, LV2_URID type,
                                                            const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int written = log_vprintf(handle, type, format, arguments);
  va_end(arguments);
  return written;
}

const char* host_log(const HostInstance* instance) {
  return instance->log.text;
}

void host_clear_log(HostInstance* instance) {
  pthread_mutex_lock(&instance->log.lock);
  instance->log.text[0] = '\0';
  pthread_mutex_unlock(&instance->log.lock);
}

static void fill_options(HostInstance* instance) {
  HostWorld* world = instance->plugin->world;
  const HostOptions* options = &instance->options;
  const size_t block = options->block ? options->block : HOST_DEFAULT_BLOCK;
  const struct {
    const char* key;
    size_t value;
  } sizes[HOST_OPTION_COUNT - 1] = {
      {LV2_BUF_SIZE__minBlockLength, 0},
      {LV2_BUF_SIZE__maxBlockLength, block},
      {LV2_BUF_SIZE__nominalBlockLength, block},
      {LV2_BUF_SIZE__sequenceSize, options->atom_size ? options->atom_size : HOST_DEFAULT_ATOM_SIZE},
  };
  for (size_t i = 0; i < HOST_OPTION_COUNT - 1; ++i) {
    instance->block_options[i] = (int32_t)sizes[i].value;
    instance->option_list[i] = (LV2_Options_Option){.key = host_map(world, sizes[i].key),
                                                    .size = sizeof(int32_t),
                                                    .type = host_map(world, LV2_ATOM__Int),
                                                    .value = &instance->block_options[i]};
  }
  instance->rate_option = (float)options->rate;
  instance->option_list[HOST_OPTION_COUNT - 1] =
      (LV2_Options_Option){.key = host_map(world, LV2_PARAMETERS__sampleRate),
                           .size = sizeof(float),
                           .type = host_map(world, LV2_ATOM__Float),
                           .value = &instance->rate_option};
}

void host_features_init(HostInstance* instance) {
  HostWorld* world = instance->plugin->world;
  instance->log.feature = (LV2_Log_Log){&instance->log, log_printf, log_vprintf};
  instance->log.trace = host_map(world, LV2_LOG__Trace);
  pthread_mutex_init(&instance->log.lock, NULL);
  fill_options(instance);

  const struct {
    unsigned flag;
    LV2_Feature feature;
  } offers[HOST_FEATURE_COUNT] = {
      {HOST_FEATURE_URID, {LV2_URID__map, host_urid_map(world)}},
      {HOST_FEATURE_URID, {LV2_URID__unmap, host_urid_unmap(world)}},
      {HOST_FEATURE_LOG, {LV2_LOG__log, &instance->log.feature}},
      {HOST_FEATURE_OPTIONS, {LV2_OPTIONS__options, instance->option_list}},
      {HOST_FEATURE_OPTIONS, {LV2_BUF_SIZE__boundedBlockLength, NULL}},
      {HOST_FEATURE_WORKER, {LV2_WORKER__schedule, &instance->worker.schedule}},
  };
  size_t count = 0;
  for (size_t i = 0; i < HOST_FEATURE_COUNT; ++i) {
    if (instance->options.features & offers[i].flag) {
      instance->features[count] = offers[i].feature;
      instance->feature_list[count] = &instance->features[count];
      ++count;
    }
  }
  instance->feature_list[count] = instance->options.extra_feature;
}

void host_features_destroy(HostInstance* instance) {
  pthread_mutex_destroy(&instance->log.lock);
}
