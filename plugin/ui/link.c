#include "plugin/ui/link.h"

#include <lv2/atom/util.h>
#include <lv2/core/lv2_util.h>
#include <lv2/patch/patch.h>

#include <limits.h>
#include <string.h>

enum { MESSAGE_WORDS = 16 + PATH_MAX / sizeof(uint64_t), FLOAT_PROTOCOL = 0 };

bool link_init(Link* link, const Model* model, LV2UI_Write_Function write, LV2UI_Controller controller,
               const LV2_Feature* const* features) {
  LV2_URID_Map* map = lv2_features_data(features, LV2_URID__map);
  if (!map || !write) {
    return false;
  }
  *link = (Link){
      .model = model,
      .write = write,
      .controller = controller,
      .touch = lv2_features_data(features, LV2_UI__touch),
      .request = lv2_features_data(features, LV2_UI__requestValue),
      .resize = lv2_features_data(features, LV2_UI__resize),
      .uris =
          {
              .event_transfer = map->map(map->handle, LV2_ATOM__eventTransfer),
              .watch = map->map(map->handle, MESSAGE_WATCH),
              .unwatch = map->map(map->handle, MESSAGE_UNWATCH),
              .clear_peaks = map->map(map->handle, MESSAGE_CLEAR_PEAKS),
              .readings = map->map(map->handle, MESSAGE_READINGS),
              .curve = map->map(map->handle, MESSAGE_CURVE),
              .patch_get = map->map(map->handle, LV2_PATCH__Get),
              .patch_set = map->map(map->handle, LV2_PATCH__Set),
              .patch_property = map->map(map->handle, LV2_PATCH__property),
              .patch_value = map->map(map->handle, LV2_PATCH__value),
              .remark = map->map(map->handle, KEY_REMARK),
              .file_key = model->plugin->file_key ? map->map(map->handle, model->plugin->file_key) : 0,
              .scale_factor = map->map(map->handle, LV2_UI__scaleFactor),
          },
  };
  lv2_atom_forge_init(&link->forge, map);
  return true;
}

/// The value of `key`, if it has that type and at least `size` bytes, all inside the object.
static const LV2_Atom* find(const LV2_Atom_Object* object, LV2_URID key, LV2_URID type, size_t size) {
  const size_t end = sizeof(LV2_Atom) + object->atom.size;
  for (size_t at = sizeof(LV2_Atom_Object); at + sizeof(LV2_Atom_Property_Body) <= end;) {
    const LV2_Atom_Property_Body* property = (const LV2_Atom_Property_Body*)((const char*)object + at);
    at += sizeof(*property);
    if (property->value.size > end - at) {
      break;
    }
    if (property->key == key && property->value.type == type && property->value.size >= size) {
      return &property->value;
    }
    at += lv2_atom_pad_size(property->value.size);
  }
  return NULL;
}

static News read_path(const Link* link, const LV2_Atom_Object* object) {
  const LV2_Atom* property = find(object, link->uris.patch_property, link->forge.URID, sizeof(LV2_URID));
  const LV2_Atom* path = find(object, link->uris.patch_value, link->forge.Path, 0);
  if (!property || ((const LV2_Atom_URID*)property)->body != link->uris.file_key || !path) {
    return (News){.kind = NEWS_NONE};
  }
  const LV2_Atom* remark = find(object, link->uris.remark, link->forge.String, 0);
  return (News){NEWS_PATH, .path = LV2_ATOM_BODY_CONST(path), .path_size = path->size,
                .remark = remark ? LV2_ATOM_BODY_CONST(remark) : "",
                .remark_size = remark ? remark->size : 0};
}

static News read_atom(const Link* link, const LV2_Atom* atom) {
  const void* body = LV2_ATOM_BODY_CONST(atom);
  if (atom->type == link->uris.readings && atom->size == sizeof(ReadingsMessage)) {
    return (News){NEWS_READINGS, .readings = body};
  }
  if (atom->type == link->uris.curve && atom->size == sizeof(CurveMessage) &&
      ((const CurveMessage*)body)->kind < CURVE_KINDS) {
    return (News){NEWS_CURVE, .curve = body};
  }
  if (lv2_atom_forge_is_object_type(&link->forge, atom->type) && atom->size >= sizeof(LV2_Atom_Object_Body) &&
      ((const LV2_Atom_Object_Body*)body)->otype == link->uris.patch_set) {
    return read_path(link, (const LV2_Atom_Object*)atom);
  }
  return (News){.kind = NEWS_NONE};
}

News link_read(const Link* link, uint32_t port, uint32_t size, uint32_t format, const void* buffer) {
  News news = {.kind = NEWS_NONE};
  if (!buffer || port >= link->model->plugin->port_count) {
    return news;
  }
  const PortInfo* info = &link->model->plugin->ports[port];
  const LV2_Atom* atom = buffer;
  if (info->role == PORT_CONTROL && format == FLOAT_PROTOCOL && size == sizeof(float)) {
    news = (News){NEWS_VALUE, .control = info->index};
    memcpy(&news.value, buffer, sizeof(float));
  } else if (info->role == PORT_NOTIFY && format == link->uris.event_transfer && size >= sizeof(*atom) &&
             atom->size <= size - sizeof(*atom)) {
    news = read_atom(link, atom);
  }
  return news;
}

void link_write(const Link* link, size_t control, float value) {
  link->write(link->controller, model_port(link->model, PORT_CONTROL, control), sizeof(value), FLOAT_PROTOCOL,
              &value);
}

void link_touch(const Link* link, size_t control, bool grabbed) {
  if (link->touch && link->touch->touch) {
    link->touch->touch(link->touch->handle, model_port(link->model, PORT_CONTROL, control), grabbed);
  }
}

/// A patch:Get or patch:Set is about the file, and the latter sets it to `path`.
static void send_message(const Link* link, LV2_URID type, const char* path) {
  uint64_t buffer[MESSAGE_WORDS] = {0};
  LV2_Atom_Forge forge = link->forge;
  LV2_Atom_Forge_Frame frame;
  lv2_atom_forge_set_buffer(&forge, (uint8_t*)buffer, sizeof(buffer));
  lv2_atom_forge_object(&forge, &frame, 0, type);
  if (type == link->uris.patch_get || type == link->uris.patch_set) {
    lv2_atom_forge_key(&forge, link->uris.patch_property);
    lv2_atom_forge_urid(&forge, link->uris.file_key);
  }
  if (type == link->uris.patch_set) {
    lv2_atom_forge_key(&forge, link->uris.patch_value);
    lv2_atom_forge_path(&forge, path, (uint32_t)strlen(path));
  }
  lv2_atom_forge_pop(&forge, &frame);
  link->write(link->controller, model_port(link->model, PORT_EVENTS, 0), forge.offset,
              link->uris.event_transfer, buffer);
}

void link_watch(Link* link, bool wanted, double now) {
  if (wanted && (!link->is_watching || now >= link->next_watch)) {
    // After a pause in these calls, the file may have changed unseen.
    const bool has_paused = !link->is_watching || now > link->next_watch + WATCH_SECONDS;
    link->next_watch = now + WATCH_REPEAT_SECONDS;
    send_message(link, link->uris.watch, NULL);
    if (link->uris.file_key && (has_paused || !link->model->path)) {
      send_message(link, link->uris.patch_get, NULL);
    }
  } else if (!wanted && link->is_watching) {
    send_message(link, link->uris.unwatch, NULL);
  }
  link->is_watching = wanted;
}

void link_clear_peaks(const Link* link) {
  send_message(link, link->uris.clear_peaks, NULL);
}

bool link_request_file(const Link* link) {
  if (!link->request || !link->request->request) {
    return false;
  }
  const LV2UI_Request_Value_Status status =
      link->request->request(link->request->handle, link->uris.file_key, link->forge.Path, NULL);
  return status == LV2UI_REQUEST_VALUE_SUCCESS || status == LV2UI_REQUEST_VALUE_BUSY;
}

void link_set_file(const Link* link, const char* path) {
  if (strlen(path) < PATH_MAX) {
    send_message(link, link->uris.patch_set, path);
  }
}
