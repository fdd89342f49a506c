"""Sounds that recordings lack: rooms, hum, motors, clatter, held notes, song and whispers."""

from __future__ import annotations

import numpy as np
from scipy import fft, signal

from .audio import RATE, Array, Random, amplitude, log_uniform, normalised

WAVE_POINTS = 4096

# The first three formants of five vowels, in hertz, for a low voice
VOWELS = ((730, 1090, 2440), (530, 1840, 2480), (270, 2290, 3010), (570, 840, 2410), (300, 870, 2240))


def white(random: Random, length: int) -> Array:
    return random.standard_normal(length, np.float32)


def coloured(random: Random, length: int, slope: float, corner: float = 40) -> Array:
    """Noise of RMS 1 whose power falls as 1 / f^slope above the corner."""
    size = fft.next_fast_len(length, real=True)
    weights = np.maximum(fft.rfftfreq(size, 1 / RATE), corner).astype(np.float32) ** (-slope / 2)
    noise = fft.irfft(fft.rfft(white(random, size)) * weights, size)[:length]
    return noise / noise.std()


def wander(random: Random, length: int, seconds: float) -> Array:
    """A line through random points between -1 and 1, `seconds` apart."""
    knots = np.arange(0, length + seconds * RATE + 1, seconds * RATE)
    return np.interp(np.arange(length), knots, random.uniform(-1, 1, len(knots)))


def in_room(random: Random, audio: Array, rate: int, direct_db: float) -> Array:
    """Adds a decaying noise tail, `direct_db` under the direct sound, whose highs die sooner."""
    decay = log_uniform(random, 0.15, 0.9)
    time = np.arange(round(decay * rate), dtype=np.float32) / rate
    noise = white(random, len(time)) * (time > random.uniform(0.002, 0.015))
    dull = signal.lfilter([0.3], [1, -0.7], noise)
    tail = dull * 1000 ** (-time / decay) + 0.5 * (noise - dull) * 1000 ** (-1.8 * time / decay)
    response = (tail * amplitude(-direct_db) / np.linalg.norm(tail)).astype(np.float32)
    response[0] = 1
    return signal.oaconvolve(audio, response)[: len(audio)]


def periodic(random: Random, hertz: Array, partials: Array) -> Array:
    """A wave with these amplitudes of its partials and random phases, whose pitch follows `hertz`."""
    partials = partials[: max(1, min(int(0.45 * RATE / hertz.max()), WAVE_POINTS // 8))]
    spectrum = np.pad(partials * np.exp(2j * np.pi * random.random(len(partials))), (1, 0))
    wave = fft.irfft(spectrum, 4 * WAVE_POINTS).astype(np.float32)
    return wave[(np.cumsum(hertz * (len(wave) / RATE))).astype(np.int64) % len(wave)] / wave.std()


def _partials(random: Random, count: int, slope: float, scatter_db: float) -> Array:
    return np.arange(1, count + 1) ** -slope * amplitude(random.normal(0, scatter_db, count))


def hum(random: Random, length: int) -> Array:
    """Mains hum or buzz, at 50 or 60 Hz or twice that."""
    mains = random.choice([50, 60]) * random.choice([1, 1, 1, 2]) * random.uniform(0.98, 1.02)
    partials = _partials(
        random, round(log_uniform(random, 1, 120)), random.uniform(0.2, 1.6), random.uniform(0, 8)
    )
    partials[1::2] *= random.choice([1, 1, 0.1])
    return periodic(random, mains + random.uniform(0, 0.15) * wander(random, length, 3), partials)


def whine(random: Random, length: int) -> Array:
    """A motor or a coil: a few partials whose pitch drifts."""
    drift = log_uniform(random, 0.001, 0.02) * wander(random, length, random.uniform(1.5, 6))
    partials = _partials(random, int(random.choice([1, 1, 2, 4])), 1.5, 6)
    return periodic(random, log_uniform(random, 500, 14000) * (1 + drift), partials)


def _vibrato(random: Random, length: int, depth: float) -> Array:
    return depth * np.sin(np.arange(length) * (2 * np.pi * random.uniform(4.5, 6.8) / RATE))


def swell(length: int, attack: float, release: float) -> Array:
    time = np.arange(length, dtype=np.float32) / RATE
    return np.minimum(1, time / attack) * np.minimum(1, time[::-1] / release)


def held_notes(random: Random, length: int) -> Array:
    """A note or chord of an organ, a bowed string or a synthesiser."""
    root, sound = log_uniform(random, 90, 1000), np.zeros(length, np.float32)
    partials = _partials(
        random, round(log_uniform(random, 2, 40)), random.uniform(0.6, 2), random.uniform(0, 5)
    )
    for semitones in [0, *random.choice([3, 4, 5, 7, 12], random.choice([0, 0, 0, 1, 2, 3]))]:
        bend = _vibrato(random, length, log_uniform(random, 0.0003, 0.02))
        sound += periodic(random, root * 2 ** (semitones / 12) * (1 + bend), partials)
    sound *= amplitude(random.choice([0, 0.5, 2]) * wander(random, length, 1.5))
    return normalised(sound * swell(length, log_uniform(random, 0.003, 0.4), 0.1))


def _vowel(random: Random, voice: Array, pitch: float) -> Array:
    tract = random.uniform(0.95, 1.1) * (1.15 if pitch > 220 else 1)
    for number, formant in enumerate([*VOWELS[random.integers(len(VOWELS))], 3400, 4300]):
        radius = np.exp(-np.pi * random.uniform(70, 130) * (1 + 0.4 * number) / RATE)
        angle = 2 * np.pi * formant * tract * random.uniform(0.9, 1.1) / RATE
        poles = np.array([1, -2 * radius * np.cos(angle), radius**2])
        # The cascade alone would leave nothing above the last formant.
        voice = signal.lfilter([poles.sum()], poles, voice) + 0.12 * number * voice
    return voice


def sung_phrase(random: Random, length: int) -> Array:
    """A vowel on a few notes: a glottal source with jitter, vibrato and breath, through five formants."""
    pitch = log_uniform(random, 90, 600)
    steps = random.choice([0, 0, 2, -2, 3, 5, -5, 7], random.integers(1, 5))
    melody = np.repeat(steps, length // len(steps) + 1)[:length].astype(float)
    glide = signal.lfilter([0.0005], [1, -0.9995], melody)
    bend = _vibrato(random, length, log_uniform(random, 0.002, 0.05))
    bend += 0.006 * wander(random, length, 0.25) + 0.003 * wander(random, length, 0.015)
    partials = _partials(random, 100, random.uniform(0.8, 1.7), 1)
    voice = periodic(random, pitch * 2 ** (glide / 12) * (1 + bend), partials)
    voice = voice + amplitude(random.uniform(-42, -24)) * white(random, length)
    voice = _vowel(random, voice, pitch)
    voice *= amplitude(2.5 * wander(random, length, 0.6) + 0.4 * wander(random, length, 0.02))
    return normalised(voice * swell(length, random.uniform(0.03, 0.2), random.uniform(0.05, 0.3)))


def laughter(random: Random) -> Array:
    """Bursts of a breathy vowel, about five a second, that fall in pitch and level."""
    period, count = random.uniform(0.14, 0.26), int(random.integers(3, 10))
    pitch, voiced, breath = (
        log_uniform(random, 160, 480),
        random.uniform(0.4, 0.7),
        log_uniform(random, 0.05, 0.5),
    )
    bursts = []
    for number in range(count):
        length = round(period * random.uniform(0.9, 1.15) * RATE)
        turn = np.arange(length) / length / voiced
        hertz = pitch * 0.96**number * (1 + random.uniform(0, 0.25) * np.sin(np.pi * np.minimum(turn, 1)))
        source = periodic(
            random, hertz * (1 + 0.02 * wander(random, length, 0.01)), _partials(random, 60, 1.2, 2)
        )
        envelope = np.abs(np.sin(np.pi * np.minimum(turn, 1))) ** 0.7
        bursts.append(
            (source * envelope + breath * (0.3 + envelope) * coloured(random, length, 0.7, 500))
            * 0.88**number
        )
    return normalised(_vowel(random, np.concatenate(bursts), pitch))


def whispered(random: Random, speech: Array, rate: int) -> Array:
    """Noise under the speech's cepstrally smoothed envelope, with little bass, as a whisper has."""
    size = 2 * round(0.012 * rate)
    hertz, _, spectra = signal.stft(speech, rate, nperseg=size)
    cepstra = fft.irfft(np.log(np.abs(spectra) + 1e-7), axis=0)
    kept = round(0.002 * rate)
    cepstra[kept : 1 - kept] = 0
    tilt = hertz**2 / (hertz**2 + random.uniform(600, 1400) ** 2)
    envelope = np.exp(fft.rfft(cepstra, axis=0).real) * tilt[:, None]
    breath = signal.stft(white(random, len(speech)), nperseg=size)[2]
    return normalised(signal.istft(envelope * breath, nperseg=size)[1], rate)


def impact(random: Random) -> Array:
    """A struck plate, glass, key or door: a burst of noise and some decaying modes."""
    decay = log_uniform(random, 0.004, 0.2)
    time = np.arange(round((5 * decay + 0.05) * RATE), dtype=np.float32) / RATE
    burst = coloured(random, len(time), random.uniform(-1, 3), log_uniform(random, 60, 3000))
    sound = burst * np.exp(-time / log_uniform(random, 0.001, 0.03))
    lowest = log_uniform(random, 60, 4000)
    for _ in range(random.integers(0, 10)):
        hertz = min(lowest * log_uniform(random, 1, 8), 20000)
        sound += (
            random.random()
            * np.sin(2 * np.pi * hertz * time)
            * np.exp(-time / (decay * random.uniform(0.3, 1)))
        )
    return normalised(sound)


def scattered(random: Random, events: list[Array], length: int, gap: float) -> Array:
    """Events at random times and levels, `gap` seconds apart in the mean."""
    sound, at = np.zeros(length, np.float32), 0
    while at < length:
        event = events[random.integers(len(events))][: length - at]
        sound[at : at + len(event)] += event * amplitude(random.normal(0, 4))
        at += round(random.gamma(2, gap / 2) * RATE + len(event) * 0.3) + 1
    return sound
