"""What both models are told of each band, as in dsp/network/features_kernel.c."""

from __future__ import annotations

from typing import Any

import jax
import jax.numpy as jnp

from .audio import Array

LEVEL_STEP = 0.01  # Of each frame
LEVEL_CREST = 8  # The level jumps so that no frame's amplitude is more than this over it.
FIRST_AUDIBLE_BAND = 2  # The level ignores DC and rumble.
LEAST_POWER = 1e-9  # Of the level
SMOOTHING_STEP = 0.35
SPAN, SPANS = 24, 4  # Minimum statistics: the frames of a span, and the whole spans remembered
UNSEEN = 1e3  # A minimum in log2 that any frame undercuts

State = dict[str, Array]


def new_state(rows: int, bands: int) -> State:
    return {
        "level": jnp.zeros((rows, 1)),
        "age": jnp.zeros((rows, 1)),
        "smooth": jnp.zeros((rows, bands)),
        "minima": jnp.full((rows, SPANS, bands), UNSEEN),
    }


def measure(state: State, powers: Array) -> tuple[State, Array, Array, Array]:
    """For powers by time, row and band: log2 of each, and two inputs that no gain changes.

    They are the power over the running level, and over the band's recent minimum.
    """

    def follow(carry: Any, power: Array) -> tuple[Any, Any]:
        level, age, smooth, least = carry
        age += 1
        now = jnp.sqrt(jnp.sum(power[:, FIRST_AUDIBLE_BAND:], -1, keepdims=True) + 1e-30)
        level = jnp.maximum(level + jnp.maximum(1 / age, LEVEL_STEP) * (now - level), now / LEVEL_CREST)
        power += LEAST_POWER * level**2
        smooth += jnp.maximum(1 / age, SMOOTHING_STEP) * (power - smooth)
        # The first frames are not yet full of sound.
        least = jnp.where(age <= 2, smooth, jnp.minimum(least, smooth))
        return (level, age, smooth, least), (power, level, least)

    def span(carry: Any, frames: Array) -> tuple[Any, Any]:
        *running, minima = carry
        start = jnp.full_like(frames[0], 1e30)
        (*running, least), (power, level, so_far) = jax.lax.scan(follow, (*running, start), frames)
        floor = jnp.minimum(jnp.log2(so_far), minima.min(axis=1))
        minima = jnp.concatenate([minima[:, 1:], jnp.log2(least)[:, None]], axis=1)
        logs = jnp.log2(power)
        return (*running, minima), (logs, logs - 2 * jnp.log2(level), logs - floor)

    names = ("level", "age", "smooth", "minima")
    carry, logs = jax.lax.scan(
        span, tuple(state[name] for name in names), powers.reshape(-1, SPAN, *powers.shape[1:])
    )
    logs, over_level, over_floor = (log.reshape(powers.shape) for log in logs)
    return dict(zip(names, carry)), logs, 0.15 * over_level + 1.8, 0.25 * jnp.clip(over_floor, -6, 16) - 0.7
