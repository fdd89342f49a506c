"""Writes a model's weights as dsp/network/weights.h reads them."""

from __future__ import annotations

import numpy as np

from .audio import Array
from .layers import Layer, Model

BLOCK = 32


def _is_small(layer: Layer) -> bool:
    """A layer with few inputs keeps its floats."""
    return len(layer["weights"]) < BLOCK


def _quantised(weights: Array) -> tuple[Array, Array]:
    """Whole numbers from -127 to 127, and the scale of each output."""
    scales = np.maximum(np.abs(weights).max(axis=0), 1e-12) / np.float32(127)
    return np.round(weights / scales).astype(np.int8), scales


def _packed(layer: Layer) -> bytes:
    if _is_small(layer):
        values = np.vstack([layer["biases"], layer["weights"]]).T.ravel()
        return bytes(np.pad(values, (0, -len(values) % 16)).astype("<f4").tobytes())
    padding = (0, -len(layer["biases"]) % BLOCK)
    steps, scales = _quantised(np.pad(layer["weights"], ((0, 0), padding)))
    floats = np.concatenate([scales, np.pad(layer["biases"], padding)]).astype("<f4")
    return bytes(
        floats.tobytes() + steps.reshape(len(steps) // 2, 2, -1, BLOCK).transpose(2, 0, 3, 1).tobytes()
    )


def packed(model: Model, order: list[str]) -> bytes:
    return b"".join(_packed(model[name]) for name in order)


def as_stored(model: Model) -> Model:
    """The model with the rounding that its stored form has."""
    return {
        name: layer if _is_small(layer) else {**layer, "weights": np.multiply(*_quantised(layer["weights"]))}
        for name, layer in model.items()
    }
