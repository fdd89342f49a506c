"""Turns an installed tree into a Debian package."""

from __future__ import annotations

import gzip
import hashlib
import os
import subprocess
from pathlib import Path

DESCRIPTION = """\
spectral audio plugins (LV2), their command and their FFT library
 Noise reduction, resonance taming, sidechain unmasking, freeze, a linear-phase
 EQ, a zero-latency convolver and an analyser, all real-time safe and with exact
 latency. The twiddle command renders files through them, and libtwiddle offers
 the FFT, STFT and convolution to C programs."""


def _output(*command: str | Path, cwd: Path | None = None) -> str:
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def library_folder() -> str:
    return "/usr/lib/" + _output("dpkg-architecture", "-qDEB_HOST_MULTIARCH")


def _files(root: Path) -> list[Path]:
    return [path for path in sorted(root.rglob("*")) if path.is_file() and not path.is_symlink()]


def _dependencies(binaries: list[Path], work: Path) -> str:
    """What the binaries link, with the versions that their symbols need."""
    (work / "debian").mkdir(exist_ok=True)
    (work / "debian/control").touch()  # dpkg-shlibdeps insists on a source tree.
    return _output("dpkg-shlibdeps", "-O", "--warnings=0", *binaries, cwd=work).partition("=")[2]


def _add_documents(root: Path, top: Path) -> None:
    documents = root / "usr/share/doc/twiddle"
    documents.mkdir(parents=True)
    (documents / "copyright").write_bytes((top / "LICENSE").read_bytes())
    for page in [top / "README.md", *_files(top / "docs"), *_files(top / "examples")]:
        if page.suffix != ".1":
            copy = documents / page.relative_to(top)
            copy.parent.mkdir(exist_ok=True)
            copy.write_bytes(page.read_bytes())
    for page in _files(root / "usr/share/man"):
        Path(f"{page}.gz").write_bytes(gzip.compress(page.read_bytes(), mtime=0))
        page.unlink()


def pack(root: Path, top: Path, version: str, folder: Path, ffmpeg: str) -> Path:
    """Packs `root`, which holds an installation under /usr, and returns the package's path.

    `ffmpeg` is the version of libavformat that the command loads when a file needs it, or "".
    """
    _add_documents(root, top)
    binaries = [path for path in _files(root) if path.read_bytes().startswith(b"\x7fELF")]
    subprocess.run(["strip", "--strip-unneeded", *binaries], check=True)
    files = _files(root)
    (root / "DEBIAN").mkdir()
    architecture = _output("dpkg", "--print-architecture")
    address = os.environ.get("DEBEMAIL")
    fields = {
        "Package": "twiddle",
        "Version": version,
        "Architecture": architecture,
        "Maintainer": os.environ.get("DEBFULLNAME", "The Twiddle developers")
        + (f" <{address}>" if address else ""),
        "Installed-Size": sum(path.stat().st_size // 1024 + 1 for path in files),
        "Depends": _dependencies(binaries, root.parent),
        **({"Recommends": f"libavformat{ffmpeg.partition('.')[0]}"} if ffmpeg else {}),
        "Suggests": "lilv-utils, jalv",
        "Provides": "lv2-plugin",
        "Section": "sound",
        "Priority": "optional",
        "Description": DESCRIPTION,
    }
    control = {
        "control": "".join(f"{key}: {value}\n" for key, value in fields.items()),
        "md5sums": "".join(
            f"{hashlib.md5(p.read_bytes()).hexdigest()}  {p.relative_to(root)}\n" for p in files
        ),
        "shlibs": f"libtwiddle {version.partition('.')[0]} twiddle (>= {version})\n",
        "triggers": "activate-noawait ldconfig\n",
    }
    for name, text in control.items():
        (root / "DEBIAN" / name).write_text(text)
    for path in [root, *root.rglob("*")]:
        if not path.is_symlink():
            path.chmod(0o755 if path.is_dir() or path.parent.name == "bin" else 0o644)
    package = folder / f"twiddle_{version}_{architecture}.deb"
    _output("dpkg-deb", "--root-owner-group", "--build", root, package)
    return package
