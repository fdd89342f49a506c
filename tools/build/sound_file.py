"""Streams audio files as floats through libsndfile, so that the demo needs no Python package."""

from __future__ import annotations

import ctypes
import ctypes.util
import functools
import os
from array import array
from collections.abc import Iterator
from pathlib import Path

BLOCK_FRAMES = 16384

_READ = 0x10
_WRITE = 0x20
_RF64_FLOAT = 0x220006
_RF64_AUTO_DOWNGRADE = 0x1210


class SoundError(Exception):
    """A file cannot be read or written."""


class _Info(ctypes.Structure):
    _fields_ = (
        ("frames", ctypes.c_int64),
        ("rate", ctypes.c_int),
        ("channels", ctypes.c_int),
        ("format", ctypes.c_int),
        ("sections", ctypes.c_int),
        ("seekable", ctypes.c_int),
    )


@functools.cache
def _library() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL(ctypes.util.find_library("sndfile") or "libsndfile.so.1")
    except OSError as error:
        raise SoundError(f"libsndfile is not installed: {error}") from error
    library.sf_open.restype = ctypes.c_void_p
    library.sf_strerror.restype = ctypes.c_char_p
    for transfer in (library.sf_read_float, library.sf_write_float):
        transfer.argtypes = (ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64)
        transfer.restype = ctypes.c_int64
    return library


def silence(samples: int) -> array[float]:
    """Returns that many zeros."""
    return array("f", [0.0]) * samples


class SoundFile:
    """An open file, to be used with contextlib.closing(). Samples are interleaved."""

    def __init__(self, path: Path, *, rate: int = 0, channels: int = 0) -> None:
        """Opens a file to read, or given a rate and channels, creates a float WAV (RF64 past 4 GiB)."""
        self._path = path
        info = _Info(rate=rate, channels=channels, format=_RF64_FLOAT if rate else 0)
        mode = _WRITE if rate else _READ
        self._handle = ctypes.c_void_p(_library().sf_open(os.fsencode(path), mode, ctypes.byref(info)))
        if not self._handle:
            raise self._failure()
        if rate:
            _library().sf_command(self._handle, _RF64_AUTO_DOWNGRADE, None, 1)
        self.rate: int = info.rate
        self.channels: int = info.channels

    def _failure(self) -> SoundError:
        return SoundError(f"{self._path}: {_library().sf_strerror(self._handle).decode(errors='replace')}")

    def close(self) -> None:
        _library().sf_close(self._handle)

    def read(self, frames: int) -> array[float]:
        """Returns the next frames, fewer at the end of the file."""
        samples = silence(frames * self.channels)
        count = _library().sf_read_float(self._handle, samples.buffer_info()[0], len(samples))
        if _library().sf_error(self._handle):
            raise self._failure()
        return samples[:count]

    def blocks(self, frames: int = BLOCK_FRAMES) -> Iterator[array[float]]:
        """Yields the rest of the file."""
        while block := self.read(frames):
            yield block

    def write(self, samples: array[float]) -> None:
        if _library().sf_write_float(self._handle, samples.buffer_info()[0], len(samples)) != len(samples):
            raise self._failure()
