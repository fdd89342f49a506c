"""Reads Turtle, through serdi, into trees of nodes, and writes such trees out again."""

from __future__ import annotations

import json
import re
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Union

LV2 = "http://lv2plug.in/ns/"
PREFIXES = {
    "atom": LV2 + "ext/atom#",
    "doap": "http://usefulinc.com/ns/doap#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "idpy": "http://harrisonconsoles.com/lv2/inlinedisplay#",
    "log": LV2 + "ext/log#",
    "lv2": LV2 + "lv2core#",
    "opts": LV2 + "ext/options#",
    "patch": LV2 + "ext/patch#",
    "pg": LV2 + "ext/port-groups#",
    "pprops": LV2 + "ext/port-props#",
    "pset": LV2 + "ext/presets#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "rsz": LV2 + "ext/resize-port#",
    "state": LV2 + "ext/state#",
    "tw": "urn:twiddle:build#",
    "ui": LV2 + "extensions/ui#",
    "units": LV2 + "extensions/units#",
    "urid": LV2 + "ext/urid#",
    "work": LV2 + "ext/worker#",
}
TRIPLE = re.compile(r"(\S+) (\S+) (.*) \.")
LITERAL = re.compile(r'(".*")(?:\^\^<.*#(\w+)>)?')


class DescriptionError(Exception):
    """A file in ttl/ is wrong."""


@dataclass(eq=False)
class Node:
    """A resource. Its name is "prefix:name", "<uri>", or empty for a blank node."""

    name: str = ""
    properties: dict[str, list[Value]] = field(default_factory=dict)

    def add(self, key: str, *values: Value) -> Node:
        self.properties.setdefault(key, []).extend(values)
        return self

    def link(self, key: str, *names: str) -> Node:
        return self.add(key, *map(Node, names))

    def nodes(self, key: str) -> list[Node]:
        return [value for value in self.properties.get(key, []) if isinstance(value, Node)]

    def has(self, key: str, name: str) -> bool:
        return any(node.name == name for node in self.nodes(key))

    def flag(self, key: str) -> bool:
        return self.properties.get(key) == [True]

    def text(self, key: str) -> str:
        values = self.properties.get(key, [])
        if len(values) != 1 or not isinstance(values[0], str):
            raise DescriptionError(f"{self.label()} needs one string as {key}")
        return values[0]

    def number(self, key: str) -> float:
        values = self.properties.get(key, [])
        if len(values) != 1 or not isinstance(values[0], (int, float)):
            raise DescriptionError(f"{self.label()} needs one number as {key}")
        return values[0]

    def label(self) -> str:
        return self.name or f"the node {self.properties.get('lv2:symbol', list(self.properties))}"

    def is_list(self) -> bool:
        return self.name == "rdf:nil" or "rdf:first" in self.properties

    def items(self) -> list[Value]:
        """The members of an RDF list."""
        if self.name == "rdf:nil":
            return []
        return self.properties["rdf:first"] + self.nodes("rdf:rest")[0].items()


Value = Union[Node, str, int, float, bool]


def _shorten(term: str) -> str:
    for prefix, base in PREFIXES.items():
        if term.startswith("<" + base):
            return f"{prefix}:{term[len(base) + 1 : -1]}"
    return term


def _literal(text: str, kind: str | None) -> Value:
    value: str = json.loads(text)
    if kind == "boolean":
        return value == "true"
    if kind == "integer":
        return int(value)
    return float(value) if kind in ("decimal", "double") else value


def read(paths: Iterable[Path]) -> dict[str, Node]:
    """Parses the files as one graph, and returns its named nodes."""
    graph: dict[str, Node] = {}

    def node(term: str) -> Node:
        name = _shorten(term)
        return graph.setdefault(name, Node("" if name.startswith("_:") else name))

    for number, path in enumerate(paths):
        command = ["serdi", "-p", f"file{number}_", "-o", "ntriples", str(path)]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        if result.returncode or result.stderr:
            raise DescriptionError(result.stderr.strip())
        for subject, key, value in TRIPLE.findall(result.stdout):
            literal = LITERAL.fullmatch(value)
            node(subject).add(_shorten(key), _literal(literal[1], literal[2]) if literal else node(value))
    return {name: found for name, found in graph.items() if found.name}


def _body(node: Node, depth: int) -> str:
    def term(value: Value) -> str:
        if not isinstance(value, Node):
            return json.dumps(value, ensure_ascii=False)
        return value.name or "[\n" + _body(value, depth + 1) + "\n" + "  " * depth + "]"

    return " ;\n".join(
        "  " * depth + ("a" if key == "rdf:type" else key) + " " + ", ".join(map(term, values))
        for key, values in node.properties.items()
        if values and not key.startswith("tw:")
    )


def write(nodes: Iterable[Node]) -> str:
    """Turtle for the nodes, without the properties that only the build reads."""
    text = "".join(f"\n{node.name}\n{_body(node, 1)} .\n" for node in nodes)
    used = (f"@prefix {prefix}: <{base}> .\n" for prefix, base in PREFIXES.items() if f"{prefix}:" in text)
    return "".join(used) + text
