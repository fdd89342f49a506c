// What the build derives from ttl/: every plugin with its ports. The shell and the window both read it.

#ifndef TWIDDLE_PLUGIN_CATALOG_H
#define TWIDDLE_PLUGIN_CATALOG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NO_CONTROL SIZE_MAX

enum { MAX_CHANNELS = 2 };

/// Every plugin's controls begin with these. Its own follow, named in "generated/NAME_controls.h".
enum { CONTROL_ENABLED, CONTROL_LATENCY, CONTROL_MIX, FIRST_OWN_CONTROL };

typedef enum {
  CONTROL_IS_OUTPUT = 1 << 0,
  CONTROL_IS_TOGGLE = 1 << 1,
  CONTROL_IS_INTEGER = 1 << 2,
  CONTROL_IS_ENUMERATION = 1 << 3,
  CONTROL_IS_LOGARITHMIC = 1 << 4,
  CONTROL_IS_TRIGGER = 1 << 5,
} ControlFlag;

typedef struct {
  float value;
  const char* label;
} ScalePoint;

typedef struct {
  const char* symbol;
  const char* name;
  const char* comment;
  const char* unit; ///< As shown after a value, or ""
  float minimum;
  float maximum;
  float initial;
  unsigned flags;           ///< ControlFlag bits
  const ScalePoint* points; ///< In rising order
  size_t point_count;
} ControlInfo;

typedef enum { PORT_INPUT, PORT_OUTPUT, PORT_CONTROL, PORT_EVENTS, PORT_NOTIFY } PortRole;

typedef struct {
  PortRole role;
  size_t index; ///< The channel, with sidechains after the main inputs, or the place in `controls`
} PortInfo;

/// What an effect's curves mean, and the scales that suit them.
typedef struct {
  const char* input_name;
  const char* level_name;
  const char* gain_name;
  int divisions;    ///< Of the graph's height
  double gain_top;  ///< dB
  double gain_step; ///< dB in a division, or 0 if the effect has no gain to show
  bool has_spectrogram;
} Look;

typedef struct {
  const char* uri;
  const char* effect; ///< "denoise" for both the mono and the stereo plugin
  const char* name;
  const char* comment;
  const char* file_key; ///< The URI of its path parameter, or NULL
  size_t channels;
  size_t side_channels;
  const ControlInfo* controls; ///< The same for mono and stereo; one without a port keeps its initial value
  size_t control_count;
  const PortInfo* ports; ///< By LV2 port index
  size_t port_count;
  Look look;
} PluginInfo;

/// Returns NULL for an unknown URI.
const PluginInfo* catalog_find(const char* uri);

/// The place of the control with that symbol, or NO_CONTROL if this plugin has no port for it.
size_t catalog_control(const PluginInfo* plugin, const char* symbol);

static inline float control_limit(const ControlInfo* control, float value) {
  return value < control->minimum ? control->minimum : value > control->maximum ? control->maximum : value;
}

/// The nearest value that the control can take. NaN gives its initial value.
float control_clamp(const ControlInfo* control, float value);

#endif
