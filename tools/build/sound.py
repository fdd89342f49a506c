"""Runs the programs of tools/sound/ with the Python packages that they need, which lie beside the tree."""

from __future__ import annotations

import os
import subprocess
import sys
from typing import Any

from .prerequisites import SOUND, TOOLS

FOLDER_OPTIONS = ("speech", "noise", "music")
QUICK_COMPILING = {"XLA_FLAGS": "--xla_backend_optimization_level=0 --xla_llvm_disable_expensive_passes=true"}


def add_options(group: Any) -> None:
    for kind in FOLDER_OPTIONS:
        group.add_option(f"--{kind}-dir", action="append", default=[], help=f"train, score: more {kind}")
    group.add_option("--pairs-dir", help="score: a folder with clean/ and noisy/")
    group.add_option("--validation", action="store_true", help="score: use held-out training data")
    group.add_option("--seed", help="soak, train, score: of the random draws")
    group.add_option("--steps", help="train: how many")


def run(program: str, options: Any, names: list[str], *more: str) -> bool:
    """`program` is "train" or "score". Each gets the options that it knows."""
    words = [f"--{kind}={folder}" for kind in FOLDER_OPTIONS for folder in getattr(options, f"{kind}_dir")]
    values = {"seed": options.seed, "steps": options.steps, "pairs": options.pairs_dir}
    words += [f"--{name}={value}" for name, value in values.items() if value]
    words += [f"--{name}" for name in ("validation", "smoke") if getattr(options, name)]
    if not (SOUND / ("requirements-score.txt" if program == "score" else "requirements.txt")).exists():
        print(f"{program} needs some Python packages. Run ./waf setup {program}.")
        return False
    command = [sys.executable, "-m", f"tools.sound.{program}", *words, *more, "--", *names]
    environment = {**os.environ, "PYTHONPATH": str(SOUND), **(QUICK_COMPILING if options.smoke else {})}
    return subprocess.call(command, cwd=TOOLS.parent, env=environment) == 0
