"""Installs what each command needs."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).parent
TOOLS = HERE.parent.parent / ".tools"
AARCH64_ROOT = TOOLS / "aarch64"
LINTERS = TOOLS / "linters"
SOUND = TOOLS / "sound/python"

READERS = "libsndfile1-dev libflac-dev libmpg123-dev libogg-dev libsoxr-dev libmysofa-dev"
FFMPEG = "libavformat-dev libavcodec-dev libavutil-dev"
BUILD = f"gcc libc6-dev pkg-config serdi lv2-dev liblilv-dev {READERS} libebur128-dev {FFMPEG}"
PICTURES = "libcairo2-dev fonts-dejavu-core"  # It brings the headers of X11 with it.
TEST_LIBRARIES = "check libjack-jackd2-dev"
BENCH_LIBRARIES = f"{TEST_LIBRARIES} libfftw3-dev libavutil-dev"
PACKAGES = {
    "window": "libcairo2-dev libx11-dev",
    "demo": f"{PICTURES} lilv-utils",
    "speech": "alsa-utils",
    "test": f"{TEST_LIBRARIES} g++ git dpkg-dev lilv-utils sordi jackd2 jalv ardour xvfb xdotool alsa-utils"
    f" {PICTURES} sonic-pi-samples locales pipewire pipewire-bin ffmpeg flac strace",
    "aarch64": "gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user",
    "bench": f"{BENCH_LIBRARIES} {PICTURES} lsp-plugins-lv2 x42-plugins ffmpeg xvfb",
    "soak": f"{TEST_LIBRARIES} jackd2 alsa-utils sonic-pi-samples",
    "lint": f"{BENCH_LIBRARIES} libcairo2-dev clang-format clang-tidy",
    "fuzz": "clang libclang-rt-dev llvm",
    "train": "ffmpeg",
    "score": "ffmpeg python3-dev",
    "deb": "dpkg-dev",
}


def _unpack_aarch64_check() -> None:
    """Unpacks Debian's arm64 build of Check beside the tree, sparing the system a second architecture."""
    print(f"Unpacking Check for aarch64 into {AARCH64_ROOT}", flush=True)
    TOOLS.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=TOOLS) as scratch:
        Path(scratch, "lists/partial").mkdir(parents=True)
        settings = {
            "APT::Architecture": "arm64",
            "APT::Architectures": "arm64",
            "APT::Sandbox::User": "root",
            "Dir::State::Lists": f"{scratch}/lists",
            "Dir::State::Status": "/dev/null",
            "Dir::Cache": scratch,
        }
        apt = ["apt-get", "-qq", *(f"-o{key}={value}" for key, value in settings.items())]
        subprocess.run([*apt, "update"], check=False)  # A third-party source may have no arm64.
        subprocess.run([*apt, "download", "check", "libsubunit-dev"], cwd=scratch, check=True)
        for package in Path(scratch).glob("*.deb"):
            subprocess.run(["dpkg-deb", "-x", package, f"{scratch}/root"], check=True)
        Path(scratch, "root").rename(AARCH64_ROOT)


def _install_python_packages(pins: Path, folder: Path, *options: str) -> None:
    stamp = folder / pins.name
    if not stamp.exists() or stamp.read_text() != pins.read_text():
        print(f"Installing {', '.join(pins.read_text().split())} into {folder}", flush=True)
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--upgrade", "--no-compile", *options]
        subprocess.run([*pip, "--target", str(folder), "-r", str(pins)], check=True)
        stamp.write_text(pins.read_text())


def install(needs: set[str]) -> None:
    """Installs what the build needs, and each of `needs` that PACKAGES knows."""
    names = " ".join([BUILD, *(packages for need, packages in PACKAGES.items() if need in needs)]).split()
    subprocess.run(["sh", HERE / "install-packages.sh", *dict.fromkeys(names)], check=True)
    if "aarch64" in needs and not AARCH64_ROOT.exists():
        _unpack_aarch64_check()
    if "lint" in needs:
        _install_python_packages(HERE / "requirements-lint.txt", LINTERS)
    if needs & {"train", "score"}:
        _install_python_packages(HERE.parent / "sound/requirements.txt", SOUND)
    if "score" in needs:
        _install_python_packages(HERE.parent / "sound/requirements-score.txt", SOUND, "--no-deps")
