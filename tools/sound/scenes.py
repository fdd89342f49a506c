"""Draws talk, noise and edits from a bank, as stored frames."""

from __future__ import annotations

import numpy as np

from . import spectra
from .audio import Array, Random, amplitude, log_uniform
from .banks import Bank, Take
from .spectra import COLUMNS, HERTZ, OCTAVES


def excerpt(random: Random, take: Take, length: int, start: int | None = None) -> Array:
    start = int(random.integers(len(take.frames))) if start is None else start
    return take.frames.take(np.arange(start, start + length), axis=0, mode="wrap").astype(np.float32)


def mean_power(frames: Array) -> float:
    return float(np.vdot(frames, frames)) / len(frames) + 1e-12


def at_level(frames: Array, level: float = 1) -> Array:
    return frames * np.float32(level * mean_power(frames) ** -0.5)


def wander(random: Random, length: int, spacing: int) -> Array:
    knots = np.arange(0, length + 2 * spacing, spacing) - random.integers(spacing)
    return np.interp(np.arange(length), knots, random.normal(size=len(knots))).astype(np.float32)


def colour(random: Random, depth_db: float) -> Array:
    """The gains of a microphone or a path: a tilt and a few bells."""
    centres, widths = random.uniform(-4, 4, (4, 1)), random.uniform(0.3, 2, (4, 1))
    bells = random.normal(0, depth_db, (4, 1)) * np.exp(-(((OCTAVES - centres) / widths) ** 2))
    return amplitude(bells.sum(axis=0) + random.normal(0, depth_db / 4) * OCTAVES)


def low_cut(hertz: float, order: float) -> Array:
    return 1 / np.sqrt(1 + (hertz / (HERTZ + 8)) ** (2 * order))


def high_cut(hertz: float, order: float) -> Array:
    return 1 / np.sqrt(1 + np.minimum(HERTZ / hertz, 1000) ** (2 * order))


def bandwidth(random: Random) -> Array:
    """What a sample rate or a codec leaves of the band."""
    tops = {4000: 0.05, 5500: 0.03, 8000: 0.27, 11000: 0.05, 16000: 0.15, 22000: 0.15, 30000: 0.3}
    top = random.choice(list(tops), p=list(tops.values())) * min(1, random.uniform(0.85, 1.1))
    share = np.clip((top / spectra.BIN_HZ - spectra.EDGES[:-1]) / spectra.WIDTHS, 0, 1)
    return np.maximum(np.sqrt(share), random.choice([0, 1e-4, 1e-2], p=[0.6, 0.3, 0.1]))


def talk(random: Random, bank: Bank, kind: str, length: int, lead: int = 0) -> Array:
    """One voice at an active level of 1, which starts after `lead` frames and may pause for long."""
    take = bank.draw(random, kind)
    frames = np.zeros((length, COLUMNS), np.float32)
    start = int(random.choice(take.pauses)) if lead or random.random() < 0.5 else None
    frames[lead:] = excerpt(random, take, length - lead, start)
    if random.random() < 0.3:
        quiet = np.flatnonzero(np.einsum("ij,ij->i", frames, frames) < 3e-3)
        if len(quiet):
            first, last = np.sort(random.choice(quiet, 2))
            frames[first:last] = 0
    gains = colour(random, random.choice([1, 3, 5]))
    if random.random() < 0.3:
        gains = gains * low_cut(log_uniform(random, 50, 400), 2)
    before = mean_power(frames)
    frames = spectra.filtered(frames, gains)
    return frames * np.float32((before / mean_power(frames)) ** 0.5)


def _babble(random: Random, bank: Bank, suffix: str, length: int) -> Array:
    frames = np.zeros((length, COLUMNS), np.float32)
    for _ in range(random.integers(4, 10)):
        voice = excerpt(random, bank.draw(random, "speech" + suffix), length)
        frames = spectra.added(frames, voice * np.float32(random.uniform(0.5, 1)))
    if random.random() < 0.8:  # A hall smears the crowd in time.
        power, decay = spectra.powers(frames), random.uniform(0.6, 0.92) ** bank.stride
        for t in range(1, length):
            power[t] += decay * (power[t - 1] - power[t])
        white = excerpt(random, bank.draw(random, "white" + suffix), length)
        tail = spectra.filtered(
            white, np.sqrt(power * (spectra.EDGES[-1] / spectra.WIDTHS).astype(np.float32))
        )
        frames = spectra.added(frames, tail * np.float32(log_uniform(random, 0.5, 3)))
    return spectra.filtered(frames, high_cut(log_uniform(random, 700, 8000), 1))


def _random_noise(random: Random, bank: Bank, suffix: str, length: int) -> Array:
    """Hiss, fans, rumble and traffic: Gaussian noise of any colour, steady or wavering."""
    knee = np.log2(log_uniform(random, 20, 400) / 1000)
    gains = amplitude(-random.uniform(-1, 9) * np.maximum(OCTAVES, knee)) * colour(
        random, random.choice([0, 3, 7])
    )
    if random.random() < 0.15:
        centre = log_uniform(random, 50, 2000)
        gains = gains * low_cut(centre / 1.8, 4) * high_cut(centre * 1.8, 4)
    if random.random() < 0.3:
        swell = wander(random, length, bank.steps(log_uniform(random, 0.15, 3)))[:, None] * random.uniform(
            0.5, 4
        )
        gains = gains.astype(np.float32) * amplitude(
            swell * (1 + np.float32(random.normal(0, 0.2)) * OCTAVES)
        )
    return spectra.filtered(excerpt(random, bank.draw(random, "white" + suffix), length), gains)


def noise(random: Random, bank: Bank, kind: str, length: int, suffix: str = "") -> Array:
    """Noise of mean power 1. `kind` is one of the bank's, "babble" or "random"."""
    if kind == "babble":
        frames = _babble(random, bank, suffix, length)
    elif kind == "random":
        frames = _random_noise(random, bank, suffix, length)
    else:
        frames = excerpt(random, bank.draw(random, kind + suffix), length)
        frames = spectra.filtered(frames, colour(random, random.choice([0, 3, 6])))
    return at_level(frames)


def rumble_shelf(random: Random) -> Array:
    """Rooms and vehicles have most of their noise in the deep bass."""
    return 1 + amplitude(random.uniform(5, 35)) * high_cut(log_uniform(random, 8, 200), 1.5)


def edit(random: Random, bank: Bank, wanted: Array) -> Array:
    """The gain in each frame of a mute, a gate, a fade or a jump in level, over `wanted` and its noise."""
    length = len(wanted)
    gain, at, kind = (
        np.ones(length, np.float32),
        int(random.integers(length)),
        random.choice([0, 0, 1, 1, 2, 2, 3, 4]),
    )
    if kind == 0:
        at *= random.random() < 0.75
        gain[at : at + bank.steps(log_uniform(random, 0.1, 6))] = amplitude(random.uniform(-80, -25))
    elif kind == 1:
        is_loud = np.einsum("ij,ij->i", wanted, wanted) > log_uniform(random, 0.01, 0.2)
        is_open = np.convolve(is_loud, np.ones(bank.steps(random.uniform(0.08, 0.5))))[:length] > 0
        closed = amplitude(random.uniform(-70, -18))
        gain = np.convolve(np.where(is_open, 1, closed), [0.2, 0.6, 0.2], "same").astype(np.float32)
    elif kind == 2:
        ramp = np.arange(1, length + 1) / bank.steps(log_uniform(random, 0.1, 5))
        gain = (np.minimum(ramp, 1) ** random.uniform(1, 3) + 1e-5).astype(np.float32)
    elif kind == 3:
        ramp = np.abs(np.arange(length) - at) / bank.steps(log_uniform(random, 0.3, 4))
        gain = (np.minimum(ramp, 1) ** random.uniform(1, 3) + 1e-4).astype(np.float32)
    else:
        gain[at:] = amplitude(random.uniform(-22, 22))
    return gain
