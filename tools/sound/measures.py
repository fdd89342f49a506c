"""How near a result is to the clean sound, and what it left of the noise."""

from __future__ import annotations

import numpy as np
from pesq import pesq
from pystoi import stoi
from scipy import signal

from .audio import RATE, Array, resample

BEST_SI_SDR = 60


def level_over(a: Array, b: Array) -> float:
    """In decibels."""
    return float(10 * np.log10((np.dot(a, a) + 1e-18) / (np.dot(b, b) + 1e-18)))


def octave_gain(before: Array, after: Array, hertz: float) -> float:
    """In decibels, over the octave around a frequency."""
    octaves = np.log2(np.fft.rfftfreq(len(before), 1 / RATE)[1:] / hertz)
    old, new = (np.abs(np.fft.rfft(audio))[1:][np.abs(octaves) < 0.5] for audio in (before, after))
    return level_over(new, old)


def kept(clean: Array, result: Array) -> float:
    """The gain that the clean sound has within the result, in decibels."""
    return float(20 * np.log10(abs(np.dot(clean, result)) / np.dot(clean, clean) + 1e-9))


def si_sdr(clean: Array, result: Array) -> float:
    """The scale-invariant signal-to-distortion ratio (Le Roux and others, 2019)."""
    projection = clean * (np.dot(clean, result) / np.dot(clean, clean))
    return min(level_over(projection, result - projection), BEST_SI_SDR)


def gained(clean: Array, noisy: Array, result: Array) -> float:
    return si_sdr(clean, result) - si_sdr(clean, noisy)


def of_speech(clean: Array, result: Array) -> dict[str, float]:
    """Wide-band PESQ (ITU-T P.862.2), STOI (Taal and others, 2011) and SI-SDR."""
    reference, heard = (resample(audio, RATE, 16000) for audio in (clean, result))
    return {
        "PESQ": pesq(16000, reference, heard, "wb"),
        "STOI": stoi(reference, heard, 16000),
        "SI-SDR": si_sdr(clean, result),
    }


def musical_noise(before: Array, after: Array) -> float:
    """The log of the ratio of kurtosis in the bins' power (Uemura and others, 2008): above 1 it twitters."""

    def kurtosis(audio: Array) -> float:
        hertz, _, power = signal.spectrogram(audio, RATE, "hann", 1024, 512, detrend=False)
        power = power[(hertz > 90) & (hertz < 16000)].astype(float) + 1e-30
        return float(np.mean((power**4).mean(axis=1) / (power**2).mean(axis=1) ** 2))

    return float(np.log(kurtosis(after) / kurtosis(before)))
