#include "plugin/shell/messages.h"

#include <lv2/atom/util.h>

#include <string.h>

/// More than the event, object, keys and small values around a message's payload take.
enum { MESSAGE_OVERHEAD = 128 };

static bool lies_within(const LV2_Atom* inner, const LV2_Atom* outer) {
  const size_t offset = (size_t)((const char*)inner - (const char*)outer);
  return offset <= outer->size && inner->size <= outer->size - offset;
}

static const LV2_Atom* find_value(const LV2_Atom_Object* object, LV2_URID key) {
  LV2_ATOM_OBJECT_FOREACH(object, property) {
    if (!lies_within(&property->value, &object->atom)) {
      break;
    }
    if (property->key == key) {
      return &property->value;
    }
  }
  return NULL;
}

static void read_patch(Instance* self, const LV2_Atom_Object* object) {
  const Host* host = &self->host;
  const LV2_Atom* property = find_value(object, host->uris.patch_property);
  const bool names_file = property && property->type == host->types.URID &&
                          property->size >= sizeof(LV2_URID) &&
                          ((const LV2_Atom_URID*)property)->body == host->uris.file_key;
  if (object->body.otype == host->uris.patch_get) {
    self->path_is_due |= names_file || !property;
  } else if (object->body.otype == host->uris.patch_set && names_file) {
    const LV2_Atom* value = find_value(object, host->uris.patch_value);
    if (value && (value->type == host->types.Path || value->type == host->types.String)) {
      file_slot_request(self->file, LV2_ATOM_BODY_CONST(value), value->size);
    }
  }
}

void messages_read(Instance* self) {
  const Host* host = &self->host;
  if (!self->events || self->events->atom.type != host->types.Sequence) {
    return;
  }
  LV2_ATOM_SEQUENCE_FOREACH(self->events, event) {
    if (!lies_within(&event->body, &self->events->atom)) {
      break;
    }
    if (!lv2_atom_forge_is_object_type(&host->types, event->body.type) ||
        event->body.size < sizeof(LV2_Atom_Object_Body)) {
      continue;
    }
    const LV2_Atom_Object* object = (const LV2_Atom_Object*)&event->body;
    if (object->body.otype == host->uris.watch || object->body.otype == host->uris.unwatch) {
      display_watch(self->display, object->body.otype == host->uris.watch);
    } else if (object->body.otype == host->uris.clear_peaks) {
      display_clear_peaks(self->display);
    } else if (self->file) {
      read_patch(self, object);
    }
  }
}

/// A message must fit whole, since the forge would leave a cut one behind.
static bool has_room(const LV2_Atom_Forge* forge, size_t payload) {
  return forge->size - forge->offset >= payload + MESSAGE_OVERHEAD;
}

static bool begin_message(LV2_Atom_Forge* forge, LV2_Atom_Forge_Frame* frame, LV2_URID type, size_t payload) {
  return has_room(forge, payload) && lv2_atom_forge_frame_time(forge, 0) &&
         lv2_atom_forge_object(forge, frame, 0, type);
}

static bool write_path(LV2_Atom_Forge* forge, const Uris* uris, const FileReport* report) {
  const size_t length = strlen(report->path);
  const size_t remark_length = strlen(report->remark);
  LV2_Atom_Forge_Frame frame;
  if (!begin_message(forge, &frame, uris->patch_set, length + remark_length)) {
    return false;
  }
  lv2_atom_forge_key(forge, uris->patch_property);
  lv2_atom_forge_urid(forge, uris->file_key);
  lv2_atom_forge_key(forge, uris->patch_value);
  lv2_atom_forge_path(forge, report->path, (uint32_t)length);
  lv2_atom_forge_key(forge, uris->remark);
  lv2_atom_forge_string(forge, report->remark, (uint32_t)remark_length);
  lv2_atom_forge_pop(forge, &frame);
  return true;
}

static bool write_state_changed(LV2_Atom_Forge* forge, const Uris* uris) {
  LV2_Atom_Forge_Frame frame;
  if (!begin_message(forge, &frame, uris->state_changed, 0)) {
    return false;
  }
  lv2_atom_forge_pop(forge, &frame);
  return true;
}

static void write_atom(LV2_Atom_Forge* forge, LV2_URID type, const void* body, uint32_t size) {
  lv2_atom_forge_frame_time(forge, 0);
  lv2_atom_forge_atom(forge, size, type);
  lv2_atom_forge_write(forge, body, size);
}

/// What finds no room waits for the next run.
static void write_display(LV2_Atom_Forge* forge, Instance* self) {
  ReadingsMessage readings = {.rest = MESSAGE_REST(ReadingsMessage),
                              .rate = (float)self->rate,
                              .latency = self->controls.values[CONTROL_LATENCY]};
  if (has_room(forge, sizeof(readings)) && display_take_readings(self->display, &readings)) {
    write_atom(forge, self->host.uris.readings, &readings, sizeof(readings));
  }
  for (CurveKind kind = 0; kind < CURVE_KINDS && has_room(forge, sizeof(CurveMessage)); ++kind) {
    const float* points = display_take_curve(self->display, kind);
    if (points) {
      CurveMessage curve = {.rest = MESSAGE_REST(CurveMessage), .kind = kind};
      memcpy(curve.points, points, sizeof(curve.points));
      write_atom(forge, self->host.uris.curve, &curve, sizeof(curve));
    }
  }
}

void messages_write(Instance* self) {
  // Hosts differ on whether the capacity counts the atom's header; assuming so is safe with both.
  const uint32_t capacity = self->notify ? self->notify->atom.size : 0;
  if (capacity < sizeof(LV2_Atom_Sequence)) {
    return;
  }
  LV2_Atom_Forge forge = self->host.types;
  LV2_Atom_Forge_Frame sequence;
  lv2_atom_forge_set_buffer(&forge, (uint8_t*)self->notify, capacity);
  lv2_atom_forge_sequence_head(&forge, &sequence, 0);
  if (self->path_is_due) {
    self->path_is_due = !write_path(&forge, &self->host.uris, file_slot_report(self->file));
  }
  if (self->change.is_due) {
    self->change.is_due = !write_state_changed(&forge, &self->host.uris);
  }
  write_display(&forge, self);
}
