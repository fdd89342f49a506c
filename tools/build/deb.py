"""Turns an installed tree into Debian packages: the product, its library, and the library's headers."""

from __future__ import annotations

import email.utils
import gzip
import hashlib
import os
import shutil
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path

REVISION = 2  # Of the packaging. The first was one package, twiddle 1.0.0, that held the library too.
UNSPLIT = "twiddle (<< 1.0.0-2)"
AUTHORS = "The Twiddle developers"

PRODUCT = """\
spectral audio plugins (LV2) and their command
 Noise reduction, resonance taming, sidechain unmasking, freeze, a linear-phase
 EQ, a zero-latency convolver and an analyser, all real-time safe and with exact
 latency. The twiddle command renders files through them."""
LIBRARY = """\
real-time-safe FFT, STFT and convolution ({part})
 The transforms behind the Twiddle plugins, for C programs. Processing makes
 no allocation, lock or system call.
 .
 This package holds the {part}."""


@dataclass
class Package:
    name: str
    root: Path
    fields: dict[str, str]
    control_files: dict[str, str] = field(default_factory=dict)


def _output(*command: str | Path, cwd: Path | None = None) -> str:
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def library_folder() -> str:
    return "/usr/lib/" + _output("dpkg-architecture", "-qDEB_HOST_MULTIARCH")


def _files(root: Path) -> list[Path]:
    return [path for path in sorted(root.rglob("*")) if path.is_file() and not path.is_symlink()]


def _compress(path: Path, contents: bytes) -> None:
    Path(f"{path}.gz").write_bytes(gzip.compress(contents, mtime=0))


def _packager() -> tuple[str, str]:
    """A name and an address, which may be empty, from the variables that Debian's own tools read."""
    given = os.environ.get("DEBEMAIL") or os.environ.get("EMAIL", "")
    name, address = email.utils.parseaddr(given)
    return os.environ.get("DEBFULLNAME") or name or AUTHORS, address


def _changelog(version: str, name: str, address: str) -> str:
    date = email.utils.formatdate(int(os.environ.get("SOURCE_DATE_EPOCH") or time.time()), localtime=True)
    return (
        f"twiddle ({version}) unstable; urgency=medium\n\n"
        f"  * Build Twiddle {version.rpartition('-')[0]} from its source tree.\n\n"
        f" -- {name} <{address}>  {date}\n"
    )


def _split_off(root: Path, name: str, *patterns: str) -> Path:
    """Moves what the patterns match into a tree of its own, beside `root`."""
    part = root.with_name(name)
    shutil.rmtree(part, ignore_errors=True)
    for path in [path for pattern in patterns for path in root.glob(pattern)]:
        os.renames(path, part / path.relative_to(root))
    return part


def _add_manuals(root: Path, top: Path) -> None:
    for page in [top / "README.md", *_files(top / "docs"), *_files(top / "examples")]:
        if page.suffix != ".1":
            copy = root / "usr/share/doc/twiddle" / page.relative_to(top)
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(page.read_bytes())
    for page in _files(root / "usr/share/man"):
        _compress(page, page.read_bytes())
        page.unlink()


def _strip_and_find_dependencies(root: Path) -> str:
    """What the binaries link, with the versions that their symbols need."""
    binaries = [path for path in _files(root) if path.read_bytes().startswith(b"\x7fELF")]
    subprocess.run(["strip", "--strip-unneeded", "--remove-section=.comment", *binaries], check=True)
    for folder in (
        root / "DEBIAN",
        root.parent / "debian",
    ):  # dpkg-shlibdeps wants a package in a source tree.
        folder.mkdir(exist_ok=True)
    (root.parent / "debian/control").touch()
    return _output("dpkg-shlibdeps", "-O", "--warnings=0", *binaries, cwd=root.parent).partition("=")[2]


def _divide(root: Path, version: str, ffmpeg: str) -> list[Package]:
    major = version.partition(".")[0]
    library, headers = f"libtwiddle{major}", "libtwiddle-dev"
    library_root = _split_off(root, library, "usr/lib/*/libtwiddle.so.*")
    headers_root = _split_off(root, headers, "usr/include", "usr/lib/*/libtwiddle.*", "usr/lib/*/pkgconfig")
    successor = {"Breaks": UNSPLIT, "Replaces": UNSPLIT}
    product_fields = {
        # It does not link the library, but a program that does may name this package as its source.
        "Depends": f"{_strip_and_find_dependencies(root)}, {library} (>= {version})",
        **({"Recommends": f"libavformat{ffmpeg.partition('.')[0]}"} if ffmpeg else {}),
        "Suggests": f"lilv-utils, jalv, {headers}",
        "Provides": "lv2-plugin",
        "Section": "sound",
        "Description": PRODUCT,
    }
    library_fields = {
        "Depends": _strip_and_find_dependencies(library_root),
        **successor,
        "Section": "libs",
        "Description": LIBRARY.format(part="shared library"),
    }
    library_files = {
        "shlibs": f"libtwiddle {major} {library} (>= {version.rpartition('-')[0]})\n",
        "triggers": "activate-noawait ldconfig\n",
    }
    headers_fields = {
        "Depends": f"{library} (= {version})",
        **successor,
        "Section": "libdevel",
        "Description": LIBRARY.format(part="headers and static library"),
    }
    return [
        Package("twiddle", root, product_fields),
        Package(library, library_root, library_fields, library_files),
        Package(headers, headers_root, headers_fields),
    ]


def _build(package: Package, shared_fields: dict[str, str], folder: Path) -> Path:
    root, files = package.root, _files(package.root)
    size = sum(path.stat().st_size // 1024 + 1 for path in files)
    fields = {"Package": package.name, **shared_fields, "Installed-Size": size, **package.fields}
    control_files = {
        "control": "".join(f"{key}: {value}\n" for key, value in fields.items()),
        "md5sums": "".join(
            f"{hashlib.md5(p.read_bytes()).hexdigest()}  {p.relative_to(root)}\n" for p in files
        ),
        **package.control_files,
    }
    (root / "DEBIAN").mkdir(exist_ok=True)
    for name, text in control_files.items():
        (root / "DEBIAN" / name).write_text(text, encoding="utf-8")
    for path in [root, *root.rglob("*")]:
        if not path.is_symlink():
            path.chmod(0o755 if path.is_dir() or path.parent.name == "bin" else 0o644)
    # `apt install ./twiddle_*.deb` must find all three, and no earlier revision.
    version = shared_fields["Version"].rpartition("-")[0]
    words = dict.fromkeys(["twiddle", package.name, version, shared_fields["Architecture"]])
    archive = folder / f"{'_'.join(words)}.deb"
    _output("dpkg-deb", "--root-owner-group", "--build", root, archive)
    return archive


def pack(root: Path, top: Path, version: str, folder: Path, ffmpeg: str) -> str:
    """Packs `root`, which holds an installation under /usr, and returns the packages' paths, for the user.

    `ffmpeg` is the version of libavformat that the command loads when a file needs it, or "".
    """
    version = f"{version}-{REVISION}"
    name, address = _packager()
    if not address:
        print("The packages name no address to write to, which lintian counts as an error. Set DEBEMAIL.")
    shared_fields = {
        "Source": "twiddle",
        "Version": version,
        "Architecture": _output("dpkg", "--print-architecture"),
        "Maintainer": f"{name} <{address}>" if address else name,
        "Priority": "optional",
    }
    changelog = _changelog(version, name, address).encode()
    _add_manuals(root, top)
    folder.mkdir(parents=True, exist_ok=True)
    archives = []
    for package in _divide(root, version, ffmpeg):
        documents = package.root / "usr/share/doc" / package.name
        documents.mkdir(parents=True, exist_ok=True)
        (documents / "copyright").write_bytes((top / "LICENSE").read_bytes())
        _compress(documents / "changelog.Debian", changelog)
        archives.append(str(_build(package, shared_fields, folder)))
    return ", ".join(archives)
