"""Turns recordings into takes of stored frames, in several pitches and rooms, and keeps them on disk."""

from __future__ import annotations

import pickle
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import soundfile

from . import corpus, spectra, synthesis
from .audio import RATE, Array, Random, amplitude, load, log_uniform, normalised, read, resample, short_powers

SPEAKER_SECONDS = 600  # So that no voice outweighs the others
LEAST_DYNAMICS_DB = 36  # From a clean recording's peaks down to its pauses
WIDEBAND_RATE = 16000
GATE_FRAMES = 512  # Over which a recording's own noise is taken to be steady
SYNTHETIC = 40  # Each kind of synthetic sound has a few times so many takes
EVENT_SECONDS = 3  # A shorter recording of noise is one event


@dataclass
class Take:
    frames: Array
    weight: float = 1
    pauses: Array = None  # The frames from which it may start
    is_steady: bool = False


@dataclass
class Bank:
    """Takes by kind. A kind that ends in "live" was analysed with that window."""

    kinds: dict[str, list[Take]] = field(default_factory=dict)
    stride: int = 1  # Of every so many frames, it holds one
    _odds: dict[str, Array] = field(default_factory=dict)

    def steps(self, seconds: float) -> int:
        return max(1, round(seconds / (self.stride * spectra.STEP_SECONDS)))

    def draw(self, random: Random, kind: str) -> Take:
        if kind not in self._odds:
            self._odds[kind] = np.cumsum([take.weight for take in self.kinds[kind]])
        odds = self._odds[kind]
        return self.kinds[kind][int(np.searchsorted(odds, random.random() * odds[-1]))]


Takes = Iterator[tuple[str, Take]]


def _take(audio: Array, rate: int, live: bool, weight: float = 1) -> Take:
    frames = spectra.frames_of(spectra.transform(normalised(audio, rate), rate, live))
    power = np.sum(frames**2, axis=1)
    pauses = np.flatnonzero(power < max(2e-3, np.percentile(power, 2) * 1.01))
    smooth = np.convolve(power + 1e-9, np.ones(8) / 8, "valid")
    low, high = np.percentile(smooth, [5, 98])
    return Take(frames.astype(np.float16), weight, pauses, bool(high < 8 * low))


def _readable(paths: list[Path], seconds: float) -> Iterator[tuple[Array, int]]:
    for path in paths:
        try:
            audio, rate = read(path, seconds)
        except soundfile.SoundFileError as error:
            print(f"Leaving out {path}: {error}")
            continue
        if len(audio) > 0.05 * rate and audio.std() > 1e-5:
            yield audio - audio.mean(), rate


def talk(random: Random, paths: list[Path], seconds: float) -> tuple[Array, int]:
    """A speaker's cleaner recordings in a row, at 16 or 48 kHz. It is empty if there are too few."""
    parts: list[Array] = []
    common_rate, length, refused = 0, 0, 0
    for audio, rate in _readable([paths[i] for i in random.permutation(len(paths))], 60):
        common_rate = common_rate or (WIDEBAND_RATE if rate < 32000 else RATE)
        floor, peak = np.percentile(short_powers(audio, rate), [3, 97])
        if rate >= WIDEBAND_RATE and peak > floor * 10 ** (LEAST_DYNAMICS_DB / 10):
            gap = round(random.choice([0.02, 0.1, 0.3, 0.8]) * common_rate)
            audio_level = amplitude(random.normal(0, 1.5))
            parts.append(
                np.pad(normalised(resample(audio, rate, common_rate), common_rate), (0, gap)) * audio_level
            )
            length += len(parts[-1])
        else:
            refused += 1
        if length > seconds * common_rate or refused > 20 + 3 * len(parts):
            break
    return (
        np.concatenate(parts).astype(np.float32) if length > 8 * common_rate else np.zeros(0)
    ), common_rate


def _extend_band(random: Random, take: Take, top_hz: float) -> None:
    """Gives wideband speech the air that it lacks, which follows its highest bands."""
    first = int(np.searchsorted(spectra.HERTZ, top_hz))
    columns = take.frames[:, spectra.SINGLE_BINS :]
    known = slice(first - 4, first)
    density = np.mean(columns[:, known].astype(np.float32) ** 2 / spectra.WIDTHS[known], axis=1)
    octaves = spectra.OCTAVES[first:] - spectra.OCTAVES[first - 2]
    shape = amplitude(-random.uniform(3, 16) * octaves - random.uniform(0, 8) * octaves**2)
    chance = amplitude(random.normal(0, 1.8, (len(density), len(shape))))
    columns[:, first:] = np.sqrt(density[:, None] * spectra.WIDTHS[first:]) * shape * chance


def _gated(take: Take) -> Take:
    """Turns down the recording's own noise, which would otherwise be learned as part of a voice."""
    for start in range(0, len(take.frames), GATE_FRAMES):
        frames = take.frames[start : start + GATE_FRAMES].astype(np.float32)
        power = spectra.powers(frames)
        total = power.sum(axis=1)
        heard = np.flatnonzero(total > 1e-7)
        quietest = heard[np.argsort(total[heard])[: len(heard) // 8]]
        if len(quietest) > 4:
            floor = np.minimum(power[quietest].mean(axis=0), 0.03 * power.mean(axis=0))
            power[1:-1] = 0.5 * power[1:-1] + 0.25 * (power[:-2] + power[2:])
            take.frames[start : start + GATE_FRAMES] = spectra.filtered(
                frames, np.maximum(1 - 2 * floor / (power + 1e-14), 0.12)
            )
    return take


def _speech_take(random: Random, audio: Array, rate: int, pitch: float, live: bool) -> Take:
    audio = resample(audio, rate * pitch, rate)
    if random.random() < 0.3:
        audio = synthesis.in_room(random, audio, rate, random.uniform(4, 22))
    if random.random() < 0.06:
        limit = random.uniform(1.2, 3.5)
        audio = np.clip(audio, -limit, limit)
    take = _take(audio, rate, live, (len(audio) / rate) ** 0.7)
    if rate == WIDEBAND_RATE:
        _extend_band(random, take, 7000 * min(pitch, 1))
    return take


def speech(random: Random, speakers: corpus.Groups, synthetic: int) -> Takes:
    for name, paths in speakers.items():
        audio, rate = talk(random, paths, SPEAKER_SECONDS * (1 if len(paths) < 200 else 0.7))
        print(f"{name}: {len(audio) / max(rate, 1):.0f} s at {rate} Hz", flush=True)
        if not len(audio):
            continue
        for pitch in (1, random.uniform(0.8, 0.95), random.uniform(1.05, 1.22)):
            yield "speech", _gated(_speech_take(random, audio, rate, pitch, False))
        yield (
            "speech live",
            _gated(_speech_take(random, audio[: len(audio) // 2], rate, random.uniform(0.9, 1.1), True)),
        )
        whisper = synthesis.whispered(random, audio[: 12 * rate], rate)
        yield "rare speech", _speech_take(random, whisper, rate, 1, False)
    for number in range(synthetic * 4):
        phrases = [synthesis.sung_phrase(random, round(log_uniform(random, 0.8, 9) * RATE)) for _ in range(2)]
        phrases.insert(number % 3, synthesis.laughter(random))
        audio = np.concatenate([np.pad(phrase, (RATE // 3, 0)) for phrase in phrases])
        live = number % 5 == 0
        yield "rare speech" + " live" * live, _speech_take(random, audio, RATE, 1, live)


def _both_windows(kind: str, audio: Array, weight: float = 1) -> Takes:
    yield kind, _take(audio, RATE, False, weight)
    yield f"{kind} live", _take(audio[: max(len(audio) // 3, 4 * RATE)], RATE, True, weight)


def noise(random: Random, collections: corpus.Groups, synthetic: int) -> Takes:
    for name, paths in collections.items():
        clips = [normalised(resample(audio, rate)) for audio, rate in _readable(paths, 60)]
        clips = [np.trim_zeros(np.where(np.abs(clip) > 1e-3, clip, 0)) for clip in clips]
        events = [clip for clip in clips if 0 < len(clip) < EVENT_SECONDS * RATE]
        scenes = [clip for clip in clips if len(clip) >= EVENT_SECONDS * RATE]
        print(f"{name}: {len(events)} events and {len(scenes)} longer recordings", flush=True)
        # A user's field recordings are nearer to life than the effects of games.
        worth = 1 if any(name == source.package for source in corpus.NOISE) else 3
        for clip in scenes:
            weight = worth * (len(clip) / RATE) ** 0.35
            yield from _both_windows("noise", clip, weight)
            for _ in range(2 * worth):
                shifted = resample(clip[: 15 * RATE], RATE * log_uniform(random, 0.6, 1.55))
                if random.random() < 0.3:
                    shifted = synthesis.in_room(random, shifted, RATE, random.uniform(-3, 12))
                yield "noise", _take(shifted, RATE, False, weight / worth)
        for _ in range(worth * min(len(events), 20 + len(events) // 4)):
            few = [events[i] for i in random.integers(len(events), size=random.choice([1, 3, 12]))]
            pitch = log_uniform(random, 0.7, 1.4)
            yield from _clatter(random, [resample(event, RATE * pitch) for event in few])
    for _ in range(synthetic * 5):
        yield from _clatter(random, [synthesis.impact(random) for _ in range(random.integers(1, 8))])
    for _ in range(synthetic * 3):
        yield from _both_windows("hum", synthesis.hum(random, 10 * RATE))
        yield from _both_windows("whine", synthesis.whine(random, 12 * RATE))
    yield from _both_windows("white", synthesis.white(random, synthetic * 15 * RATE // 2))


def _clatter(random: Random, events: list[Array]) -> Takes:
    audio = synthesis.scattered(random, events, 7 * RATE, log_uniform(random, 0.08, 1.2))
    if random.random() < 0.6:
        audio = synthesis.in_room(random, audio, RATE, random.uniform(-6, 12))
    yield from _both_windows("clatter", audio)


def music(random: Random, collections: corpus.Groups, synthetic: int) -> Takes:
    for name, paths in collections.items():
        print(f"{name}: {len(paths)} pieces", flush=True)
        for path in paths:
            for audio in (load(path, 25), load(path, 25, middle=True)):
                if len(audio) > 8 * RATE and audio.std() > 1e-4:
                    yield "music", _take(audio, RATE, False)
                    yield "music", _take(resample(audio, RATE * log_uniform(random, 0.7, 1.4)), RATE, False)
    for _ in range(synthetic * 25 // 4):
        audio = synthesis.held_notes(random, round(log_uniform(random, 3, 24) * RATE))
        yield "note", _take(audio, RATE, False)


def _cached(path: Path, make: Callable[[], Takes]) -> dict[str, list[Take]]:
    if not path.exists():
        kinds: dict[str, list[Take]] = {}
        for kind, take in make():
            kinds.setdefault(kind, []).append(take)
        path.with_suffix(".part").write_bytes(pickle.dumps(kinds))
        path.with_suffix(".part").rename(path)
        return kinds
    with path.open("rb") as file:
        return dict(pickle.load(file))


def split(groups: corpus.Groups, by_file: bool, validation: bool) -> corpus.Groups:
    """The part for training or for validation. Speakers go whole to one side; noises and music by file."""
    kept = {
        name: [
            path for path in paths if corpus.is_for_validation(path.name if by_file else name) == validation
        ]
        for name, paths in groups.items()
    }
    return {name: paths for name, paths in kept.items() if paths}


def for_training(
    kinds: list[str],
    stride: int,
    folders: dict[str, list[Path]],
    seed: int,
    cache: Path,
    is_trial: bool = False,
) -> Bank:
    """`kinds` are of speech, noise and music, and `folders` has further recordings of each.

    A trial does without Debian's packages, and with little synthesis.
    """
    recipes = {
        "speech": (speech, corpus.SPEECH),
        "noise": (noise, corpus.NOISE),
        "music": (music, corpus.MUSIC),
    }
    bank = Bank(stride=stride)
    for kind in kinds:
        make, sources = recipes[kind]
        groups = split(corpus.gather(() if is_trial else sources, folders[kind]), kind != "speech", False)
        files = sorted(f"{name}/{path.name}" for name, paths in groups.items() for path in paths)
        path = cache / f"{kind}-{zlib.crc32(repr((seed, files)).encode()):08x}.pickle"
        bank.kinds |= _cached(
            path, partial(make, np.random.default_rng(seed), groups, 1 if is_trial else SYNTHETIC)
        )
    for take in (take for takes in bank.kinds.values() for take in takes):
        take.frames, take.pauses = np.ascontiguousarray(take.frames[::stride]), take.pauses // stride
    if "noise" in bank.kinds:
        bank.kinds["steady"] = [take for take in bank.kinds["noise"] if take.is_steady]
    return bank
