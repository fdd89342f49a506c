"""The recordings that are scored. Each trial is an input and a function that judges the output."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from pathlib import Path

import numpy as np
from scipy import ndimage, signal

from . import banks, corpus, measures, synthesis
from .audio import RATE, Array, Random, active_level, amplitude, load, log_uniform, normalised, resample

LEVEL = 0.05  # The RMS of speech and music
SETTLING_SECONDS = 4  # After an edit

Figures = dict[str, float]


@dataclass
class Trial:
    noisy: Array
    judge: Callable[[Array], Figures]
    rate: int = RATE
    learns: bool = False  # Whether its first two seconds are to be learned as noise


@dataclass
class Material:
    """Recordings that played no part in training."""

    speech: corpus.Groups
    noise: corpus.Groups
    music: corpus.Groups
    pairs: Path | None
    count: int  # Of each kind of trial

    @cached_property
    def voices(self) -> list[Array]:
        talks = (banks.talk(np.random.default_rng(0), paths, 70) for paths in self.speech.values())
        return [resample(audio, rate) for audio, rate in talks if len(audio) > 20 * rate]

    @cached_property
    def sounds(self) -> list[Array]:
        clips = (load(path, 10) for paths in self.noise.values() for path in paths)
        return [normalised(clip) for clip in clips if clip.std() > 1e-5]

    def songs(self) -> Iterator[Array]:
        """The middle 20 s of each, without a constant offset."""
        clips = (load(path, 20, middle=True) for paths in self.music.values() for path in paths)
        for song in islice((clip for clip in clips if len(clip) >= 20 * RATE), self.count):
            yield (song[: 20 * RATE] - song.mean()) * (LEVEL / song.std())

    def phrase(self, random: Random, seconds: float) -> Array:
        """Talk from the start of a word."""
        voice = self.voices[random.integers(len(self.voices))]
        voice = voice[random.integers(len(voice) - round((seconds + 4) * RATE)) :]
        is_loud = ndimage.maximum_filter1d(np.abs(voice[: 4 * RATE]), RATE // 10) > 0.3
        start = int(np.argmax(is_loud[1:] & ~is_loud[:-1]))
        return (
            LEVEL
            * voice[start : start + round(seconds * RATE)]
            * synthesis.swell(round(seconds * RATE), 0.01, 0.05)
        )

    def conversation(self, random: Random, phrases: int) -> tuple[Array, Array]:
        """Phrases of 2.2 s after pauses of 0.8 s, and a mask of the middle of those pauses."""
        parts = [np.pad(self.phrase(random, 2.2), (round(0.8 * RATE), 0)) for _ in range(phrases)]
        time = np.arange(3 * RATE * phrases) % (3 * RATE) / RATE
        return np.concatenate(parts), (time > 0.25) & (time < 0.65)


def _seconds(start: float, end: float | None = None) -> slice:
    return slice(round(start * RATE), None if end is None else round(end * RATE))


def _steady_noise(random: Random, length: int) -> Array:
    """Hiss or rumble, at times with hum or a whine, of RMS 1."""
    noise = synthesis.coloured(random, length, random.uniform(0, 1.8), log_uniform(random, 30, 300))
    if random.random() < 0.35:
        tone = (synthesis.hum, synthesis.whine)[int(random.random() < 0.3)]
        noise = noise + tone(random, length) * amplitude(random.uniform(-8, 10))
    return noise / noise.std()


def _speech_in(
    make_noise: Callable[[Random, int], Array], random: Random, material: Material
) -> Iterator[Trial]:
    for number in range(material.count):
        clean = np.pad(material.phrase(random, 5), RATE // 2)
        noise = make_noise(random, len(clean))
        noisy = clean + noise * (clean.std() / noise.std() * amplitude(-(5, 10, 15)[number % 3]))
        yield Trial(noisy, partial(measures.of_speech, clean))


def steady(random: Random, material: Material) -> Iterator[Trial]:
    """Speech 5, 10 or 15 dB above hiss, rumble, hum and whines."""
    return _speech_in(_steady_noise, random, material)


def clatter(random: Random, material: Material) -> Iterator[Trial]:
    """Speech 5, 10 or 15 dB above recorded knocks, steps, animals and machines."""

    def make(random: Random, length: int) -> Array:
        return synthesis.scattered(
            random, [material.sounds[random.integers(len(material.sounds))]], length, 0.5
        )

    return _speech_in(make, random, material)


def clean(random: Random, material: Material) -> Iterator[Trial]:
    """Speech that needs no cleaning."""
    for _ in range(material.count):
        speech = material.phrase(random, 6)
        yield Trial(speech, partial(lambda s, result: {"SI-SDR": measures.si_sdr(s, result)}, speech))


def pairs(_: Random, material: Material) -> Iterator[Trial]:
    """The folder's clean/ and noisy/ files of the same names."""
    for path in corpus.recordings(material.pairs / "clean") if material.pairs else ():
        speech = load(path)
        yield Trial(
            load(path.parent.parent / "noisy" / path.name)[: len(speech)], partial(measures.of_speech, speech)
        )


def pause(random: Random, _: Material) -> Iterator[Trial]:
    """Noise alone, from its fourth second on."""

    def judge(noise: Array, result: Array) -> Figures:
        before, after = noise[_seconds(3)], result[_seconds(3)]
        return {
            "dB removed": measures.level_over(before, after),
            "musical noise": measures.musical_noise(before, after),
        }

    for slope in (0, 0.5, 1, 1.5):
        noise = 0.01 * synthesis.coloured(random, 10 * RATE, slope)
        yield Trial(noise, partial(judge, noise))


def music(random: Random, material: Material) -> Iterator[Trial]:
    """SI-SDR gained on 20 s of songs, 20 or 30 dB above steady noise that ends the file alone."""

    def judge(name: str, song: Array, noisy: Array, start: float, result: Array) -> Figures:
        part = _seconds(start, start + 20)
        return {name: measures.gained(song, noisy[part], result[part])}

    for number, wanted in enumerate(material.songs()):
        padded = np.pad(wanted, (2 * RATE, 3 * RATE // 2))
        noisy = padded + _steady_noise(random, len(padded)) * LEVEL * amplitude((-20, -30)[number % 2])
        yield Trial(
            noisy[_seconds(2)], partial(judge, "from the first sample", wanted, noisy[_seconds(2)], 0)
        )
        yield Trial(noisy, partial(judge, "after 2 s of noise", wanted, noisy, 2))
        yield Trial(noisy, partial(judge, "with those learned", wanted, noisy, 2), learns=True)


def _edited(random: Random, kind: str, speech: Array, noise: Array, at: int) -> tuple[Array, Array, int]:
    """The clean and the noisy sound after an edit, and where that ends."""
    gain, end = np.ones(len(speech), np.float32), at
    if kind == "mute":
        end += round(log_uniform(random, 0.2, 3) * RATE)
        gain[at:end] = random.choice([0, amplitude(-60), amplitude(-35)])
    elif kind == "fade":
        end = round(log_uniform(random, 0.3, 4) * RATE)
        gain[:end] = (np.arange(end) / end) ** random.uniform(1, 3)
    elif kind == "level jump":
        gain[at:] = amplitude(random.choice([-1, 1]) * random.uniform(6, 15))
    elif kind == "cut":
        speech, noise, end = speech[at:], noise[at:], 0
        gain = gain[at:]
    elif kind == "other noise":
        noise[at:] = _steady_noise(random, len(noise) - at) * noise.std() * amplitude(random.uniform(-10, 10))
    return speech * gain, (speech + noise) * gain, end


def edits(random: Random, material: Material) -> Iterator[Trial]:
    """Talk 12 to 25 dB above steady noise with one edit. The pauses count from 4 s after it."""

    def judge(kind: str, speech: Array, noisy: Array, pauses: Array, result: Array) -> Figures:
        figures = {f"{kind}: dB removed": measures.level_over(noisy[pauses], result[pauses])}
        return figures | {"any: SI-SDR gained": measures.gained(speech, noisy, result)}

    for number in range(10 * material.count):
        kind = ("mute", "fade", "level jump", "cut", "other noise")[number % 5]
        speech, pauses = material.conversation(random, 6)
        noise = _steady_noise(random, len(speech)) * LEVEL * amplitude(-random.uniform(12, 25))
        speech, noisy, end = _edited(random, kind, speech, noise, round(random.uniform(2, 6) * RATE))
        pauses = pauses[-len(speech) :] & (np.arange(len(speech)) > end + SETTLING_SECONDS * RATE)
        yield Trial(noisy, partial(judge, kind, speech, noisy, pauses))


def rooms(random: Random, material: Material) -> Iterator[Trial]:
    """Talk 15 to 28 dB above hum or deep rumble with fainter hiss. The pauses count from 8 s on."""

    def judge(kind: str, noisy: Array, pauses: Array, result: Array) -> Figures:
        return {f"{kind}: dB removed": measures.level_over(noisy[pauses], result[pauses])}

    for kind in ("hum", "rumble") * 2 * material.count:
        speech, pauses = material.conversation(random, 6)
        if kind == "hum":
            low = synthesis.hum(random, len(speech))
        else:
            low_pass = signal.butter(2, log_uniform(random, 25, 120), fs=RATE, output="sos")
            low = signal.sosfilt(low_pass, random.normal(size=len(speech)))
        hiss = synthesis.coloured(random, len(speech), random.uniform(0, 1.2), log_uniform(random, 100, 300))
        noise = low / low.std() + hiss * amplitude(-random.uniform(0, 14))
        noisy = speech + noise * (LEVEL * amplitude(-random.uniform(15, 28)) / noise.std())
        yield Trial(noisy, partial(judge, kind, noisy, pauses & (np.arange(len(speech)) > 8 * RATE)))


def voices(random: Random, material: Material) -> Iterator[Trial]:
    """The gain in dB of sounds that must stay, 20 dB above pink noise. All but the speech are synthetic."""

    def judge(name: str, sound: Array, part: slice, result: Array) -> Figures:
        return {name: measures.kept(sound[part], result[part])}

    def judge_air(sound: Array, result: Array) -> Figures:
        high_pass = signal.butter(6, 8500, "high", fs=RATE, output="sos")
        return {
            "above 8 kHz": measures.kept(signal.sosfilt(high_pass, sound), signal.sosfilt(high_pass, result))
        }

    for _ in range(material.count // 2):
        speech = material.phrase(random, 4)
        sounds = {
            "first 100 ms after a pause": speech,
            "whisper": synthesis.whispered(random, speech, RATE),
            "sung notes": synthesis.sung_phrase(random, 5 * RATE),
            "laughter": synthesis.laughter(random),
        }
        for name, sound in sounds.items():
            padded = np.pad(sound * (LEVEL / active_level(sound)), (2 * RATE, 0))
            noisy = padded + 0.1 * LEVEL * synthesis.coloured(random, len(padded), 1)
            yield Trial(noisy, partial(judge, name, padded, _seconds(2, 2.15 if sound is speech else None)))
            if sound is speech and measures.level_over(np.diff(speech, 8) / 256, speech) > -62:
                yield Trial(padded + (noisy - padded) / 3, partial(judge_air, padded))


def conditions(random: Random, material: Material) -> Iterator[Trial]:
    """SI-SDR gained on the same talk, 10 dB above pink noise, at other levels and rates and when clipped."""

    def judge(name: str, speech: Array, noisy: Array, result: Array) -> Figures:
        return {name: measures.gained(speech, noisy, result)}

    for _ in range(material.count // 6):
        speech = material.conversation(random, 2)[0]
        noisy = speech + 0.3 * LEVEL * synthesis.coloured(random, len(speech), 1)
        peak = np.abs(noisy).max()
        for peak_db in (0, -50):
            scaled = noisy * (amplitude(peak_db) / peak)
            yield Trial(scaled, partial(judge, f"peaks at {peak_db} dBFS", speech, scaled))
        clipped = [np.clip(audio, -peak / 3, peak / 3) for audio in (speech, noisy)]
        yield Trial(clipped[1], partial(judge, "clipped by 10 dB", *clipped))
        for rate in (8000, 16000, 44100, 96000, 384000):
            both = [resample(audio, RATE, rate) for audio in (speech, noisy)]
            yield Trial(both[1], partial(judge, f"at {rate} Hz", *both), rate)


def balance(random: Random, material: Material) -> Iterator[Trial]:
    """The gain in dB of clean speech, in three octaves, and of songs."""

    def judge_speech(speech: Array, result: Array) -> Figures:
        return {f"speech at {hz} Hz": measures.octave_gain(speech, result, hz) for hz in (200, 1000, 8000)}

    def judge_song(song: Array, result: Array) -> Figures:
        return {"songs": measures.level_over(result, song)}

    for _ in range(material.count):
        speech = material.phrase(random, 6)
        yield Trial(speech, partial(judge_speech, speech))
    for song in material.songs():
        yield Trial(song, partial(judge_song, song))


SUITES = {
    suite.__name__: suite
    for suite in (steady, clatter, clean, pairs, pause, music, edits, rooms, voices, conditions, balance)
}
