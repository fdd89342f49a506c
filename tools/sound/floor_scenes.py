"""What Denoise's tracker is trained on: sound that must stay, in noise whose true level is known.

These scenes are where it learns what counts as noise. A tone that starts in mid-take does only once talk has
gone on over it for some seconds, or once it has lasted as long and is mains hum.
"""

from __future__ import annotations

import numpy as np
from scipy.ndimage import uniform_filter1d

from . import scenes, spectra
from .audio import Array, Random, amplitude, log_uniform
from .banks import Bank

# The first of spectra.py's bands in each of the tracker's, and the end
EDGES = np.array(
    [
        0,
        1,
        3,
        5,
        7,
        9,
        11,
        14,
        17,
        20,
        24,
        28,
        33,
        39,
        46,
        54,
        64,
        69,
        75,
        81,
        88,
        92,
        97,
        102,
        107,
        111,
        114,
        117,
        120,
        122,
        124,
        126,
        128,
    ]
)
BANDS = len(EDGES) - 1
SUMS = np.repeat(np.eye(BANDS, dtype=np.float32), np.diff(EDGES), axis=0)
MEANS = SUMS / SUMS.sum(axis=0)

NOISES = {"random": 0.41, "steady": 0.2, "noise": 0.07, "babble": 0.11, "hum": 0.14, "whine": 0.07}
SOUNDS = {
    "speech": 0.43,
    "music": 0.3,
    "note": 0.1,
    "melody": 0.04,
    "both": 0.03,
    "rare speech": 0.02,
    "none": 0.08,
}
TONES = ("hum", "whine")
PROBATION_SECONDS = 3  # Of a tone that starts in mid-take


def _silence(length: int) -> Array:
    return np.zeros((length, spectra.COLUMNS), np.float32)


def _scaled(frames: Array, decibels: Array) -> Array:
    return frames * np.float32(amplitude(decibels))


def _note(random: Random, bank: Bank, length: int, may_be_pure: bool) -> Array:
    """A held note or chord, or a pure tone, that may die away."""
    take = bank.draw(random, "whine" if may_be_pure and random.random() < 0.45 else "note")
    decay = random.choice([0, 0, log_uniform(random, 1, 20)]) / bank.steps(1)
    return _scaled(scenes.excerpt(random, take, length), -np.minimum(decay * np.arange(length), 90)[:, None])


def _wanted(random: Random, bank: Bank, kind: str, length: int, is_seeded: bool) -> Array:
    lead = 0 if random.random() < 0.45 else min(bank.steps(log_uniform(random, 0.15, 2.5)), length // 2)
    frames = _silence(length)
    if kind in ("speech", "rare speech"):
        return scenes.talk(random, bank, kind, length, lead if lead or random.random() < 0.45 else 15)
    if kind == "both":
        bed = _scaled(_wanted(random, bank, "music", length, is_seeded), random.uniform(-18, 0))
        return spectra.added(_wanted(random, bank, "speech", length, is_seeded), bed)
    if kind == "note":
        lead = int(random.choice([lead, random.integers(length)], p=[0.7, 0.3]))
        frames[lead:] = _note(random, bank, length - lead, is_seeded or lead > bank.steps(0.4))
        return frames
    if kind == "melody":
        beat = bank.steps(log_uniform(random, 0.25, 2))
        for at in range(lead, length, beat):
            frames[at : at + beat] = _note(random, bank, min(beat, length - at), True)
    if kind == "music":
        start = 0 if lead and random.random() < 0.7 else None
        frames[lead:] = scenes.excerpt(random, bank.draw(random, kind), length - lead, start)
        bass = (
            1
            + random.uniform(1, 15)
            * scenes.high_cut(log_uniform(random, 50, 200), 1.5)
            * scenes.low_cut(30, 2)
            if random.random() < 0.25
            else 1
        )
        frames = spectra.filtered(frames, scenes.colour(random, 3) * bass)
        frames = scenes.at_level(frames)
    if random.random() < 0.25:
        end = int(random.integers(length // 2, length))
        frames[end:] = _scaled(
            frames[end:], -np.minimum(np.arange(length - end) * log_uniform(random, 0.4, 30), 120)[:, None]
        )
    return frames


def _add_bursts(random: Random, bank: Bank, wanted: Array) -> Array:
    """Knocks, or a hiss or crash on the first frames: sound that is like noise, but does not last."""
    if random.random() < 0.08:
        clatter = scenes.noise(random, bank, "clatter", len(wanted))
        wanted = spectra.added(wanted, _scaled(clatter, random.uniform(-25, 0)))
    if random.random() < 0.06:
        hiss = scenes.noise(random, bank, "white", bank.steps(random.uniform(0.1, 0.45)))
        hiss = spectra.filtered(
            hiss, scenes.low_cut(log_uniform(random, 500, 6000), 1) * scenes.high_cut(9000, 1)
        )
        wanted[: len(hiss)] = _scaled(scenes.at_level(hiss), random.uniform(-8, 12))
    return wanted


def _background(
    random: Random, bank: Bank, length: int, changes: float, has_talk: bool
) -> tuple[Array, Array, Array]:
    """Frames of noise; the mean power in each band around each frame; and that of tones on probation."""
    frames, means = _silence(length), np.zeros((2, length, BANDS), np.float32)
    count = random.choice([1, 2, 3], p=[0.42, 0.43, 0.15])
    kinds = list(random.choice(list(NOISES), count, p=list(NOISES.values())))
    for number, kind in enumerate(["random", *kinds] if kinds[0] in TONES else kinds):
        part = scenes.noise(random, bank, kind, length)
        part = _scaled(part, random.uniform(-12, 35 if kind in TONES else 22) if number else 0)
        if kind not in TONES and random.random() < 0.4:
            part = spectra.filtered(part, scenes.rumble_shelf(random))
        power = spectra.powers(part) @ SUMS
        steady = np.maximum(
            uniform_filter1d(np.minimum(power, 10 * np.median(power[::4], axis=0)), 9, axis=0), 0
        )
        first, counted, last = 0, 0, length
        if number and random.random() < changes and (has_talk or kind != "whine"):
            at = int(random.integers(length))
            first, last = (at * 2 // 3, length) if random.random() < 0.75 else (0, at)
            counted = min(first + bank.steps(PROBATION_SECONDS), last) if first and kind in TONES else first
        frames[first:last] = spectra.added(frames[first:last], part[first:last])
        means[0, counted:last] += steady[counted:last]
        means[1, first:counted] += steady[first:counted]
    scale = np.float32(1 / max(means.sum(axis=(0, 2)).max(), scenes.mean_power(frames)))
    return frames * scale**0.5, means[0] * scale, means[1] * scale


def _seed(random: Random, mean: Array) -> Array:
    """A profile of the noise, which is at times of another."""
    error_db = random.normal(0, 0.5, BANDS)
    if random.random() < 0.2:
        error_db += random.normal(0, 16) + random.normal(0, 2) * np.linspace(-4, 4, BANDS)
    return (mean[:8].mean(axis=0) * amplitude(2 * error_db)).astype(np.float32)


def scene(random: Random, bank: Bank, length: int) -> dict[str, Array]:
    kind = random.choice(list(SOUNDS), p=list(SOUNDS.values()))
    is_music, has_talk = kind in ("music", "note", "melody"), kind in ("speech", "both")
    is_seeded = random.random() < 0.22
    wanted = _add_bursts(random, bank, _wanted(random, bank, kind, length, is_seeded))
    background = _background(random, bank, length, 0.05 if is_music else 0.5, has_talk)
    if random.random() < (0.02 if is_music else 0.15):  # Two takes, spliced
        at, gain_db = random.integers(length), random.normal(0, 10)
        for part, other, power in zip(background, _background(random, bank, length, 0, has_talk), (1, 2, 2)):
            part[at:] = _scaled(other[at:], power * gain_db)
    snr = {"music": (8, 25, 60), "note": (-22, 15, 65), "melody": (0, 25, 60)}.get(kind, (-5, 10, 42))
    noise_db = -random.triangular(*snr)
    noise, mean, on_probation = (
        _scaled(part, power * noise_db) for part, power in zip(background, (1, 2, 2))
    )

    passed = (scenes.bandwidth(random) ** 2).astype(np.float32)
    clean = spectra.powers(wanted) * passed
    mixed = np.maximum(
        clean + (2 * spectra.cross_powers(random, wanted, noise) + spectra.powers(noise)) * passed, 0
    )
    mean = mean * (passed @ MEANS) + np.float32(1e-12)
    gain = np.ones((length, 1), np.float32)
    if random.random() < (0.15 if is_music else 0.3 if length < bank.steps(5) else 0.75):
        gain = scenes.edit(random, bank, wanted)[:, None] ** 2
    dither = spectra.powers(scenes.noise(random, bank, "white", length)) * passed
    level = np.float32(amplitude(2 * (random.normal(-26, 7) - max(noise_db, 0))))
    return {
        "input": (mixed * gain + _scaled(dither, 2 * noise_db - random.uniform(60, 140))) * level
        + np.float32(1e-24),
        "seed": np.broadcast_to(_seed(random, mean) * level * is_seeded, mean.shape),
        "clean": (clean @ SUMS + on_probation * (passed @ MEANS)) * gain * level,
        "noise": mean * gain * level + np.float32(1e-24),
        "counts": ((passed @ MEANS > 0.5) & (gain > 3e-3)).astype(np.float32),
        "starts": np.arange(length) == 0,
    }
