"""Trains a model, and writes its weights and the example that the tests hold C to."""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path
from types import ModuleType

import numpy as np
import soundfile

from . import banks, floor_model, spectra, synthesis, training, voice_model, weights
from .audio import RATE, Array
from .layers import Model

TOP = Path(__file__).parents[2]
RECIPES = {"voice": voice_model, "denoise": floor_model}
KINDS = ("speech", "noise", "music")
EXAMPLE_FRAMES, EXAMPLE_STRIDE = 144, 6


def _example_audio(length: int) -> Array:
    """Bursts of a gliding buzz in hiss. tests/unit/test_network.c makes the same."""
    n = np.arange(length, dtype=np.uint64)
    hiss = ((n * n * 2654435761 + n) % 2**32) ** 2 // 2**16 % 2**16 / 2**16 - 0.5
    time = n / RATE
    phase = 2 * np.pi * 140 * time + 50 * np.sin(3 * time)
    buzz = sum(np.sin(k * phase) / k for k in range(1, 13))
    return (0.02 * hiss + 0.2 * buzz * np.maximum(-np.sin(5 * time), 0) ** 2).astype(np.float32)


def write(name: str, model: Model, top: Path) -> None:
    recipe = RECIPES[name]
    audio = _example_audio(round(EXAMPLE_FRAMES * recipe.STRIDE * spectra.STEP_SECONDS * RATE))
    frames = spectra.frames_of(spectra.transform(audio, RATE))[recipe.STRIDE - 1 :: recipe.STRIDE]
    example = recipe.example(weights.as_stored(model), spectra.powers(frames[:EXAMPLE_FRAMES]))
    files = {
        recipe.WEIGHTS: weights.packed(model, list(recipe.new_model(np.random.default_rng(0)))),
        f"tests/data/models/{name}.f32": example[::EXAMPLE_STRIDE].astype("<f4").tobytes(),
    }
    for path, content in files.items():
        (top / path).parent.mkdir(parents=True, exist_ok=True)
        (top / path).write_bytes(content)
        print(f"Wrote {top / path}")


def _smoke_test(name: str, recipe: ModuleType, scratch: Path) -> None:
    """A few steps on synthetic sound, resumed once, must change the weights and keep their shape."""
    random = np.random.default_rng(0)
    sounds = {
        "speech": np.concatenate([np.pad(synthesis.sung_phrase(random, RATE), RATE // 4) for _ in range(7)]),
        "noise": synthesis.coloured(random, 4 * RATE, 1),
        "music": synthesis.held_notes(random, 9 * RATE),
    }
    for kind, sound in sounds.items():
        (scratch / kind).mkdir(exist_ok=True)
        soundfile.write(scratch / kind / "sound.wav", 0.05 * sound, RATE, "FLOAT")
    bank = banks.for_training(
        recipe.BANKS, recipe.STRIDE, {kind: [scratch / kind] for kind in KINDS}, 0, scratch, True
    )
    before, after = (
        training.train(recipe, bank, 0, steps, scratch / f"{name}.checkpoint") for steps in (1, 3)
    )
    write(name, after, scratch)
    has_moved = all(
        0 < np.abs(after[layer]["weights"] - before[layer]["weights"]).max() < 1 for layer in after
    )
    if not has_moved or (scratch / recipe.WEIGHTS).stat().st_size != (TOP / recipe.WEIGHTS).stat().st_size:
        raise SystemExit(f"The training of {name} is broken")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"of {', '.join(RECIPES)}; all by default")
    for kind in KINDS:
        parser.add_argument(f"--{kind}", type=Path, action="append", default=[], help="a further folder")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--steps", type=int)
    parser.add_argument("--smoke", action="store_true", help="only check that training works")
    parser.add_argument("--cache", type=Path, default=TOP / ".tools/sound/training")
    args = parser.parse_args()
    if unknown := set(args.names) - set(RECIPES):
        parser.error(f"there is no model {', '.join(unknown)}; there are {', '.join(RECIPES)}")
    if args.smoke:
        with tempfile.TemporaryDirectory() as scratch:
            for name in args.names or RECIPES:
                _smoke_test(name, RECIPES[name], Path(scratch))
        return
    args.cache.mkdir(parents=True, exist_ok=True)
    for name in args.names or RECIPES:
        recipe = RECIPES[name]
        folders = {kind: getattr(args, kind) for kind in KINDS}
        bank = banks.for_training(recipe.BANKS, recipe.STRIDE, folders, args.seed, args.cache)
        checkpoint = args.cache / f"{name}-{args.seed}.checkpoint"
        write(name, training.train(recipe, bank, args.seed, args.steps or recipe.STEPS, checkpoint), TOP)


if __name__ == "__main__":
    main()
