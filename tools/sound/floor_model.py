"""Denoise's noise tracker, as dsp/effects/denoise/tracker.c runs it, and its loss."""

from __future__ import annotations

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from . import features, floor_scenes, spectra
from .audio import Array, Random
from .banks import Bank
from .features import State
from .floor_scenes import BANDS, MEANS, SUMS
from .layers import Model, dense, gru_step, new_dense, pointwise

WEIGHTS = "dsp/effects/denoise/weights.bin"
BANKS = ["speech", "noise", "music"]
STRIDE = 2
ROWS, CHUNK = 32, 120
STEPS, RATE = 13750, 3e-3

MEMORY, CONTEXT = 4, 3  # Values that each band keeps, and that it gets from the whole spectrum
TRUNK, HIDDEN, HEAD = 64, 96, 24
CLUES = 6  # Measures of each band that do not depend on the estimate
QUICK_STEP, SLOW_STEP = 0.3, 0.02  # Of the running means of the fine spectrum
LEAST_STEP = 0.003  # A smaller step is none, so that hours of music wear nothing away.
WIDEST_RATIO = 24  # In log2
STEEPEST_RISE = 6  # Likewise: a louder frame moves the mean no further.
LOUD_POWER = 1e-3  # Noise is seldom above -30 dBFS. Below that, the input's gain changes nothing.


def new_model(random: Random) -> Model:
    model = {
        "clues": new_dense(random, CLUES * BANDS, TRUNK),
        "feedback": new_dense(random, 2 * BANDS, TRUNK, 0.7),
        "drive": new_dense(random, TRUNK, 3 * HIDDEN),
        "recurrence": new_dense(random, HIDDEN, 3 * HIDDEN, 0.7),
        "context": new_dense(random, HIDDEN, CONTEXT * BANDS + HEAD, 0.5),
        "band input": new_dense(random, CLUES + 5 + MEMORY + CONTEXT, HEAD, 1.2),
        "band output": new_dense(random, HEAD, 3 + 2 * MEMORY, 0.3),
    }
    model["drive"]["biases"][HIDDEN : 2 * HIDDEN] = np.linspace(-5, 1, HIDDEN)
    model["band output"]["biases"][: 3 + MEMORY] = [-1.5, 0, 0, -4, -3, -2, -1]
    return model


def new_state(rows: int) -> State:
    return {
        **features.new_state(rows, BANDS),
        "quick": jnp.zeros((rows, spectra.BANDS)),
        "slow": jnp.zeros((rows, spectra.BANDS)),
        "swing": jnp.zeros((rows, BANDS)),
        "noise": jnp.zeros((rows, BANDS)),
        "seeded": jnp.zeros((rows, BANDS)),
        "memory": jnp.zeros((rows, BANDS, MEMORY)),
        "hidden": jnp.zeros((rows, HIDDEN)),
    }


def _neighbours(x: Array) -> tuple[Array, Array]:
    return jnp.concatenate([x[..., :1], x[..., :-1]], -1), jnp.concatenate([x[..., 1:], x[..., -1:]], -1)


def _clues(state: State, powers: Array) -> tuple[State, Array, Array]:
    """The shared features, and how peaky each band is, how it flutters and swings, and how new it is."""
    after, logs, over_level, over_floor = features.measure(state, powers @ SUMS)
    fine = jnp.log2(powers / np.diff(spectra.EDGES).astype(np.float32) + 1e-4 * jnp.exp2(logs) @ SUMS.T)

    def follow(carry: Any, now: Array) -> tuple[Any, Array]:
        age, quick, slow, swing = carry
        age += 1
        quick, slow = jnp.where(age == 1, now, quick), jnp.where(age == 1, now, slow)
        flutter = jnp.minimum(jnp.abs(now - quick), 8) @ MEANS
        swing += jnp.maximum(1 / age, 0.08) * (jnp.minimum(jnp.abs((now - quick) @ MEANS), 8) - swing)
        quick += jnp.maximum(1 / age, QUICK_STEP) * (now - quick)
        slow += jnp.maximum(1 / age, SLOW_STEP) * (quick - slow)
        peakiness = jnp.minimum(jnp.abs(quick - 0.5 * sum(_neighbours(quick))), 8) @ MEANS
        novelty = jnp.minimum(jnp.abs(quick - slow), 8) @ MEANS
        return (age, quick, slow, swing), jnp.stack(
            [peakiness - 0.7, 0.6 * flutter - 0.8, 0.5 * novelty - 0.5, swing - 0.8]
        )

    names = ("quick", "slow", "swing")
    carry, texture = jax.lax.scan(follow, (state["age"], *(state[name] for name in names)), fine)
    clues = jnp.concatenate([over_level[:, None], over_floor[:, None], texture], 1)
    return after | dict(zip(names, carry[1:])), logs, clues


def run(model: Model, state: State, powers: Array, seed: Array) -> tuple[State, Array, Array, Array, Array]:
    """From spectra.py's band powers: log2 of the noise, and the log odds of trust, noise alone and the step.

    `seed` is a profile's power in each band, or 0. It counts for rows that start now.
    """
    after, logs, clues = _clues(state, powers)
    starts = state["age"] == 0
    seeded = jnp.where(starts, seed > 0, state["seeded"])
    noise = jnp.where(starts, jnp.where(seed > 0, jnp.log2(seed + 1e-30), logs[0]), state["noise"])
    memory = jnp.where(starts, seeded, state["memory"].transpose(2, 0, 1))
    driven = dense(model["clues"], jnp.swapaxes(clues, 1, 2).reshape(*logs.shape[:2], -1))
    loudness = 0.4 * jnp.clip(jnp.log2(powers.sum(-1) / LOUD_POWER), 0, 8)
    loudness = jnp.broadcast_to(loudness[:, None, :, None], clues[:, :1].shape)

    def step(carry: Any, now: Any) -> tuple[Any, Any]:
        (noise, memory, hidden), (log, clue, drive, loud) = carry, now
        ratio = jnp.clip(log - noise, -WIDEST_RATIO, WIDEST_RATIO)
        excess = ratio * jax.lax.rsqrt(4 + 0.2 * ratio**2)
        x = jax.nn.relu(drive + dense(model["feedback"], jnp.concatenate([excess, memory[0]], -1)))
        hidden = gru_step(model["recurrence"], hidden, dense(model["drive"], x))
        common, own = jnp.split(dense(model["context"], hidden), [HEAD], -1)
        own = jnp.swapaxes(own.reshape(-1, CONTEXT, BANDS), 0, 1)
        x = jnp.concatenate([clue, jnp.stack([excess, *_neighbours(excess), seeded]), memory, own, loud])
        y = pointwise(
            model["band output"], jax.nn.relu(pointwise(model["band input"], x) + common.T[..., None])
        )
        pace, trust, alone, gates, candidates = jnp.split(y, [1, 2, 3, 3 + MEMORY])
        memory += jax.nn.sigmoid(gates) * (jnp.tanh(candidates) - memory)
        ratio = jnp.minimum(ratio, STEEPEST_RISE)
        odds = 2 * pace[0] - 0.7 * jax.nn.relu(ratio)
        pace = jax.nn.relu(jax.nn.sigmoid(odds) - LEAST_STEP)
        noise += jnp.log2(1 + pace * (jnp.exp2(ratio) - 1))
        return (noise, memory, hidden), (noise, 2 * trust[0] + 3 * memory[0], 2 * alone[0], odds)

    (noise, memory, hidden), outputs = jax.lax.scan(
        step, (noise, memory, state["hidden"]), (logs, clues, driven, loudness)
    )
    return after | {
        "noise": noise,
        "memory": memory.transpose(1, 2, 0),
        "hidden": hidden,
        "seeded": seeded,
    }, *outputs


def example(model: Model, powers: Array) -> Array:
    """For one row of frames: the noise over each band's power in units of 30 dB, the trust, and "alone"."""
    _, logs, trust, alone, _ = run(model, new_state(1), powers[:, None], jnp.zeros((1, BANDS)))
    over_power = (logs[:, 0] - np.log2(powers @ SUMS)) / 10
    return np.concatenate([over_power, jax.nn.sigmoid(trust[:, 0]), jax.nn.sigmoid(alone[:, 0])], axis=1)


def scene(random: Random, bank: Bank) -> dict[str, Array]:
    return floor_scenes.scene(
        random, bank, CHUNK * int(random.choice([1, 2, 4, 12], p=[0.45, 0.27, 0.21, 0.07]))
    )


def _huber(x: Array) -> Array:
    return jnp.sqrt(1 + x**2) - 1


def loss(model: Model, state: State, batch: dict[str, Array]) -> tuple[Array, Any]:
    """Missing the noise costs at most what doing nothing does. Taking sound for noise costs without limit."""
    state, logs, trust, alone, pace = run(model, state, batch["input"], batch["seed"][0])
    is_alone = (batch["clean"] < 0.3 * batch["noise"]) * batch["counts"]
    alone_error = jnp.mean(jax.nn.softplus(alone) - alone * is_alone)
    bias = jnp.mean(_huber(logs - jnp.log2(batch["noise"])) * is_alone)
    # A step of 0 has no gradient, so an estimate that is stuck far below the noise is told to move.
    is_stuck = is_alone * (logs < jnp.log2(batch["noise"]) - 2)
    stuck = jnp.mean(is_stuck * jax.nn.softplus(-2 - pace))
    # Nor does a batch show what a good estimate will be worth in a minute, so it is told to stay under sound.
    is_covered = (batch["clean"] > 2 * batch["noise"]) * (batch["clean"] > jnp.exp2(logs))
    worn = jnp.mean(is_covered * jax.nn.softplus(pace + 6.5))

    # An estimate serves the frame after it.
    clean, noise, counts = (batch[name][1:] for name in ("clean", "noise", "counts"))
    error = (logs + jax.nn.log_sigmoid(trust) / np.log(2))[:-1] - jnp.log2(noise)
    ratio = jnp.exp2(jnp.minimum(error, 30))
    missed = jnp.maximum(1 - ratio, 0)
    under = missed * (0.3 + missed) + 0.01 * jax.nn.relu(-error)
    over = _huber(jax.nn.relu(error)) * (0.35 + 0.65 * clean / (clean + noise))
    cut = 0.85 * jnp.tanh(1.3 * ratio * noise / (clean + noise))
    damage, untreated = (
        jnp.sum(x * counts, (0, 2)) + 1e-22 for x in (cut**2 * clean + (1 - cut) ** 2 * noise, noise)
    )
    change = jnp.log2(damage / untreated)
    sound = jnp.sum(clean * counts, -1)
    lost = jnp.sum(cut**2 * clean * counts, -1) / (sound + 4 * jnp.sum(noise, -1))
    figures = {
        "lost": jnp.mean(jax.nn.relu(lost - 0.02)),
        "stuck": stuck,
        "worn": worn,
        "under": jnp.mean(under * counts),
        "over": jnp.mean(over * counts),
        "change": change.mean(),
        "harm": jnp.mean(jax.nn.relu(change)),
        "bias": bias,
        "alone": alone_error,
    }
    weights = {
        "lost": 25,
        "stuck": 3,
        "worn": 0.4,
        "under": 1.25,
        "over": 1,
        "change": 0.3,
        "harm": 0.5,
        "bias": 0.25,
        "alone": 0.3,
    }
    return sum(weights[name] * figures[name] for name in weights), (state, figures)
