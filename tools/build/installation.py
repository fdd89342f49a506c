"""What installing and uninstalling on a live system need beyond waf's copying."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

# The system expects these even when they are empty, and waf removes every folder that it empties.
STANDARD_FOLDERS = [Path("/usr/local", name) for name in ("bin", "include", "lib", "share", "share/man")]


def _restore(folders: dict[Path, os.stat_result]) -> None:
    for folder, status in folders.items():
        if not folder.exists():
            folder.mkdir(parents=True)
            with suppress(PermissionError):  # Only root may give it away.
                os.chown(folder, status.st_uid, status.st_gid)
            folder.chmod(status.st_mode)


def settle(bld: Any) -> None:
    """Adds the last steps to an install or uninstall command."""
    folders = {folder: folder.stat() for folder in STANDARD_FOLDERS if folder.is_dir()}

    def finish(_: Any) -> None:
        _restore(folders)
        if bld.env.LIBDIR.startswith("/usr/") and os.geteuid() == 0:
            bld.exec_command("PATH=$PATH:/usr/sbin:/sbin ldconfig")  # A plain su leaves those out.
        if bld.cmd == "install" and Path(bld.env.BINDIR) not in map(Path, os.get_exec_path()):
            print(f"{bld.env.BINDIR} is not in your PATH: add it, to run twiddle by its name.")

    bld.add_post_fun(finish)
