"""Writes the Turtle files of the LV2 bundle."""

from __future__ import annotations

from . import turtle
from .effects import Effect, Plugin, Port, plugins
from .turtle import DescriptionError, Node

PROJECT = "<urn:twiddle:project>"
WINDOW = "<urn:twiddle:window>"
NOTIFY_BYTES = 32768  # Room for every kind of curve and a path in one run()
EVENTS_BYTES = 8192
STABLE_MINOR_VERSION = 2  # LV2 takes odd minor versions and 0 for development builds


def _group_name(plugin: Plugin, symbol: str) -> str:
    return f"<{plugin.uri}#{symbol}>"


def _group(plugin: Plugin, symbol: str, label: str) -> Node:
    layout = "pg:StereoGroup" if plugin.channels == 2 else "pg:MonoGroup"
    group = Node(_group_name(plugin, symbol))
    group.link("rdf:type", layout, "pg:OutputGroup" if symbol == "main_out" else "pg:InputGroup")
    if symbol == "sidechain":
        group.link("pg:sideChainOf", _group_name(plugin, "main_in"))
    return group.add("lv2:symbol", symbol).add("lv2:name", label).add("rdfs:label", label)


def _audio_port(plugin: Plugin, port: Port) -> Node:
    is_side = port.index >= plugin.channels
    if port.role == "output":
        direction, symbol, name, group = "lv2:OutputPort", "out", "Out", "main_out"
    elif is_side:
        direction, symbol, name, group = "lv2:InputPort", "side", "Sidechain", "sidechain"
    else:
        direction, symbol, name, group = "lv2:InputPort", "in", "In", "main_in"
    position = "center"
    if plugin.channels == 2:
        position = ("left", "right")[port.index % 2]
        symbol, name = f"{symbol}_{position[0]}", f"{name} {position}"
    node = Node().link("rdf:type", "lv2:AudioPort", direction).add("lv2:symbol", symbol).add("lv2:name", name)
    node.link("pg:group", _group_name(plugin, group)).link("lv2:designation", f"pg:{position}")
    return node.link("lv2:portProperty", "lv2:isSideChain", "lv2:connectionOptional") if is_side else node


def _atom_port(plugin: Plugin, port: Port) -> Node:
    is_input = port.role == "events"
    symbol = "control" if is_input else "notify"
    node = Node().link("rdf:type", "atom:AtomPort", "lv2:InputPort" if is_input else "lv2:OutputPort")
    node.add("lv2:symbol", symbol).add("lv2:name", symbol.title())
    node.link("atom:bufferType", "atom:Sequence").link("lv2:designation", "lv2:control")
    # Until a window opens, Ardour looks for state:StateChanged only in an output that supports these.
    if plugin.effect.parameters or (plugin.effect.has_state and not is_input):
        node.link("atom:supports", "patch:Message")
    node.link("lv2:portProperty", "lv2:connectionOptional")
    return node.add("rsz:minimumSize", EVENTS_BYTES if is_input else NOTIFY_BYTES)


def _control_port(plugin: Plugin, port: Port) -> Node:
    control = plugin.effect.controls[port.index]
    kinds = [Node("lv2:ControlPort"), Node("lv2:OutputPort" if control.is_output else "lv2:InputPort")]
    return Node("", {"rdf:type": [], **control.node.properties} | {"rdf:type": list(kinds)})


def _description(plugin: Plugin, with_window: bool) -> list[Node]:
    source = plugin.effect.node
    classes = (kind.name for kind in source.nodes("rdf:type") if kind.name != "tw:Effect")
    node = Node(f"<{plugin.uri}>").link("rdf:type", "lv2:Plugin", *classes)
    node.add("doap:name", plugin.name).add("rdfs:comment", source.text("rdfs:comment"))
    node.link("lv2:project", PROJECT).link("doap:license", "<http://opensource.org/licenses/isc>")
    node.add("lv2:minorVersion", STABLE_MINOR_VERSION).add("lv2:microVersion", 0)
    node.link("lv2:optionalFeature", "lv2:hardRTCapable", "urid:map", "log:log", "idpy:queue_draw")
    node.link("lv2:extensionData", "idpy:interface")
    if plugin.effect.has_state:
        node.link("lv2:optionalFeature", "state:threadSafeRestore")
        node.link("lv2:extensionData", "state:interface")
    if plugin.effect.parameters:
        node.link("lv2:optionalFeature", "work:schedule", "state:mapPath", "state:freePath")
        node.link("lv2:extensionData", "work:interface").add("patch:writable", *plugin.effect.parameters)
    if with_window:
        node.link("ui:ui", WINDOW)

    groups = [_group(plugin, "main_in", "Input"), _group(plugin, "main_out", "Output")]
    node.add("pg:mainInput", groups[0]).add("pg:mainOutput", groups[1])
    if plugin.side_channels:
        groups.append(_group(plugin, "sidechain", "Sidechain"))
    makers = {"input": _audio_port, "output": _audio_port, "control": _control_port}
    for index, port in enumerate(plugin.ports()):
        node.add("lv2:port", makers.get(port.role, _atom_port)(plugin, port).add("lv2:index", index))
    return [node, *groups, *plugin.effect.parameters]


def _preset_head(plugin: Plugin, source: Node) -> Node:
    node = Node(f"<{plugin.uri}#{source.name.partition('#')[2]}").link("rdf:type", "pset:Preset")
    return node.link("lv2:appliesTo", f"<{plugin.uri}>").add("rdfs:label", source.text("rdfs:label"))


def _preset(plugin: Plugin, source: Node) -> Node:
    """Gives every control a value, so that a preset sounds the same whatever was set before."""
    values = {port.text("lv2:symbol"): port.number("pset:value") for port in source.nodes("lv2:port")}
    unknown = set(values) - {control.symbol for control in plugin.effect.controls}
    if unknown:
        raise DescriptionError(f"{source.name} sets unknown controls: {', '.join(sorted(unknown))}")
    node = _preset_head(plugin, source).add("rdfs:comment", source.text("rdfs:comment"))
    for control in plugin.controls():
        if not control.is_output and control.symbol != "enabled":
            value = values.get(control.symbol, control.default)
            control.check(value)
            node.add("lv2:port", Node().add("lv2:symbol", control.symbol).add("pset:value", float(value)))
    return node


def _window(effects: list[Effect]) -> Node:
    node = Node(WINDOW).link("rdf:type", "ui:X11UI").link("lv2:binary", "<twiddle_ui.so>")
    node.link("lv2:requiredFeature", "urid:map", "ui:idleInterface")
    node.link("lv2:optionalFeature", "ui:parent", "ui:resize", "ui:touch", "ui:requestValue", "opts:options")
    node.link("lv2:extensionData", "ui:idleInterface", "ui:showInterface", "opts:interface")
    node.link("opts:supportedOption", "ui:scaleFactor")
    for plugin in plugins(effects):
        protocols = {control.symbol: "ui:floatProtocol" for control in plugin.controls() if control.is_output}
        for symbol, protocol in {"notify": "atom:eventTransfer", **protocols}.items():
            notification = Node().link("ui:plugin", f"<{plugin.uri}>").add("lv2:symbol", symbol)
            node.add("ui:portNotification", notification.link("ui:protocol", protocol))
    return node


def _manifest(effects: list[Effect], with_window: bool) -> list[Node]:
    maintainer = Node().link("rdf:type", "foaf:Person").add("foaf:name", "Twiddle")
    project = Node(PROJECT).link("rdf:type", "doap:Project").add("doap:name", "Twiddle")
    nodes = [
        project.add("doap:maintainer", maintainer),
        Node("idpy:queue_draw").link("rdf:type", "lv2:Feature"),
        Node("idpy:interface").link("rdf:type", "lv2:ExtensionData"),
    ]
    for plugin in plugins(effects):
        entry = Node(f"<{plugin.uri}>").link("rdf:type", "lv2:Plugin").link("lv2:binary", "<twiddle.so>")
        nodes.append(entry.link("rdfs:seeAlso", f"<{plugin.key}.ttl>"))
        for preset in plugin.effect.presets:
            nodes.append(_preset_head(plugin, preset).link("rdfs:seeAlso", "<presets.ttl>"))
    return [*nodes, _window(effects)] if with_window else nodes


def files(effects: list[Effect], with_window: bool) -> dict[str, str]:
    """The text of each file, by name."""
    contents = {f"{plugin.key}.ttl": _description(plugin, with_window) for plugin in plugins(effects)}
    contents["manifest.ttl"] = _manifest(effects, with_window)
    contents["presets.ttl"] = [_preset(p, source) for p in plugins(effects) for source in p.effect.presets]
    return {name: turtle.write(nodes) for name, nodes in contents.items()}
