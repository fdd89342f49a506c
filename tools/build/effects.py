"""The effects that ttl/ declares, and the mono and stereo plugins that follow from each."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from . import turtle
from .turtle import DescriptionError, Node, Value

UNIT_SYMBOLS = {
    "units:cent": "ct",
    "units:db": "dB",
    "units:frame": "samples",
    "units:hz": "Hz",
    "units:ms": "ms",
    "units:oct": "oct",
    "units:pc": "%",
    "units:s": "s",
}
SHARED_CONTROLS = ("tw:enabled", "tw:latency", "tw:mix")


class Control:
    def __init__(self, node: Node) -> None:
        self.node = node
        self.symbol = node.text("lv2:symbol")
        self.name = node.text("lv2:name")
        self.comment = node.text("rdfs:comment")
        self.is_output = node.has("rdf:type", "lv2:OutputPort")
        self.stereo_only = node.flag("tw:stereoOnly")
        self.minimum = node.number("lv2:minimum")
        self.maximum = node.number("lv2:maximum")
        has_default = not self.is_output or "lv2:default" in node.properties
        self.default = node.number("lv2:default") if has_default else self.minimum
        self.points = sorted(
            (p.number("rdf:value"), p.text("rdfs:label")) for p in node.nodes("lv2:scalePoint")
        )
        self.check(self.default)

    def has(self, port_property: str) -> bool:
        return self.node.has("lv2:portProperty", port_property)

    def unit(self) -> str:
        units = self.node.nodes("units:unit")
        return (UNIT_SYMBOLS.get(units[0].name) or units[0].text("units:symbol")) if units else ""

    def check(self, value: float) -> None:
        listed = not self.has("lv2:enumeration") or self.is_output or value in dict(self.points)
        if not (listed and self.minimum <= value <= self.maximum):
            raise DescriptionError(f"{self.symbol} cannot be {value}")


@dataclass
class Effect:
    node: Node
    controls: list[Control]
    presets: list[Node]
    look: Node

    @property
    def key(self) -> str:
        return self.node.name[len("<urn:twiddle:") : -1]

    @property
    def parameters(self) -> list[Node]:
        return self.node.nodes("patch:writable")

    @property
    def has_state(self) -> bool:
        return bool(self.parameters) or self.node.flag("tw:learns")


@dataclass
class Port:
    role: str
    index: int  # The channel, or the place among the effect's controls


@dataclass
class Plugin:
    effect: Effect
    channels: int

    @property
    def key(self) -> str:
        return self.effect.key + ("-stereo" if self.channels == 2 else "")

    @property
    def uri(self) -> str:
        return f"urn:twiddle:{self.key}"

    @property
    def name(self) -> str:
        """The effect comes first, as a mixer strip shows only the start of a name."""
        return self.effect.node.text("doap:name") + (" Stereo" if self.channels == 2 else "") + " (Twiddle)"

    @property
    def side_channels(self) -> int:
        return self.channels if self.effect.node.flag("tw:sidechain") else 0

    def ports(self) -> list[Port]:
        """The effect's own controls come last, so that adding one moves no other port."""
        controls = [
            Port("control", index)
            for index, control in enumerate(self.effect.controls)
            if (self.channels == 2 or not control.stereo_only)
            and not (control.symbol == "mix" and self.effect.node.flag("tw:transparent"))
        ]
        return [
            *(Port("input", channel) for channel in range(self.channels + self.side_channels)),
            *(Port("output", channel) for channel in range(self.channels)),
            *(port for port in controls if port.index < len(SHARED_CONTROLS)),
            Port("events", 0),
            Port("notify", 0),
            *(port for port in controls if port.index >= len(SHARED_CONTROLS)),
        ]

    def controls(self) -> list[Control]:
        """Those that have a port."""
        return [self.effect.controls[port.index] for port in self.ports() if port.role == "control"]


def _numbered(node: Node, number: int) -> Node:
    """One repeat of a control: {n} in a string is its number, and a list has a value for each repeat."""

    def pick(value: Value) -> Value:
        if isinstance(value, Node) and value.is_list():
            return value.items()[number - 1]
        return value.replace("{n}", str(number)) if isinstance(value, str) else value

    return Node("", {key: [pick(value) for value in values] for key, values in node.properties.items()})


def _expand(entry: Value) -> Iterator[Node]:
    if not isinstance(entry, Node):
        raise DescriptionError(f"{entry!r} is not a control")
    if entry.is_list():
        for item in entry.items():
            yield from _expand(item)
    elif "tw:repeat" in entry.properties:
        for number in range(1, int(entry.number("tw:repeat")) + 1):
            yield from (_numbered(node, number) for node in _expand(entry.nodes("tw:controls")[0]))
    elif "tw:controls" in entry.properties:
        yield from _expand(entry.nodes("tw:controls")[0])
    else:
        inherited = {
            key: values for base in entry.nodes("tw:like") for key, values in base.properties.items()
        }
        yield Node(entry.name, {**inherited, **entry.properties})


def load(folder: Path) -> list[Effect]:
    graph = turtle.read(sorted(folder.rglob("*.ttl")))
    effects = []
    for name, node in sorted(graph.items()):
        if node.has("rdf:type", "tw:Effect"):
            enabled, latency, mix = (graph[shared] for shared in SHARED_CONTROLS)
            latency = Node("", {**latency.properties, "lv2:maximum": [node.number("tw:maxLatency")]})
            controls = [Control(control) for control in (enabled, latency, mix, *_expand(node))]
            presets = [preset for preset in graph.values() if preset.has("lv2:appliesTo", name)]
            looks = [graph["tw:usualLook"], *node.nodes("tw:look")]
            look = Node("", {key: values for part in looks for key, values in part.properties.items()})
            effects.append(Effect(node, controls, presets, look))
    return effects


def plugins(effects: list[Effect]) -> list[Plugin]:
    return [Plugin(effect, channels) for effect in effects for channels in (1, 2)]
