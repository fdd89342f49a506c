"""Voice's model, as dsp/effects/voice/model.c runs it, with its training scenes and its loss."""

from __future__ import annotations

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from . import features, hearing, scenes, spectra
from .audio import Array, Random, amplitude, log_uniform
from .banks import Bank
from .features import State
from .layers import Model, dense, gru, new_dense
from .spectra import BANDS, HERTZ, WIDTHS

WEIGHTS = "dsp/effects/voice/weights.bin"
BANKS = ["speech", "noise"]
STRIDE = 1
ROWS, CHUNK = 48, 96  # Of a batch: scenes, and frames of each
STEPS, RATE = 17000, 2.2e-3

HIDDEN = 192

# A take with rumble and hiss this far under the voice needs no cleaning, and the rumble is its own.
CLEAN_RUMBLE_DB, CLEAN_HISS_DB = 22, 36

NOISES = {"noise": 0.51, "clatter": 0.17, "random": 0.17, "babble": 0.1, "hum": 0.035, "whine": 0.015}
_LOSS_WEIGHTS = (np.sqrt(WIDTHS) * np.where(HERTZ > 8000, 0.4, 1)).astype(np.float32)


def new_model(random: Random) -> Model:
    model = {"input": new_dense(random, 2 * BANDS, HIDDEN), "mode": new_dense(random, 1, HIDDEN, 0.1)}
    for name in ("first", "second"):
        model[f"{name} drive"] = new_dense(random, HIDDEN, 3 * HIDDEN)
        model[f"{name} recurrence"] = new_dense(random, HIDDEN, 3 * HIDDEN, 0.7)
        model[f"{name} drive"]["biases"][HIDDEN : 2 * HIDDEN] = np.linspace(-3, 2, HIDDEN)
    model["mixer"] = new_dense(random, HIDDEN, HIDDEN)
    model["output"] = new_dense(random, HIDDEN, 3 * BANDS, 0.2)
    model["output"]["biases"][2 * BANDS :] = 1
    model["speech"] = new_dense(random, HIDDEN, 1, 0.2)
    return model


def new_state(rows: int) -> State:
    return {
        **features.new_state(rows, BANDS),
        "first": jnp.zeros((rows, HIDDEN)),
        "second": jnp.zeros((rows, HIDDEN)),
    }


def run(model: Model, state: State, powers: Array, live: Array) -> tuple[State, Array, Array]:
    """From band powers by time, row and band: the gains, and the log odds that someone speaks."""
    after, _, over_level, over_floor = features.measure(state, powers)
    x = dense(model["input"], jnp.concatenate([over_level, over_floor], -1)) + dense(
        model["mode"], live[:, None]
    )
    x = jax.nn.relu(x)
    for name in ("first", "second"):
        states = gru(model[f"{name} recurrence"], state[name], dense(model[f"{name} drive"], x))
        after[name] = states[-1]
        x += states
    x += jax.nn.relu(dense(model["mixer"], x))
    offset, level_slope, floor_slope = jnp.split(dense(model["output"], x), 3, -1)
    gains = jax.nn.sigmoid(offset + level_slope * over_level + floor_slope * over_floor)
    return after, gains, dense(model["speech"], x)[..., 0]


def example(model: Model, powers: Array) -> Array:
    """For one row of frames: the gains, and how likely speech is."""
    _, gains, odds = run(model, new_state(1), powers[:, None], jnp.zeros(1))
    return np.concatenate([gains[:, 0], jax.nn.sigmoid(odds)], axis=1)


def _background(random: Random, bank: Bank, length: int, suffix: str) -> Array:
    kinds = random.choice(
        list(NOISES), random.choice([1, 2, 3], p=[0.45, 0.4, 0.15]), p=list(NOISES.values())
    )
    frames = scenes.noise(random, bank, kinds[0], length, suffix)
    for kind in kinds[1:]:
        more = scenes.noise(random, bank, kind, length, suffix) * np.float32(
            amplitude(random.uniform(-22, 0))
        )
        if random.random() < 0.15:
            more[: random.integers(length)] = 0
        frames = spectra.added(frames, more)
    if random.random() < 0.25:
        frames = spectra.filtered(frames, scenes.rumble_shelf(random))
    return scenes.at_level(frames)


def _rumble(random: Random, bank: Bank, length: int, suffix: str, corner: float) -> Array:
    frames = spectra.filtered(
        scenes.noise(random, bank, "random", length, suffix), scenes.high_cut(corner, 2)
    )
    return scenes.at_level(frames)


def _quiet_room(random: Random, bank: Bank, length: int, suffix: str) -> Array:
    """Hum or deep rumble over hiss, at its level. A model that seldom meets it takes it for a clean take."""
    snr = random.uniform(8, 34)
    hiss_snr = random.uniform(max(snr, 20), 44)
    if random.random() < 0.45:
        low = _rumble(random, bank, length, suffix, log_uniform(random, 20, 120))
        if snr > CLEAN_RUMBLE_DB - 2:
            hiss_snr = random.uniform(20, CLEAN_HISS_DB - 2)
    else:
        low = scenes.noise(random, bank, "hum", length, suffix)
        if random.random() < 0.5:
            low = spectra.filtered(low, scenes.high_cut(log_uniform(random, 60, 300), 1))
    hiss = spectra.filtered(scenes.noise(random, bank, "random", length, suffix), scenes.low_cut(150, 1))
    return spectra.added(scenes.at_level(low, amplitude(-snr)), scenes.at_level(hiss, amplitude(-hiss_snr)))


def scene(random: Random, bank: Bank) -> dict[str, Array]:
    """Arrays by time, a whole number of chunks long."""
    length = CHUNK * int(random.choice([2, 3, 4, 8], p=[0.35, 0.35, 0.2, 0.1]))
    live = random.random() < 0.15
    suffix = " live" * live
    kind = "rare speech" if random.random() < 0.05 else "speech"
    lead = 0 if random.random() < 0.3 else bank.steps(random.uniform(0.1, 0.9))
    wanted = scenes.talk(random, bank, kind + suffix, length, lead)
    if random.random() < 0.25:  # Speech recorded at a lower rate than the noise
        wanted = spectra.filtered(wanted, scenes.bandwidth(random))
    is_clean = random.random() < 0.1
    snr = random.uniform(32, 70) if is_clean else random.triangular(-6, 7, 32)
    if not is_clean and random.random() < 0.22:
        noise = _quiet_room(random, bank, length, suffix)
    else:
        noise = _background(random, bank, length, suffix) * np.float32(amplitude(-snr))
    if snr > CLEAN_HISS_DB and random.random() < 0.7:
        rumble = _rumble(random, bank, length, suffix, 50)
        wanted = spectra.added(wanted, rumble * np.float32(amplitude(-random.uniform(CLEAN_RUMBLE_DB, 42))))
    passed = (scenes.bandwidth(random) ** 2).astype(np.float32)
    clean = spectra.powers(wanted) * passed
    cross = spectra.cross_powers(random, wanted, noise) * passed
    mixed = np.maximum(clean + 2 * cross + spectra.powers(noise) * passed, 0) + np.float32(1e-13)
    gain = scenes.edit(random, bank, wanted) if random.random() < 0.22 else np.ones(length, np.float32)
    # The loss is blind to a change of level, but not to a mute.
    seen, judged = gain[:, None] ** 2, np.minimum(1, 10 * gain[:, None]) ** 2
    speaks = (
        np.convolve(clean[:, 3:].sum(axis=1) * judged[:, 0] > 0.01, np.ones(9), "full")[1 : length + 1] > 0
    )
    return {
        "input": mixed * (seen * np.float32(amplitude(random.normal(0, 14)))),
        "clean": clean * judged,
        "mixed": mixed * judged,
        "shared": (clean + cross) * judged,
        "speaks": speaks.astype(np.float32),
        "live": np.full(length, live, np.float32),
        "starts": (np.arange(length) == 0) & (random.random() < 0.75),
    }


def loss(model: Model, state: State, batch: dict[str, Array]) -> tuple[Array, Any]:
    state, gains, odds = run(model, state, batch["input"], batch["live"][0])
    clean, mixed, shared = batch["clean"], batch["mixed"], batch["shared"]
    gains = 0.005 + 0.995 * gains
    heard = gains**2 * mixed

    # Spectra compressed to the power 0.3, in magnitude and with phase (Braun and Tashev, 2021)
    wanted, got = (jnp.exp(0.15 * jnp.log(power / WIDTHS + 1e-9)) for power in (clean, heard))
    cosine = jnp.clip(shared * jax.lax.rsqrt(clean + 1e-12) * jax.lax.rsqrt(mixed + 1e-12), -1, 1)
    errors = (wanted - got) ** 2 + 0.6 * wanted * got * (1 - cosine)
    spectral = jnp.sqrt(jnp.mean(errors @ _LOSS_WEIGHTS, axis=0) / _LOSS_WEIGHTS.sum() + 1e-5)

    error = jnp.mean(jnp.sum(clean - 2 * gains * shared + heard, -1), axis=0)
    figures = {
        "spectral": spectral.mean(),
        "error dB": jnp.mean(10 * jnp.log10(jnp.maximum(error, 0) + 1e-4)),
        "disturbance": hearing.disturbance(clean, heard).mean(),
        "envelopes": hearing.envelope_error(clean, heard).mean(),
        "speech": jnp.mean(jax.nn.softplus(odds) - odds * batch["speaks"]),
    }
    weights = {"spectral": 12, "error dB": 0.07, "disturbance": 0.8, "envelopes": 5, "speech": 0.1}
    return sum(weights[name] * figures[name] for name in weights), (state, figures)
