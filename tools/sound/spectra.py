"""The frames and bands that both models hear, as dsp/network/bands.h makes them.

A stored frame has the real and imaginary parts of the bands that are single bins, then the amplitudes of the
wider bands. Such frames can be filtered and mixed with no further transform.
"""

from __future__ import annotations

import numpy as np
from scipy import fft

from .audio import Array, Random

FRAME_SECONDS = 0.032
STEP_SECONDS = 0.016
BIN_HZ = 1 / FRAME_SECONDS
SINGLE_BINS = 64
BANDS = 128
COLUMNS = BANDS + SINGLE_BINS

# How many bands have each width in bins
_WIDTHS = {1: SINGLE_BINS, 2: 24, 4: 12, 6: 8, 8: 6, 16: 6, 32: 3, 64: 5}
WIDTHS = np.repeat(list(_WIDTHS), list(_WIDTHS.values()))
EDGES = np.concatenate([[0], np.cumsum(WIDTHS)])
HERTZ = (EDGES[:-1] + EDGES[1:] - 1) / 2 * BIN_HZ
OCTAVES = np.log2(np.maximum(HERTZ, 16) / 1000).astype(np.float32)

# Two unrelated sounds in a wide band have a correlation of about this deviation.
CORRELATION_SPREAD = np.sqrt(0.6 / WIDTHS[SINGLE_BINS:]).astype(np.float32)


def window(size: int, live: bool) -> Array:
    """The sine window. In `live` it leans towards the present, and falls over a sixth of the frame."""
    fall = size // 6 if live else size // 2
    turns = np.concatenate([np.arange(size - fall) / (size - fall), 1 + np.arange(fall) / fall])
    weights = np.sin(np.pi / 2 * turns)
    return (weights / np.sqrt(size * np.sum(weights**2) / 2)).astype(np.float32)


def transform(audio: Array, rate: int, live: bool = False) -> Array:
    size = round(FRAME_SECONDS * rate)
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(audio, size // 2), size)[:: size // 2]
    return fft.rfft(frames * window(size, live))


def frames_of(spectra: Array) -> Array:
    """Stored frames, whose band powers add up to the audio's mean square."""
    starts = EDGES[SINGLE_BINS:-1][EDGES[SINGLE_BINS:-1] < spectra.shape[1] - 1]
    wide = np.add.reduceat(spectra.real[:, :-1] ** 2 + spectra.imag[:, :-1] ** 2, starts, axis=1)
    wide = np.pad(np.sqrt(wide), ((0, 0), (0, BANDS - SINGLE_BINS - len(starts))))
    return np.concatenate([spectra.real[:, :SINGLE_BINS], spectra.imag[:, :SINGLE_BINS], wide], axis=1)


def powers(frames: Array) -> Array:
    squares = frames**2
    squares[..., SINGLE_BINS : 2 * SINGLE_BINS] += squares[..., :SINGLE_BINS]
    return squares[..., SINGLE_BINS:]


def filtered(frames: Array, gains: Array) -> Array:
    return frames * np.concatenate([gains[..., :SINGLE_BINS], gains], axis=-1).astype(np.float32)


def added(a: Array, b: Array) -> Array:
    """The sum of two unrelated sounds."""
    total = a + b
    wide = slice(2 * SINGLE_BINS, None)
    total[:, wide] = np.sqrt(a[:, wide] ** 2 + b[:, wide] ** 2)
    return total


def cross_powers(random: Random, a: Array, b: Array) -> Array:
    """The real part of each band's inner product, drawn by chance where the phases were not kept."""
    product = a * b
    product[:, SINGLE_BINS : 2 * SINGLE_BINS] += product[:, :SINGLE_BINS]
    chance = random.random((len(a), BANDS - SINGLE_BINS), np.float32) - np.float32(0.5)
    product[:, 2 * SINGLE_BINS :] *= chance * (np.float32(12**0.5) * CORRELATION_SPREAD)
    return product[:, SINGLE_BINS:]
