"""Runs the formatters and linters."""

from __future__ import annotations

import os
import platform
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from . import kernels
from .prerequisites import LINTERS

# The path analysis gives up on a function after so many steps. Its own limit of 225,000, which --only keeps,
# takes three times as long over the whole tree.
WHOLE_TREE_FLAGS = ["-Xclang", "-analyzer-config", "-Xclang", "max-nodes=15000"]

TIDY = ["clang-tidy", "--quiet"]
FILES_PER_RUN = 12

FOLDERS = ("dsp", "examples", "plugin", "tests", "tools")


def _passes(command: list[str]) -> bool:
    environment = {**os.environ, "PYTHONPATH": str(LINTERS)}
    result = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if result.returncode:
        print(result.stdout + result.stderr, flush=True)
    return result.returncode == 0


def _variants(path: str) -> list[tuple[str, ...]]:
    """A kernel is checked at its widest, the FFT's also as plain C, and dsp/simd/'s in every set."""
    if not path.endswith("_kernel.c"):
        return [()]
    sets = kernels.sets(platform.machine())
    chosen = list(sets) if path.startswith("dsp/simd/") else list(sets)[-1:]
    if path.startswith("dsp/fft/") and "SCALAR" not in chosen:
        chosen.append("SCALAR")
    return [(f"-DTWIDDLE_KERNEL_{isa}", *sets[isa]) for isa in chosen]


def _tidy_commands(paths: list[str], flags: list[str]) -> list[list[str]]:
    """Files share a run, as starting one costs a quarter of checking a file."""
    commands, groups = [], defaultdict(list)
    for path in paths:
        for variant in _variants(path):
            # The check of va_list keeps names from a run's first file, and goes wrong in the others.
            if "va_" in Path(path).read_text(encoding="utf-8"):
                commands.append([*TIDY, path, "--", *flags, *variant])
            else:
                groups[variant].append(path)
    for variant, group in groups.items():
        for at in range(0, len(group), FILES_PER_RUN):
            files = group[at : at + FILES_PER_RUN]
            commands.append([*TIDY, "--checks=-clang-analyzer-valist.*", *files, "--", *flags, *variant])
    return commands


def lint(only: list[str], c_flags: list[str], jobs: int) -> bool:
    """Checks the files whose path starts with one of `only`, or all. Runs from the top of the tree."""
    found = ["wscript", *(str(path) for folder in FOLDERS for path in sorted(Path(folder).rglob("*")))]
    paths = [path for path in found if not only or path.startswith(tuple(only))]
    c_files = [path for path in paths if path.endswith((".c", ".h", ".cpp"))]
    python_files = [path for path in paths if path.endswith((".py", "wscript"))]
    typed_files = [path for path in python_files if not path.startswith("tests/")]

    commands = [["clang-format", "--dry-run", "--Werror", *c_files]] if c_files else []
    if python_files:
        commands.append([str(LINTERS / "bin/ruff"), "check", *python_files])
        commands.append([str(LINTERS / "bin/ruff"), "format", "--diff", *python_files])
    if typed_files:
        commands.append([sys.executable, "-m", "mypy", *typed_files])
    flags = c_flags if only else c_flags + WHOLE_TREE_FLAGS
    commands += _tidy_commands([path for path in c_files if path.endswith(".c")], flags)
    with ThreadPoolExecutor(jobs) as pool:
        failures = list(pool.map(_passes, commands)).count(False)
    print(f"Linted {len(c_files) + len(python_files)} files: {failures} of {len(commands)} runs found faults")
    return failures == 0
