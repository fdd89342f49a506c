"""The training loop: truncated backpropagation through scenes that outlast a batch. It can resume."""

from __future__ import annotations

import pickle
import time
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from .audio import Array, Random
from .banks import Bank
from .layers import Model, optimise

WARM_UP_STEPS = 100
COOLING_SHARE = 0.85  # Of the steps, over which the rate falls to 0
SAVE_STEPS = 250


def _chunks(recipe: ModuleType, random: Random, bank: Bank) -> Iterator[dict[str, Array]]:
    while True:
        scene = recipe.scene(random, bank)
        for at in range(0, len(scene["starts"]), recipe.CHUNK):
            yield {name: values[at : at + recipe.CHUNK] for name, values in scene.items()}


@cache
def _step_function(recipe: ModuleType) -> Any:
    def step(model: Model, moments: Any, state: Any, batch: dict[str, Array], rate: Array) -> Any:
        def restarted(new: Array, old: Array) -> Array:
            return jnp.where(batch["starts"][0].reshape(-1, *[1] * (old.ndim - 1)), new, old)

        state = jax.tree.map(restarted, recipe.new_state(recipe.ROWS), state)
        gradients, (state, figures) = jax.grad(recipe.loss, has_aux=True)(model, state, batch)
        return *optimise(model, moments, gradients, rate), state, figures

    return jax.jit(step)


def train(recipe: ModuleType, bank: Bank, seed: int, steps: int, checkpoint: Path) -> Model:
    """`recipe` is a model's module. A run that resumes draws the same scenes as one that never stopped."""
    if checkpoint.exists():
        done, model, moments, state = pickle.loads(checkpoint.read_bytes())
        print(f"Resuming after step {done}", flush=True)
    else:
        done, model, state = 0, recipe.new_model(np.random.default_rng(seed)), recipe.new_state(recipe.ROWS)
        state = jax.device_get(state)  # With JAX's weak types, the second step would be compiled anew.
        moments = (jax.tree.map(np.zeros_like, model),) * 2
    step = _step_function(recipe)
    while done < steps:
        random, began, log = np.random.default_rng([seed, done]), time.process_time(), []
        rows = [_chunks(recipe, random, bank) for _ in range(recipe.ROWS)]
        for number in range(done, min(done + SAVE_STEPS, steps)):
            chunks = [next(row) for row in rows]
            batch = {name: np.stack([chunk[name] for chunk in chunks], axis=1) for name in chunks[0]}
            rate = recipe.RATE * min((number + 1) / WARM_UP_STEPS, 1, (1 - number / steps) / COOLING_SHARE)
            model, moments, state, figures = step(model, moments, state, batch, np.float32(rate))
            log.append(jax.device_get(figures))
        done += len(log)
        checkpoint.with_suffix(".part").write_bytes(
            pickle.dumps(jax.device_get((done, model, moments, state)))
        )
        checkpoint.with_suffix(".part").rename(checkpoint)
        means = ", ".join(f"{name} {np.mean([row[name] for row in log]):.4f}" for name in log[0])
        print(f"Step {done} of {steps}, {time.process_time() - began:.0f} s: {means}", flush=True)
    return dict(jax.device_get(model))
