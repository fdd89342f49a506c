"""Denoises a recording through the stock lv2apply, and shows what that did."""

from __future__ import annotations

import math
import os
import random
import subprocess
import tempfile
from array import array
from contextlib import ExitStack, closing
from pathlib import Path

from .sound_file import SoundError, SoundFile, silence

DENOISE = "urn:twiddle:denoise"
SPEECH_FOLDER = Path("/usr/share/sounds/alsa")
SPEECH_NAMES = ("Front_Left", "Front_Center", "Front_Right", "Rear_Left", "Rear_Center", "Rear_Right")
PAUSE_SECONDS = 0.6
HISS_RMS = 0.008
RUMBLE_POLE = 0.95
RUMBLE_SHARE = 0.3

PROBE_SECONDS = 1  # Longer than the latency at the default frame size
LEVEL_SECONDS = 0.05
EXTREME_SHARE = 0.1  # Of the recording, the quietest count as pauses and the loudest as signal
RESULTS = ("before.wav", "after.wav", "before-after.png")


class DemoError(Exception):
    """The demo cannot go on. The message says why."""


def _run(*arguments: str | Path, bundle: Path, folder: str | None = None) -> None:
    environment = {**os.environ, "LV2_PATH": str(bundle.resolve().parent)}
    try:
        done = subprocess.run(arguments, env=environment, cwd=folder, capture_output=True, check=False)
    except OSError as error:
        raise DemoError(f"cannot run {arguments[0]}: {error.strerror}. Try ./waf setup demo") from error
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip()
        raise DemoError(f"{arguments[0]} failed with status {done.returncode}: {reason}")


def _write_noisy_speech(path: Path) -> None:
    """Joins the spoken samples of alsa-utils with pauses, under hiss and rumble."""
    speech = array("f")
    for name in SPEECH_NAMES:
        source = SPEECH_FOLDER / f"{name}.wav"
        if not source.is_file():
            raise DemoError(f"{source} is missing. Install alsa-utils, or give a file with --input=FILE")
        with closing(SoundFile(source)) as words:
            rate = words.rate
            speech += silence(round(PAUSE_SECONDS * rate))
            for block in words.blocks():
                speech += block[:: words.channels]
    speech += silence(round(PAUSE_SECONDS * rate))

    generator = random.Random(1)
    rumble = 0.0
    for index in range(len(speech)):
        hiss = generator.gauss(0.0, HISS_RMS)
        rumble = RUMBLE_POLE * rumble + RUMBLE_SHARE * hiss
        speech[index] += hiss + rumble
    with closing(SoundFile(path, rate=rate, channels=1)) as noisy:
        noisy.write(speech)


def _measure_latency(bundle: Path, rate: int, work: Path) -> int:
    """lv2apply does not tell the latency, so see when a click comes out of the dry path."""
    click = silence(PROBE_SECONDS * rate)
    click[0] = 1.0
    sent, heard = work / "click.wav", work / "echo.wav"
    with closing(SoundFile(sent, rate=rate, channels=1)) as file:
        file.write(click)
    _run("lv2apply", "-i", sent, "-o", heard, "-c", "mix", "0", DENOISE, bundle=bundle)
    with closing(SoundFile(heard)) as file:
        echo = file.read(len(click))
    if 1.0 not in echo:
        raise DemoError("lv2apply did not pass a click through the plugin")
    return echo.index(1.0)


def _denoise(bundle: Path, source: Path, before: Path, after: Path) -> int:
    """Writes both files, lined up and equally long, and returns the latency that it took out."""
    work = before.parent
    with ExitStack() as files:
        original = files.enter_context(closing(SoundFile(source)))
        rate, channels = original.rate, original.channels

        def create(path: Path, width: int) -> SoundFile:
            return files.enter_context(closing(SoundFile(path, rate=rate, channels=width)))

        # Stereo goes through the stereo plugin, and anything else one channel at a time.
        uri, width = (f"{DENOISE}-stereo", channels) if channels == 2 else (DENOISE, 1)
        count = channels // width
        latency = _measure_latency(bundle, rate, work)
        copy = create(before, channels)
        parts = [create(work / f"in-{part}.wav", width) for part in range(count)]
        for block in original.blocks():
            copy.write(block)
            for index, part in enumerate(parts):
                part.write(block[index::count])
        for part in parts:
            part.write(silence(latency * width))  # Or lv2apply would drop the end

    cleaned = [work / f"out-{index}.wav" for index in range(count)]
    for index, path in enumerate(cleaned):
        _run("lv2apply", "-i", work / f"in-{index}.wav", "-o", path, uri, bundle=bundle)

    with ExitStack() as files:
        joined = files.enter_context(closing(SoundFile(after, rate=rate, channels=channels)))
        parts = [files.enter_context(closing(SoundFile(path))) for path in cleaned]
        for part in parts:
            part.read(latency)
        for pieces in zip(*(part.blocks() for part in parts)):
            block = silence(len(pieces[0]) * count)
            for index, piece in enumerate(pieces):
                block[index::count] = piece
            joined.write(block)
    return latency


def _energies(path: Path) -> list[float]:
    with closing(SoundFile(path)) as file:
        return [math.hypot(*block) ** 2 for block in file.blocks(round(LEVEL_SECONDS * file.rate))]


def _drop_db(pairs: list[tuple[float, float]]) -> float:
    before, after = (sum(side) for side in zip(*pairs))
    return 10 * math.log10(before / after) if after else math.inf


def _measure(before: Path, after: Path) -> tuple[float, float]:
    """Returns how many dB quieter the quietest and the loudest stretches have become."""
    pairs = sorted(pair for pair in zip(_energies(before), _energies(after)) if 0 < pair[0] < math.inf)
    if not pairs:
        raise DemoError("the recording is empty or silent, so there is no noise to reduce")
    count = math.ceil(EXTREME_SHARE * len(pairs))
    return _drop_db(pairs[:count]), _drop_db(pairs[-count:])


def _printable(path: Path) -> str:
    return os.fsencode(path).decode(errors="replace")


def run_demo(bundle: Path, command: Path | None, out_dir: Path, own_file: Path | None) -> None:
    """Denoises `own_file`, or speech with noise added, and leaves RESULTS in `out_dir`.

    With no `command` to draw it, there is no picture.
    """
    if own_file and not own_file.is_file():
        raise DemoError(f"{own_file}: there is no such file")
    if own_file and any(own_file.resolve() == (out_dir / name).resolve() for name in RESULTS):
        raise DemoError(f"{own_file} would be overwritten: copy it out of {out_dir} first")
    subject = _printable(own_file) if own_file else "the spoken samples of alsa-utils, with noise added,"
    print(f"Denoising {subject} through lv2apply", flush=True)
    results = RESULTS if command else RESULTS[:2]

    try:
        out_dir.mkdir(parents=True, exist_ok=True)
        # Results appear together, and only when all went well.
        with tempfile.TemporaryDirectory(dir=out_dir) as folder:
            before, after = (Path(folder) / name for name in RESULTS[:2])
            source = own_file or Path(folder) / "speech.wav"
            if not own_file:
                _write_noisy_speech(source)
            latency = _denoise(bundle, source, before, after)
            noise_drop, signal_drop = _measure(before, after)
            if command:  # By their bare names, which the picture shows
                _run(command.resolve(), "plot", *RESULTS, bundle=bundle, folder=folder)
            for name in results:
                Path(folder, name).replace(out_dir / name)
    except (SoundError, OSError) as error:
        raise DemoError(str(error)) from error

    print(f"  Noise reduction:  {noise_drop:.1f} dB in the quietest tenth of the recording")
    print(f"  Loss of signal:   {signal_drop:.1f} dB in the loudest tenth")
    print(f"  Latency:          {latency} samples, taken out so that the files line up")
    for label, name in zip(("Before:", "After:", "Picture:"), results):
        print(f"  {label:<18}{_printable(out_dir / name)}")
