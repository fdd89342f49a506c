// The buffers of atom ports, and the events that go into them.

#include "tools/host/private.h"

#include <lv2/atom/util.h>
#include <lv2/patch/patch.h>

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { OBJECT_OVERHEAD = 128 };

static void clear(const HostAtoms* atoms, HostAtomPort* port) {
  *port->sequence = (LV2_Atom_Sequence){.atom = {sizeof(LV2_Atom_Sequence_Body), atoms->forge.Sequence}};
}

static uint32_t buffer_size(const HostOptions* options, const HostPort* port) {
  size_t size = options->atom_size;
  if (size == 0) {
    size = port->minimum_size > HOST_DEFAULT_ATOM_SIZE ? port->minimum_size : HOST_DEFAULT_ATOM_SIZE;
  }
  return lv2_atom_pad_size((uint32_t)(size < sizeof(LV2_Atom_Sequence) ? sizeof(LV2_Atom_Sequence) : size));
}

bool host_atoms_init(HostInstance* instance) {
  if (!(instance->options.features & HOST_FEATURE_URID)) {
    return true;
  }
  const HostPlugin* plugin = instance->plugin;
  HostAtoms* atoms = &instance->atoms;
  lv2_atom_forge_init(&atoms->forge, host_urid_map(plugin->world));
  atoms->patch_set = host_map(plugin->world, LV2_PATCH__Set);
  atoms->patch_property = host_map(plugin->world, LV2_PATCH__property);
  atoms->patch_value = host_map(plugin->world, LV2_PATCH__value);
  atoms->ports = calloc(plugin->port_count, sizeof *atoms->ports);
  for (uint32_t i = 0; atoms->ports && i < plugin->port_count; ++i) {
    if (plugin->ports[i].kind != HOST_PORT_ATOM) {
      continue;
    }
    const uint32_t size = buffer_size(&instance->options, &plugin->ports[i]);
    LV2_Atom_Sequence* sequence = aligned_alloc(sizeof(uint64_t), size);
    if (!sequence) {
      return false;
    }
    memset(sequence, 0, size);
    HostAtomPort* port = &atoms->ports[atoms->port_count++];
    *port = (HostAtomPort){sequence, size - (uint32_t)sizeof(LV2_Atom), plugin->ports[i].is_input};
    clear(atoms, port);
    lilv_instance_connect_port(instance->lilv, i, sequence);
  }
  return atoms->ports != NULL;
}

void host_atoms_destroy(HostAtoms* atoms) {
  for (size_t i = 0; i < atoms->port_count; ++i) {
    free(atoms->ports[i].sequence);
  }
  free(atoms->ports);
}

void host_atoms_before_run(HostAtoms* atoms) {
  for (size_t i = 0; i < atoms->port_count; ++i) {
    if (!atoms->ports[i].is_input) {
      atoms->ports[i].sequence->atom = (LV2_Atom){atoms->ports[i].capacity, atoms->forge.Chunk};
    }
  }
}

void host_atoms_after_run(HostAtoms* atoms) {
  for (size_t i = 0; i < atoms->port_count; ++i) {
    HostAtomPort* port = &atoms->ports[i];
    if (port->is_input || port->sequence->atom.type != atoms->forge.Sequence) {
      clear(atoms, port);
    }
  }
}

static const HostAtomPort* first_port(const HostAtoms* atoms, bool is_input) {
  for (size_t i = 0; i < atoms->port_count; ++i) {
    if (atoms->ports[i].is_input == is_input) {
      return &atoms->ports[i];
    }
  }
  return NULL;
}

bool host_send(HostInstance* instance, const LV2_Atom* event) {
  const HostAtomPort* port = first_port(&instance->atoms, true);
  const size_t size = sizeof(LV2_Atom_Event) + lv2_atom_pad_size(event->size);
  if (!port || size > port->capacity - port->sequence->atom.size) {
    return false;
  }
  LV2_Atom_Event* slot = lv2_atom_sequence_end(&port->sequence->body, port->sequence->atom.size);
  memset(slot, 0, size);
  memcpy((unsigned char*)slot + offsetof(LV2_Atom_Event, body), event, lv2_atom_total_size(event));
  port->sequence->atom.size += (uint32_t)size;
  return true;
}

bool host_send_path(HostInstance* instance, const char* property, const char* path) {
  HostAtoms* atoms = &instance->atoms;
  const size_t length = strlen(path);
  if (atoms->port_count == 0 || length > PATH_MAX) {
    return false;
  }
  union {
    LV2_Atom atom;
    uint64_t words[(PATH_MAX + OBJECT_OVERHEAD) / sizeof(uint64_t)];
  } buffer = {.words = {0}};
  LV2_Atom_Forge forge = atoms->forge;
  LV2_Atom_Forge_Frame frame;
  lv2_atom_forge_set_buffer(&forge, (uint8_t*)&buffer, sizeof buffer);
  lv2_atom_forge_object(&forge, &frame, 0, atoms->patch_set);
  lv2_atom_forge_key(&forge, atoms->patch_property);
  lv2_atom_forge_urid(&forge, host_map(instance->plugin->world, property));
  lv2_atom_forge_key(&forge, atoms->patch_value);
  lv2_atom_forge_path(&forge, path, (uint32_t)length);
  lv2_atom_forge_pop(&forge, &frame);
  return host_send(instance, &buffer.atom);
}

bool host_send_object(HostInstance* instance, const char* type) {
  const LV2_Atom_Object object = {{sizeof object.body, instance->atoms.forge.Object},
                                  {0, host_map(instance->plugin->world, type)}};
  return host_send(instance, (const LV2_Atom*)&object);
}

const LV2_Atom_Sequence* host_notifications(const HostInstance* instance) {
  const HostAtomPort* port = first_port(&instance->atoms, false);
  return port ? port->sequence : NULL;
}
