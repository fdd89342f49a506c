"""The layers of dsp/network/ in JAX, and the Muon optimiser."""

from __future__ import annotations

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from .audio import Array, Random

Layer = dict[str, Array]  # "weights" of inputs by outputs, and "biases"
Model = dict[str, Layer]

MOMENTUM = 0.95
WEIGHT_DECAY = 0.25
NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)  # K. Jordan's quintic, which brings singular values near 1
LEAST_MATRIX_SIDE = 32  # Narrower layers are left to Adam.


def new_dense(random: Random, inputs: int, outputs: int, gain: float = 1) -> Layer:
    weights = random.normal(0, gain / np.sqrt(inputs), (inputs, outputs))
    return {"weights": weights.astype(np.float32), "biases": np.zeros(outputs, np.float32)}


def dense(layer: Layer, x: Array) -> Array:
    flat = x.reshape(-1, x.shape[-1]) @ layer["weights"] + layer["biases"]
    return flat.reshape(*x.shape[:-1], -1)


def pointwise(layer: Layer, x: Array) -> Array:
    """A dense layer over the first axis."""
    flat = layer["weights"].T @ x.reshape(len(x), -1) + layer["biases"][:, None]
    return flat.reshape(-1, *x.shape[1:])


def _gates(driven: Array, recurrent: Array) -> tuple[Array, Array, Array]:
    size = driven.shape[-1] // 3
    reset, update = jnp.split(jax.nn.sigmoid(driven[..., : 2 * size] + recurrent[..., : 2 * size]), 2, -1)
    return reset, update, jnp.tanh(driven[..., 2 * size :] + reset * recurrent[..., 2 * size :])


def gru_step(layer: Layer, state: Array, driven: Array) -> Array:
    """A gated recurrent unit (Cho and others, 2014). `driven` is the input after its dense layer."""
    _, update, candidate = _gates(driven, dense(layer, state))
    return state + update * (candidate - state)


def _gru_forward(layer: Layer, state: Array, driven: Array) -> tuple[Array, Any]:
    def step(before: Array, now: Array) -> tuple[Array, Any]:
        recurrent = dense(layer, before)
        reset, update, candidate = _gates(now, recurrent)
        after = before + update * (candidate - before)
        return after, (after, reset, update, candidate, recurrent[:, 2 * before.shape[1] :])

    states, *saved = jax.lax.scan(step, state, driven)[1]
    return states, (layer, jnp.concatenate([state[None], states[:-1]]), *saved)


def _gru_backward(saved: Any, gradients: Array) -> tuple[Layer, Array, Array]:
    """By hand, so that the weights' gradient is one large product and not one for each step."""
    layer, befores, *rest = saved
    transposed = layer["weights"].T

    def step(carried: Array, now: Any) -> tuple[Array, Any]:
        gradient, before, reset, update, candidate, recurrent = now
        gradient += carried
        of_candidate = gradient * update * (1 - candidate**2)
        of_reset = of_candidate * recurrent * reset * (1 - reset)
        of_update = gradient * (candidate - before) * update * (1 - update)
        of_recurrent = jnp.concatenate([of_reset, of_update, of_candidate * reset], -1)
        return gradient * (1 - update) + of_recurrent @ transposed, (of_recurrent, of_candidate)

    of_state, (of_recurrent, of_candidate) = jax.lax.scan(
        step, 0 * befores[0], (gradients, befores, *rest), reverse=True
    )
    size = befores.shape[-1]
    flat = of_recurrent.reshape(-1, 3 * size)
    of_layer = {"weights": befores.reshape(-1, size).T @ flat, "biases": flat.sum(0)}
    return of_layer, of_state, jnp.concatenate([of_recurrent[..., : 2 * size], of_candidate], -1)


# gru_step() over time, the first axis
gru = jax.custom_vjp(lambda layer, state, driven: _gru_forward(layer, state, driven)[0])
gru.defvjp(_gru_forward, _gru_backward)


def _orthogonalised(matrix: Array) -> Array:
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonalised(matrix.T).T
    a, b, c = NEWTON_SCHULZ
    matrix /= jnp.linalg.norm(matrix) + 1e-12
    for _ in range(5):
        gram = matrix @ matrix.T
        matrix = a * matrix + (b * gram + c * gram @ gram) @ matrix
    return matrix


def optimise(model: Model, moments: Any, gradients: Model, rate: Array) -> tuple[Model, Any]:
    """One step of Muon for the matrices and of Adam for the rest, on gradients clipped to norm 1."""
    norm = jnp.sqrt(sum(jnp.sum(gradient**2) for gradient in jax.tree.leaves(gradients)))
    gradients = jax.tree.map(lambda g: jnp.where(jnp.isfinite(norm), g / jnp.maximum(norm, 1), 0), gradients)
    means = jax.tree.map(lambda mean, g: g + MOMENTUM * (mean - g), moments[0], gradients)
    squares = jax.tree.map(lambda square, g: g**2 + 0.99 * (square - g**2), moments[1], gradients)

    def moved(value: Array, gradient: Array, mean: Array, square: Array) -> Array:
        if value.ndim < 2 or min(value.shape) < LEAST_MATRIX_SIDE:
            return value - rate * mean / (jnp.sqrt(square) + 1e-8)
        direction = _orthogonalised(gradient + MOMENTUM * (mean - gradient)) * 0.2 * max(value.shape) ** 0.5
        return value - rate * (direction + WEIGHT_DECAY * value)

    return jax.tree.map(moved, model, gradients, means, squares), (means, squares)
