"""Runs the soak, which is the program in tests/soak/."""

from __future__ import annotations

import os
import subprocess
from typing import Any

HOURS = 25.0  # 2^32 frames take 24.9 at 48 kHz.
MINUTES = 20.0

# So that the heap's size is the same whenever the same blocks are allocated.
ALLOCATOR = "glibc.malloc.tcache_count=0:glibc.malloc.mmap_threshold=33554432"


def add_options(group: Any) -> None:
    group.add_option(
        "--hours", type=float, default=HOURS, help=f"soak: of audio for each plugin [default: {HOURS:g}]"
    )
    group.add_option(
        "--minutes", type=float, help=f"soak: under JACK [default: {MINUTES:g} for {HOURS:g} hours]"
    )


def run(program: str, options: Any, names: list[str], locations: dict[str, str]) -> bool:
    minutes = MINUTES * options.hours / HOURS if options.minutes is None else options.minutes
    seed = options.seed or "1"
    if not (0 < options.hours < 1e6 and 0 < minutes < 1e6 and seed.isdecimal()):
        print("--hours and --minutes take a positive number, and --seed a whole one.")
        return False
    environment = {**os.environ, **locations, "GLIBC_TUNABLES": ALLOCATOR}
    return subprocess.call([program, str(options.hours), str(minutes), seed, *names], env=environment) == 0
