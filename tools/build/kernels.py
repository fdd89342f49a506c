"""The instruction sets that each *_kernel.c is compiled for."""

from __future__ import annotations

import functools
import platform
import re
from pathlib import Path

FLAGS: dict[str, dict[str, list[str]]] = {
    "x86_64": {
        "SSE2": [],
        "AVX2": ["-mavx2", "-mfma"],
        "AVX512": ["-mavx512f", "-mavx512dq", "-mavx512vl", "-mfma"],
    },
    "aarch64": {"NEON": []},
}


def sets(cpu: str) -> dict[str, list[str]]:
    """The compiler's flags for each, from narrow to wide."""
    return {"SCALAR": [], **FLAGS.get(cpu, {})}


@functools.cache
def runnable_sets() -> list[str]:
    features = set(re.findall(r"\w+", Path("/proc/cpuinfo").read_text()))
    return [
        isa
        for isa, flags in sets(platform.machine()).items()
        if {flag.removeprefix("-m") for flag in flags} <= features
    ]
