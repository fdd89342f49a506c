"""Keeps the tables of controls and presets in docs/ equal to ttl/."""

from __future__ import annotations

import re
from pathlib import Path

from .effects import SHARED_CONTROLS, Control, Effect

BEGIN = "<!-- From ttl/, by ./waf docs -->\n"
END = "<!-- End -->\n"
SECTION = re.compile(re.escape(BEGIN) + ".*?" + re.escape(END), re.DOTALL)


def _value(control: Control, value: float) -> str:
    if control.has("lv2:toggled"):
        return "on" if value else "off"
    return dict(control.points).get(value) or f"{value:g} {control.unit()}".strip()


def _range(control: Control) -> str:
    if control.has("lv2:toggled"):
        return "button" if control.has("pprops:trigger") else "off, on"
    if control.has("lv2:enumeration"):
        return ", ".join(
            label if label == f"{value:g}" else f"{label} ({value:g})" for value, label in control.points
        )
    return f"{control.minimum:g} to {control.maximum:g} {control.unit()}".strip()


def _row(repeats: list[Control]) -> str:
    first = repeats[0]
    name = f"`{first.symbol}`" + (f" to `{repeats[-1].symbol}`" if len(repeats) > 1 else "")
    defaults = ", ".join(dict.fromkeys(_value(control, control.default) for control in repeats))
    comment = first.comment + (" Stereo only." if first.stereo_only else "")
    return f"| {name} | {_range(first)} | {'output' if first.is_output else defaults} | {comment} |\n"


def _section(effect: Effect) -> str:
    rows: dict[str, list[Control]] = {}
    for control in effect.controls[len(SHARED_CONTROLS) :]:
        rows.setdefault(re.sub(r"\d+", "", control.symbol), []).append(control)
    text = "| control | range | default | what it does |\n| --- | --- | --- | --- |\n"
    text += "".join(map(_row, rows.values()))
    if effect.presets:
        text += "\n| preset | for |\n| --- | --- |\n"
        text += "".join(f"| {p.text('rdfs:label')} | {p.text('rdfs:comment')} |\n" for p in effect.presets)
    return BEGIN + text + END


def outdated_pages(effects: list[Effect], docs: Path) -> dict[Path, str]:
    """The new text of each effect's page that differs from ttl/. A page without the tables gains them."""
    pages = {}
    for effect in effects:
        path = docs / f"{effect.key}.md"
        old = path.read_text() if path.exists() else f"# {effect.node.text('doap:name')}\n"
        found = SECTION.search(old)
        new = (
            old.replace(found[0], _section(effect)) if found else f"{old}\n## Controls\n\n{_section(effect)}"
        )
        if new != old:
            pages[path] = new
    return pages
