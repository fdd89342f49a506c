"""Keeps the options in docs/command.md and the man page equal to tools/cli/options.def."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

SOURCE = "tools/cli/options.def"
MARK = f"From {SOURCE}, by ./waf docs"
TEXT = r'((?:\s*"[^"]*")+)'
ENTRY = re.compile(rf"^OPTION\(\w+, (?:0|'(\w)'),{TEXT},{TEXT},{TEXT},{TEXT}\)", re.MULTILINE)


class Option(NamedTuple):
    letter: str
    name: str
    value: str
    text: str


def _load(top: Path) -> list[Option]:
    options = []
    for letter, *literals in ENTRY.findall((top / SOURCE).read_text()):
        name, value, summary, more = ("".join(re.findall(r'"([^"]*)"', text)) for text in literals)
        options.append(Option(letter, name, value, f"{summary}. {more}".strip()))
    return options


def _row(option: Option) -> str:
    letter = f"`-{option.letter}`, " if option.letter else ""
    return f"| {letter}`{f'--{option.name} {option.value}'.strip()}` | {option.text} |\n"


def _paragraph(option: Option) -> str:
    letter = rf"\fB-{option.letter}\fR, " if option.letter else ""
    value = rf" \fI{option.value.lower()}\fR" if option.value else ""
    text = re.sub(r"`([^`]*)`", r"\\fB\1\\fR", option.text).replace(". ", ".\n")
    return f".TP\n{letter}\\fB--{option.name}\\fR{value}\n{text}\n".replace("-", r"\-")


def outdated_pages(top: Path) -> dict[Path, str]:
    """The new text of each of the two pages that differs from the source."""
    options = _load(top)
    table = "| option | what it does |\n| --- | --- |\n" + "".join(map(_row, options))
    sections = {
        "command.md": (f"<!-- {MARK} -->\n", table, "<!-- End -->\n"),
        "twiddle.1": (f'.\\" {MARK}\n', "".join(map(_paragraph, options)), '.\\" End\n'),
    }
    pages = {}
    for name, (begin, section, end) in sections.items():
        path = top / "docs" / name
        old = path.read_text()
        before, _, rest = old.partition(begin)
        new = before + begin + section + end + rest.partition(end)[2]
        if new != old:
            pages[path] = new
    return pages
