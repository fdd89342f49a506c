"""What the builds under a sanitizer watch. They take the rest from the release build, to be quick."""

from __future__ import annotations

from pathlib import Path

from . import kernels

FLAGS = {
    "address": ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"],
    "thread": ["-fsanitize=thread"],
}

# These checks would keep every vector in memory. Each load and store is still checked against its buffer.
KERNEL_FLAGS = {
    "address": [
        "-fno-sanitize=null,alignment,pointer-overflow,object-size",
        "-fno-sanitize-address-use-after-scope",
    ]
}

# A sanitizer slows these down some thirty times, so it watches each only in the program that tests it.
HOT_KERNELS = {"dsp/fft/fft_kernel.c": "test_fft", "dsp/network/layers_kernel.c": "test_network"}


def watches(build: str, source: str, isa: str | None) -> bool:
    if build not in FLAGS:
        return True
    if isa:  # All sets come from one source, and the widest reaches furthest into a buffer.
        return source not in HOT_KERNELS and isa == kernels.runnable_sets()[-1]
    # These tests hand the product memory from the heap, which is watched wherever it is asked for.
    if source.startswith("tests/host/"):
        text = Path(source).read_text(encoding="utf-8")
        return "TWIDDLE_SANITIZED" in text or (build == "thread" and "pthread_" in text)
    return True
