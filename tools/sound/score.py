"""Scores Denoise, Voice and Tame through the `twiddle` command, with the mean and the worst case."""

from __future__ import annotations

import argparse
import shutil
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import soundfile

from . import banks, corpus
from .audio import Array
from .trials import SUITES, Material, Trial

CLEANERS = {
    "untouched": [],
    "denoise": ["denoise", "--single-pass"],
    "denoise-live": ["denoise", "--single-pass", "live=on"],
    "denoise-file": ["denoise"],
    "voice": ["voice"],
    "voice-live": ["voice", "live=on"],
}
TAMERS = {"tame": ["tame"], "de-ess": ["tame", "--preset", "De-ess"]}
SYSTEMS = CLEANERS | TAMERS
SMALLER_IS_BETTER = {"musical noise"}
BATCH = 24


def _words(name: str) -> list[str]:
    """A name with a slash is another program, which is called as PROGRAM OUTPUT_FOLDER INPUT..."""
    if "/" in name:
        if not shutil.which(name):
            raise SystemExit(f"{name} is not a program")
        return [str(Path(name).absolute())]
    system, *controls = name.split("+")
    if system not in SYSTEMS:
        raise SystemExit(f"{system} is none of {', '.join([*SUITES, *SYSTEMS])}")
    return [*SYSTEMS[system], *controls]


def _results(
    command: Path, words: list[str], trials: list[Trial], folder: Path
) -> Iterator[tuple[Trial, Array]]:
    """The trials' inputs are in the folder, named by their numbers."""
    if not words:
        yield from ((trial, trial.noisy) for trial in trials)
        return
    for learns in (False, True) if words[0] == "denoise" else (False,):
        names = {f"{number}.wav": trial for number, trial in enumerate(trials) if trial.learns == learns}
        if not names:
            continue
        options = ["--learn", "0:2", "adaptive=off"] if learns else []
        render = [str(command), "render", *words, *options, "--quiet", "--out-dir"]
        with tempfile.TemporaryDirectory() as out:
            subprocess.run([*(words if "/" in words[0] else render), out, *names], cwd=folder, check=True)
            yield from ((trial, soundfile.read(Path(out, name))[0]) for name, trial in names.items())


def _score(
    command: Path, systems: dict[str, list[str]], trials: Iterator[Trial]
) -> dict[str, dict[str, list[float]]]:
    table: dict[str, dict[str, list[float]]] = defaultdict(lambda: {system: [] for system in systems})
    with tempfile.TemporaryDirectory() as folder:
        while batch := list(islice(trials, BATCH)):
            for number, trial in enumerate(batch):
                soundfile.write(Path(folder, f"{number}.wav"), trial.noisy, trial.rate, "FLOAT")
            for system, words in systems.items():
                for trial, result in _results(command, words, batch, Path(folder)):
                    for figure, value in trial.judge(result).items():
                        table[figure][system].append(value)
    return table


def _cell(figure: str, values: list[float]) -> str:
    if not values:
        return ""
    digits = {"STOI": 3, "PESQ": 2, "musical noise": 2}.get(figure, 1)
    worst = max(values) if figure in SMALLER_IS_BETTER else min(values)
    return f"{np.mean(values):.{digits}f} ({worst:.{digits}f})"


def _material(args: argparse.Namespace) -> Material:
    if not args.validation:
        sources = (corpus.TEST_SPEECH, corpus.TEST_NOISE, corpus.TEST_MUSIC)
        speech, noise, music = (corpus.gather(each) for each in sources)
    else:
        speech = banks.split(corpus.gather(corpus.SPEECH, args.speech), False, True)
        noise = banks.split(corpus.gather(() if args.noise else corpus.NOISE, args.noise), True, True)
        music = banks.split(corpus.gather(corpus.MUSIC, args.music), True, True)
    return Material(speech, noise, music, args.pairs, args.count)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "names",
        nargs="*",
        help=f"of {', '.join([*SUITES, *SYSTEMS])}; a system may have +CONTROL=VALUE, or be a program's path",
    )
    parser.add_argument("--command", type=Path, required=True)
    parser.add_argument("--pairs", type=Path, help="a folder with clean/ and noisy/")
    parser.add_argument(
        "--validation", action="store_true", help="use the share of the training data that is held out"
    )
    for kind in ("speech", "noise", "music"):
        parser.add_argument(f"--{kind}", type=Path, action="append", default=[], help="as for training")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=30)
    args = parser.parse_args()
    chosen = {name: _words(name) for name in args.names if name not in SUITES}
    if args.pairs and not (corpus.recordings(args.pairs / "clean") and (args.pairs / "noisy").is_dir()):
        parser.error(f"{args.pairs} needs recordings in clean/ and noisy/")
    material = _material(args)
    for name in [name for name in args.names if name in SUITES] or (["pairs"] if args.pairs else SUITES):
        systems = chosen or (TAMERS if name == "balance" else CLEANERS)
        table = _score(
            args.command.resolve(), systems, SUITES[name](np.random.default_rng(args.seed), material)
        )
        if table:
            print(f"\n{SUITES[name].__doc__}\n\n| {name}: mean (worst) | {' | '.join(systems)} |")
            print("| --- " * (len(systems) + 1) + "|")
        for figure, row in table.items():
            print(
                f"| {figure} | {' | '.join(_cell(figure, values) for values in row.values())} |", flush=True
            )


if __name__ == "__main__":
    main()
