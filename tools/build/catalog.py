"""Writes the C tables of plugin/catalog.h, and the names of each effect's controls."""

from __future__ import annotations

import json
import re

from .effects import SHARED_CONTROLS, Control, Effect, Plugin, plugins

NOTICE = "// Written by the build from ttl/.\n\n"
FLAGS = {
    "lv2:toggled": "CONTROL_IS_TOGGLE",
    "lv2:integer": "CONTROL_IS_INTEGER",
    "lv2:enumeration": "CONTROL_IS_ENUMERATION",
    "pprops:logarithmic": "CONTROL_IS_LOGARITHMIC",
    "pprops:trigger": "CONTROL_IS_TRIGGER",
}


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _float(value: float) -> str:
    return f"{float(value)!r}f"


def _constant(*words: str) -> str:
    return "_".join(re.findall(r"[A-Za-z0-9]+", " ".join(words))).upper()


def _controls_header(effect: Effect) -> str:
    own = effect.controls[len(SHARED_CONTROLS) :]
    lines = ["#pragma once", "", "enum {"]
    lines += [f"  {_constant(effect.key, c.symbol)} = {effect.controls.index(c)}," for c in own]
    lines += [f"  {_constant(effect.key, 'control count')} = {len(effect.controls)},", "};", ""]
    for control in own:
        limits = {"min": control.minimum, "max": control.maximum, "default": control.default}
        for word, value in limits.items():
            lines.append(f"#define {_constant(effect.key, control.symbol, word)} ({_float(value)})")
        if control.has("lv2:enumeration") and control.has("lv2:integer"):
            for value, label in control.points:
                lines.append(f"#define {_constant(effect.key, control.symbol, 'is', label)} ({int(value)})")
    return NOTICE + "\n".join(lines) + "\n"


def _control_row(control: Control) -> str:
    flags = [name for key, name in FLAGS.items() if control.has(key)] + [
        "CONTROL_IS_OUTPUT"
    ] * control.is_output
    points = ", ".join(f"{{{_float(value)}, {_string(label)}}}" for value, label in control.points)
    fields = [
        *map(_string, (control.symbol, control.name, control.comment, control.unit())),
        *map(_float, (control.minimum, control.maximum, control.default)),
        " | ".join(flags) or "0",
        f"(const ScalePoint[]){{{points}}}" if points else "NULL",
        str(len(control.points)),
    ]
    return "  {" + ", ".join(fields) + "},\n"


def _look(effect: Effect) -> str:
    fields = [
        *(_string(effect.look.text(f"tw:{curve}Name")) for curve in ("input", "level", "gain")),
        *(str(effect.look.number(key)) for key in ("tw:divisions", "tw:gainTop", "tw:gainStep")),
        str(effect.look.flag("tw:spectrogram")).lower(),
    ]
    return "{" + ", ".join(fields) + "}"


def _plugin_row(plugin: Plugin) -> str:
    effect = plugin.effect
    ports = ", ".join(f"{{PORT_{port.role.upper()}, {port.index}}}" for port in plugin.ports())
    fields = [
        *map(
            _string, (plugin.uri, effect.key, effect.node.text("doap:name"), effect.node.text("rdfs:comment"))
        ),
        _string(effect.parameters[0].name[1:-1]) if effect.parameters else "NULL",
        f"{plugin.channels}, {plugin.side_channels}",
        f"{effect.key}_controls, {len(effect.controls)}",
        f"(const PortInfo[]){{{ports}}}, {len(plugin.ports())}",
        _look(effect),
    ]
    return "  {" + ", ".join(fields) + "},\n"


def _tables(effects: list[Effect]) -> str:
    text = NOTICE + '#include "generated/plugins.h"\n\n'
    for effect in effects:
        rows = "".join(map(_control_row, effect.controls))
        text += f"static const ControlInfo {effect.key}_controls[] = {{\n{rows}}};\n\n"
    return text + f"const PluginInfo catalog[] = {{\n{''.join(map(_plugin_row, plugins(effects)))}}};\n"


def _list_header(effects: list[Effect]) -> str:
    every = plugins(effects)
    return NOTICE + (
        '#pragma once\n\n#include "plugin/catalog.h"\n\n'
        f"extern const PluginInfo catalog[{len(every)}];\n\n"
        f"#define FOR_EACH_EFFECT(X) {' '.join(f'X({effect.key})' for effect in effects)}\n"
        "#define FOR_EACH_PLUGIN(X) "
        + " ".join(f"X({_string(plugin.uri)}, {plugin.effect.key})" for plugin in every)
        + "\n"
    )


def files(effects: list[Effect]) -> dict[str, str]:
    """The text of each file, by name."""
    headers = {f"{effect.key}_controls.h": _controls_header(effect) for effect in effects}
    return {**headers, "plugins.h": _list_header(effects), "plugins.c": _tables(effects)}
