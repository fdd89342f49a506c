"""Where recordings come from: Debian's packages, unpacked beside the tree, and folders that a user names."""

from __future__ import annotations

import re
import subprocess
import tempfile
import zlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

PACKAGES = Path(__file__).parents[2] / ".tools/sound/debian"
SUFFIXES = {".wav", ".flac", ".ogg", ".opus", ".mp3", ".g722"}
VALIDATION_SHARE = 12  # One name in so many

Groups = dict[str, list[Path]]


@dataclass(frozen=True)
class Source:
    """The files of a package whose path matches `pattern`. Its groups, if any, name the speaker."""

    package: str
    pattern: str = ""


SPEECH = (
    *(
        Source(f"asterisk-core-sounds-{tongue}-g722", r"/(?:vm|conf|dir|demo|queue)-")
        for tongue in ("en", "es", "fr", "it", "ru")
    ),
    Source("festvox-ru"),
    Source("fillets-ng-data-cs", r"-([mv])-"),
    Source("fillets-ng-data-nl", r"-([mv])-"),
    Source("hedgewars-data", r"voices/(?!Robot)(\w+)/"),
    Source("klettres-data", r"klettres/(\w+)/"),
    Source("ktuberling-data", r"sounds/([\w@]+)/"),
)
_NO_VOICE = (
    r"^(?!.*(?:music|voice|human|female|elf|dwarf|orc|goblin|troll|ogre|lich|naga|mer|laugh|groan|ugh|wail))"
)
NOISE = (
    Source("bucklespring-data"),
    Source("colobot-common-sounds", _NO_VOICE),
    Source("lincity-ng-data", _NO_VOICE),
    Source("minetest-data"),
    Source("supertuxkart-data", _NO_VOICE),
    Source("tuxpaint-stamps-default", r"^(?!.*(?:_desc|symbols|people))"),
    Source("wesnoth-1.16-data", _NO_VOICE),
    Source("widelands-data", _NO_VOICE),
)
MUSIC = (
    Source("colobot-common-sounds", "/music/"),
    Source("fillets-ng-data", "/music/"),
    Source("hedgewars-data", "/Music/"),
    Source("planetblupi-music-ogg"),
    Source("singularity-music"),
    Source("supertux-data", "/music/"),
    Source("supertuxkart-data", "/music/"),
    Source("wesnoth-1.16-music"),
    Source("widelands-data", "/music/"),
)

# Nothing is fitted on these, nor chosen by them.
TEST_SPEECH = (Source("tuxpaint-stamps-default", r"_desc_(fr|ru|ro|ca|bg|es|be|el|da)\."),)
TEST_NOISE = (
    Source("hyperrogue-music", r"/sounds/(?!.*(?:seen|speak|hero|princ|die-|orb))"),
    Source("supertux-data", "/sounds/"),
)
TEST_MUSIC = (
    Source("asc-music"),
    Source("extremetuxracer-data", "/music/(?!.*race-|.*raceintro)"),
    Source("hyperrogue-music", "/music/"),
    Source("lincity-ng-data", "/music/"),
)


def unpacked(package: str) -> Path:
    """Downloads and unpacks a package once. Nothing is installed."""
    folder = PACKAGES / package
    if not folder.exists():
        print(f"Unpacking {package}", flush=True)
        PACKAGES.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=PACKAGES) as scratch:
            download = ["apt-get", "-qq", "-oAPT::Sandbox::User=root", "download", package]
            subprocess.run(download, cwd=scratch, check=True)
            subprocess.run(
                ["dpkg-deb", "-x", next(Path(scratch).glob("*.deb")), f"{scratch}/root"], check=True
            )
            Path(scratch, "root").rename(folder)
    return folder


def recordings(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.suffix.lower() in SUFFIXES and path.is_file())


def gather(sources: Iterable[Source], folders: Iterable[Path] = ()) -> Groups:
    """Recordings by speaker or collection. In a folder, the first two levels of subfolders name that."""
    groups: Groups = defaultdict(list)
    for source in sources:
        root = unpacked(source.package)
        for path in recordings(root):
            if found := re.search(source.pattern, str(path.relative_to(root))):
                groups["/".join([source.package, *found.groups()])].append(path)
    for folder in folders:
        paths = recordings(folder)
        if not paths:
            raise SystemExit(f"{folder} holds no recordings")
        for path in paths:
            groups["/".join([folder.name, *path.parent.relative_to(folder).parts[:2]])].append(path)
    return dict(groups)


def is_for_validation(name: str) -> bool:
    return zlib.crc32(name.encode()) % VALIDATION_SHARE == 0
