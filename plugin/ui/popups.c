#include "plugin/ui/popups.h"

#include <math.h>
#include <string.h>

#define MENU_LEAST_WIDTH 130.0
#define MENU_GAP 3.0

void entry_open(Editor* editor, Widget* knob) {
  editor->entry = (Entry){.knob = knob, .is_untouched = true};
  pane_want_keys(editor->pane, true);
  editor_damage(editor, knob->box);
  editor_damage(editor, editor->layout.footer);
}

void entry_close(Editor* editor) {
  if (editor->entry.knob) {
    editor_damage(editor, editor->entry.knob->box);
    editor_damage(editor, editor->layout.footer);
    editor->entry.knob = NULL;
    pane_want_keys(editor->pane, false);
  }
}

void entry_type(Editor* editor, char key) {
  Entry* entry = &editor->entry;
  if (!entry->knob) {
    return;
  }
  editor_damage(editor, entry->knob->box);
  editor_damage(editor, editor->layout.footer);
  const size_t control = entry->knob->control;
  const size_t length = strlen(entry->text);
  float value = 0.0f;
  entry->is_refused = entry->is_untouched = false;
  if (key == KEY_ENTER && !length) {
    entry_close(editor);
  } else if (key == KEY_ENTER) {
    entry->is_refused = !words_parse(editor_control(editor, control), entry->text, &value);
    if (!entry->is_refused) {
      entry_close(editor);
      editor_tap(editor, control, value);
    }
  } else if (key == KEY_BACKSPACE) {
    entry->text[length - (length > 0)] = '\0';
  } else if (length + 1 < sizeof(entry->text)) {
    entry->text[length] = key;
  }
}

void entry_draw(const Editor* editor, cairo_t* cr) {
  const Entry* entry = &editor->entry;
  const size_t control = entry->knob->control;
  const Box box = layout_value_box(entry->knob);
  paint_rounded(cr, box, COLOUR_PLOT, entry->is_refused ? COLOUR_FAULT : COLOUR_ACCENT);

  const Box inside = box_inset(box, 2.0, 3.0);
  const TextStyle style = {TYPE_VALUE, entry->is_untouched ? COLOUR_MUTED : COLOUR_BRIGHT, ALIGN_CENTRE,
                           false};
  const Words old = words_value(editor_control(editor, control), editor->model.values[control]);
  const double width = text_draw(cr, inside, style, entry->is_untouched ? old.text : entry->text);
  if (!entry->is_untouched) {
    paint_box(cr, (Box){inside.x + (inside.width + width) / 2, inside.y, 1.0, inside.height}, COLOUR_ACCENT,
              1.0);
  }
}

void menu_open(Editor* editor, size_t control, Box anchor) {
  const double height =
      (double)editor_control(editor, control)->point_count * MENU_ITEM_HEIGHT + 2 * MENU_PADDING;
  const double width = fmax(anchor.width, MENU_LEAST_WIDTH);
  const double above = anchor.y - MENU_GAP - height;
  const Box box = {fmin(anchor.x, editor->layout.header.width - width),
                   above >= 0.0 ? above : anchor.y + anchor.height + MENU_GAP, width, height};
  editor->menu = (Menu){control, box, SIZE_MAX};
  pane_want_keys(editor->pane, true);
  editor_damage(editor, box);
}

void menu_close(Editor* editor) {
  if (editor->menu.control != NO_CONTROL) {
    editor_damage(editor, editor->menu.box);
    editor->menu.control = NO_CONTROL;
    pane_want_keys(editor->pane, false);
  }
}

void menu_point(Editor* editor, double x, double y) {
  Menu* menu = &editor->menu;
  const Box items = box_inset(menu->box, 0.0, MENU_PADDING);
  const size_t lit = box_contains(items, x, y) ? (size_t)((y - items.y) / MENU_ITEM_HEIGHT) : SIZE_MAX;
  if (lit != menu->lit) {
    menu->lit = lit;
    editor_damage(editor, menu->box);
  }
}

void menu_choose(Editor* editor) {
  const Menu menu = editor->menu;
  const ControlInfo* control = editor_control(editor, menu.control);
  menu_close(editor);
  if (menu.lit < control->point_count) {
    editor_tap(editor, menu.control, control->points[menu.lit].value);
  }
}

void menu_draw(const Editor* editor, cairo_t* cr) {
  const Menu* menu = &editor->menu;
  const ControlInfo* control = editor_control(editor, menu->control);
  paint_rounded(cr, menu->box, COLOUR_RAISED, COLOUR_FAINT);
  Box items = box_inset(menu->box, MENU_PADDING, MENU_PADDING);
  for (size_t i = 0; i < control->point_count; ++i) {
    const Box item = box_take_top(&items, MENU_ITEM_HEIGHT);
    if (i == menu->lit) {
      paint_rounded(cr, item, COLOUR_HOVER, COLOUR_HOVER);
    }
    const bool is_current = control->points[i].value == editor->model.values[menu->control];
    const TextStyle style = {TYPE_NORMAL, is_current ? COLOUR_ACCENT : COLOUR_BRIGHT, ALIGN_LEFT, false};
    text_draw(cr, box_inset(item, BUTTON_PADDING - MENU_PADDING, 0.0), style, control->points[i].label);
  }
}
