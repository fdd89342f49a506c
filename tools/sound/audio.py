"""Mono audio as arrays: reading, resampling and levels."""

from __future__ import annotations

import subprocess
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import soundfile
import soxr

RATE = 48000

Array = Any  # Of NumPy or JAX
Random: TypeAlias = np.random.Generator


def read(path: Path, seconds: float = 600, middle: bool = False) -> tuple[Array, int]:
    """The first channel and its rate: at most `seconds`, from the start or around the middle."""
    if path.suffix == ".g722":
        decode = ["ffmpeg", "-v", "error", "-f", "g722", "-i", "pipe:", "-f", "f32le", "pipe:"]
        raw = subprocess.run(decode, input=path.read_bytes(), capture_output=True, check=True).stdout
        return np.frombuffer(raw, np.float32)[: round(seconds * 16000)], 16000
    with soundfile.SoundFile(path) as file:
        frames = round(seconds * file.samplerate)
        if middle and file.frames > frames:
            file.seek((file.frames - frames) // 2)
        return file.read(frames, "float32", always_2d=True)[:, 0].copy(), file.samplerate


def resample(audio: Array, rate: float, new_rate: float = RATE) -> Array:
    return audio if rate == new_rate else soxr.resample(audio, rate, new_rate)


def load(path: Path, seconds: float = 600, middle: bool = False) -> Array:
    return resample(*read(path, seconds, middle))


def amplitude(decibels: Array) -> Array:
    return 10 ** (decibels / 20)


def log_uniform(random: Random, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def short_powers(audio: Array, rate: float) -> Array:
    """The mean square of each 30 ms."""
    step = round(0.03 * rate)
    padded = np.pad(audio, (0, -len(audio) % step))
    return np.mean(padded.reshape(-1, step) ** 2, axis=1) + 1e-14


def active_level(audio: Array, rate: float = RATE) -> float:
    """The RMS of the stretches within 25 dB of the loudest."""
    powers = short_powers(audio, rate)
    return float(np.sqrt(powers[powers > powers.max() * 10**-2.5].mean()))


def normalised(audio: Array, rate: float = RATE) -> Array:
    return (audio / active_level(audio, rate)).astype(np.float32)
