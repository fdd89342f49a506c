// One running plugin, as the parts of the shell share it.

#ifndef TWIDDLE_PLUGIN_INSTANCE_H
#define TWIDDLE_PLUGIN_INSTANCE_H

#include "plugin/shell/audio_path.h"
#include "plugin/shell/change_notice.h"
#include "plugin/shell/controls.h"
#include "plugin/shell/display.h"
#include "plugin/shell/file_slot.h"
#include "plugin/shell/host.h"
#include "plugin/shell/learned.h"

typedef struct {
  AudioPath path;
  Controls controls;
  const PluginInfo* info;
  const Adapter* adapter;
  void* effect;
  double rate;
  Host host;
  Display* display; ///< NULL in a host that could not show it
  Learned* learned; ///< NULL unless the effect learns
  FileSlot* file;   ///< NULL unless the effect has a file
  const LV2_Atom_Sequence* events;
  LV2_Atom_Sequence* notify;
  bool configured;
  bool path_is_due; ///< The host or a window has yet to be told the file's path
  ChangeNotice change;
  bool has_stored_learned; ///< For save() and restore() alone: the host has seen that key
  bool has_stored_path;
} Instance;

/// Returns NULL if memory runs out.
Instance* instance_new(const PluginInfo* info, const Adapter* adapter, double rate,
                       const LV2_Feature* const* features);

// As in LV2_Descriptor
TWIDDLE_REALTIME void instance_connect_port(LV2_Handle handle, uint32_t port, void* data);
void instance_activate(LV2_Handle handle);
TWIDDLE_REALTIME void instance_run(LV2_Handle handle, uint32_t frames);
void instance_cleanup(LV2_Handle handle);

#endif
