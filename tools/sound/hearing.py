"""Differentiable measures on band powers: of audible disturbance after PESQ, and of envelopes after STOI."""

from __future__ import annotations

import jax
import jax.numpy as jnp
import numpy as np

from .audio import Array
from .spectra import BIN_HZ, EDGES, HERTZ

BARK_BANDS = 40
SPEECH_POWER = 2e9  # On the scale below, where 1 is near the threshold of hearing at 1 kHz
LOUDNESS_EXPONENT = 0.23  # Zwicker's
SYLLABLE_FRAMES = 16
SEGMENT_FRAMES = 24  # Over which envelopes are compared


def _bark(hertz: Array) -> Array:
    return 13 * np.arctan(0.00076 * hertz) + 3.5 * np.arctan((hertz / 7500) ** 2)


_LIMITS = np.linspace(_bark(50), _bark(8000), BARK_BANDS + 1)
_LOWS, _HIGHS = _bark((EDGES[:-1, None] - 0.5) * BIN_HZ), _bark((EDGES[1:, None] - 0.5) * BIN_HZ)
_SHARES = np.maximum(np.minimum(_HIGHS, _LIMITS[1:]) - np.maximum(_LOWS, _LIMITS[:-1]), 0) / (_HIGHS - _LOWS)
_TO_BARK = (_SHARES * SPEECH_POWER * (HERTZ**4 / (HERTZ**4 + 100.0**4))[:, None]).astype(np.float32)
_KILOHERTZ = np.interp((_LIMITS[1:] + _LIMITS[:-1]) / 2, _bark(HERTZ), HERTZ) / 1000
_THRESHOLD = (10 ** (0.364 * _KILOHERTZ**-0.8 - 0.6)).astype(np.float32)  # The bass of Terhardt's curve
_BARKS = float(_LIMITS[-1] - _LIMITS[0])


def _loudness(power: Array) -> Array:
    return 0.187 * jnp.exp(LOUDNESS_EXPONENT * jnp.log(power + _THRESHOLD))


def _over_time(frames: Array) -> Array:
    """The worst moments of each syllable count most."""
    syllables = jnp.mean((frames.reshape(-1, SYLLABLE_FRAMES, frames.shape[1]) + 0.01) ** 6, axis=1)
    return jnp.sqrt(jnp.mean(syllables ** (1 / 3), axis=0))


def disturbance(clean: Array, heard: Array) -> Array:
    """For band powers by time, row and band, where speech has the power 1: about the PESQ lost, by row."""
    clean, heard = clean @ _TO_BARK, heard @ _TO_BARK
    total = jnp.sum(clean, -1)
    heard *= jnp.clip((total + 5e3) / (jnp.sum(heard, -1) + 5e3), 0.05, 2)[..., None]
    wanted, got = _loudness(clean), _loudness(heard)
    unmasked = jnp.maximum(jnp.abs(got - wanted) - 0.25 * jnp.minimum(got, wanted), 0)
    excess = (heard + 50) / (clean + 50)
    added = jnp.clip(excess - 2, 0, 1) * jnp.minimum(1.4 * excess, 12)  # Added sound annoys more than lost.
    weight = _BARKS * ((total + 1e5) / 1e7) ** -0.04
    symmetric = 0.55 * weight * jnp.sqrt(jnp.mean(unmasked**2, -1) + 1e-6)
    asymmetric = weight * jnp.mean(unmasked * added, -1)
    return 0.1 * _over_time(45 * jnp.tanh(symmetric / 45)) + 0.0309 * _over_time(
        60 * jnp.tanh(asymmetric / 60)
    )


_THIRDS = (np.floor(3 * np.log2(np.maximum(HERTZ, 1) / 134))[:, None] == np.arange(15)).astype(np.float32)


def envelope_error(clean: Array, heard: Array) -> Array:
    """One less the correlation of the envelopes in third octaves up to 4 kHz, under speech, by row."""
    shape = (-1, SEGMENT_FRAMES, clean.shape[1], _THIRDS.shape[1])
    wanted, got = (jnp.sqrt(power @ _THIRDS + 1e-10).reshape(shape) for power in (clean, heard))
    speaks = jnp.sum(wanted**2, -1, keepdims=True) > 1e-3
    count = jnp.sum(speaks, 1, keepdims=True)

    def centred(envelope: Array) -> Array:
        envelope = (envelope - jnp.sum(envelope * speaks, 1, keepdims=True) / jnp.maximum(count, 1)) * speaks
        return envelope * jax.lax.rsqrt(jnp.sum(envelope**2, 1, keepdims=True) + 1e-8)

    errors = 0.5 * jnp.sum((centred(wanted) - centred(got)) ** 2, 1, keepdims=True)
    return jnp.mean(errors * count / SEGMENT_FRAMES, (0, 1, 3))
