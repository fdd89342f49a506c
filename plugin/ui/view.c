#include "plugin/ui/view.h"

#include "plugin/ui/popups.h"
#include "plugin/ui/widgets.h"

#define BRAND "Twiddle"

enum { WORD_GAP = 7, MARGIN = 12, DIVIDER_MARGIN = 16 };

static bool is_damaged(const Editor* editor, Box box) {
  const cairo_rectangle_int_t pixels = box_pixels(box, editor->scale);
  return pixels.width > 0 &&
         cairo_region_contains_rectangle(editor->damage, &pixels) != CAIRO_REGION_OVERLAP_OUT;
}

static void draw_title(const Editor* editor, cairo_t* cr) {
  const PluginInfo* plugin = editor->model.plugin;
  Box box = editor->layout.title;
  box_take_left(&box, text_draw(cr, box, (TextStyle){TYPE_TITLE, COLOUR_MUTED, ALIGN_LEFT, false}, BRAND) +
                          WORD_GAP);
  box_take_left(&box,
                text_draw(cr, box, (TextStyle){TYPE_TITLE, COLOUR_BRIGHT, ALIGN_LEFT, true}, plugin->name) +
                    MARGIN);
  const size_t soloed = bands_soloed(&editor->graph.bands);
  const bool is_bypassed = editor->model.values[CONTROL_ENABLED] == 0.0f;
  const Words mode = is_bypassed ? words_format("bypassed")
                     : soloed    ? words_format("band %zu in solo", soloed)
                                 : words_format(plugin->channels > 1 ? "stereo" : "mono");
  box.y += 2; // On the title's baseline
  text_draw(cr, box,
            (TextStyle){TYPE_NORMAL, is_bypassed || soloed ? COLOUR_ACCENT : COLOUR_MUTED, ALIGN_LEFT, false},
            mode.text);
}

/// Others are explained by their control.
static const char* const widget_hints[WIDGET_KINDS] = {
    [WIDGET_BAND] = "Shows the controls of this band.",
    [WIDGET_METERS] =
        "Peaks in dBFS. The highest stays above, red once it reaches full scale. Click to clear.",
    [WIDGET_LOAD] = "Asks the host for a file.",
    [WIDGET_PREVIOUS] = "Loads the previous file of the same folder.",
    [WIDGET_NEXT] = "Loads the next file of the same folder.",
    [WIDGET_ZOOM] = "The range of the gain axis. Click, or turn the wheel.",
    [WIDGET_OFFER] =
        "Low, narrow bands need a long filter, which in linear phase has more latency. Click to set it.",
    [WIDGET_UNLOAD] = "Unloads the file.",
};

static const char* hint(const Editor* editor) {
  const Graph* graph = &editor->graph;
  const Widget* widget = editor->hovered;
  if (editor->entry.knob) {
    return editor->entry.is_refused
               ? "That is not a value for this control. Type a number, with a point or a comma."
               : "Type a value and press Enter, or Escape to leave it as it was.";
  }
  if (graph->lit_handle < graph->bands.count) {
    return "Drag for frequency and gain, and turn the wheel for Q. Right-click for the type, double-click to "
           "reset.";
  }
  if (graph->lit_handle != NO_HANDLE) {
    return editor_control(editor, graph_handle(graph, graph->lit_handle).across)->comment;
  }
  const char* remark = editor->model.remark;
  const bool is_on_file = widget && (widget->kind == WIDGET_FILE || widget->kind == WIDGET_PREVIOUS ||
                                     widget->kind == WIDGET_NEXT);
  if (remark && *remark && (!widget || is_on_file)) {
    return remark;
  }
  if (graph->has_cursor) {
    return "The wheel changes the range of levels.";
  }
  if (!widget) {
    return editor->model.plugin->comment;
  }
  return widget_hints[widget->kind] ? widget_hints[widget->kind]
                                    : editor_control(editor, widget->control)->comment;
}

static void draw_footer(const Editor* editor, cairo_t* cr) {
  const bool is_fault = editor->notice || (editor->entry.knob && editor->entry.is_refused);
  const TextStyle style = {TYPE_NORMAL, is_fault ? COLOUR_FAULT : COLOUR_MUTED, ALIGN_LEFT, false};
  text_draw_wrapped(cr, box_inset(editor->layout.footer, MARGIN, 0.0), style,
                    editor->notice ? editor->notice : hint(editor));
}

static void draw_surroundings(Editor* editor, cairo_t* cr) {
  const Layout* layout = &editor->layout;
  paint_colour(cr, COLOUR_GROUND, 1.0);
  cairo_paint(cr);
  paint_box(cr, layout->header, COLOUR_PANEL, 1.0);
  paint_box(cr, layout->strip, COLOUR_PANEL, 1.0);
  for (size_t i = 0; i < layout->group_count; ++i) {
    Box box = box_inset(layout->groups[i].box, 0.0, DIVIDER_MARGIN);
    if (box.x > 0.0) {
      paint_box(cr, box_take_left(&box, 1.0), COLOUR_RAISED, 1.0);
    }
  }
  if (is_damaged(editor, layout->title)) {
    draw_title(editor, cr);
  }
  if (is_damaged(editor, layout->graph)) {
    graph_draw_frame(&editor->graph, cr);
  }
  if (is_damaged(editor, layout->footer)) {
    draw_footer(editor, cr);
  }
  for (size_t i = 0; i < layout->widget_count; ++i) {
    if (is_damaged(editor, layout->widgets[i].box)) {
      widget_draw(editor, cr, &layout->widgets[i]);
    }
  }
}

/// Takes a plot out of the damage, and returns whether it had any.
static bool set_aside(Editor* editor, Box plot) {
  const bool was_damaged = is_damaged(editor, plot);
  const cairo_rectangle_int_t pixels = box_pixels(plot, editor->scale);
  cairo_region_subtract_rectangle(editor->damage, &pixels);
  return was_damaged;
}

void view_draw(Editor* editor, cairo_surface_t* image) {
  Graph* graph = &editor->graph;
  cairo_t* cr = paint_begin(image, editor->scale);

  // Most frames change the plots alone. They paint all of their pixels, so they need no ground.
  const bool draws_upper = set_aside(editor, graph->axes.box);
  const bool draws_lower = set_aside(editor, graph->lower);
  if (!cairo_region_is_empty(editor->damage)) {
    cairo_save(cr);
    pane_clip(cr, editor->damage);
    draw_surroundings(editor, cr);
    cairo_restore(cr);
  }
  if (draws_upper) {
    graph_draw_upper(graph, cr);
    editor_damage(editor, graph->axes.box);
  }
  if (draws_lower) {
    cairo_save(cr);
    paint_clip(cr, graph->lower);
    graph_draw_lower(graph, cr);
    cairo_restore(cr);
    editor_damage(editor, graph->lower);
  }
  if (editor->menu.control != NO_CONTROL && is_damaged(editor, editor->menu.box)) {
    pane_clip(cr, editor->damage);
    menu_draw(editor, cr);
  }
  cairo_destroy(cr);
}
