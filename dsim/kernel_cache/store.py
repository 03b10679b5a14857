"""The cache's files. Whatever is wrong with them, the worst that follows is a compilation.

Each entry is one file, which is written whole and begins with its checksum. So any number of
processes and installs can share the folder, and any file can be removed at any time.
"""

import contextlib
import functools
import hashlib
import os
import shutil
import stat
import tempfile
import time
from pathlib import Path

KEPT_DAYS = 30  # after its last use
SUFFIX = ".nbc"
CHECKSUM_BYTES = hashlib.sha256().digest_size


def read(name: str) -> bytes | None:
    """An entry, if it is there, whole and our own."""
    if folder := cache_folder():
        with contextlib.suppress(OSError), open(path := folder / (name + SUFFIX), "rb") as file:
            checksum, content = file.read(CHECKSUM_BYTES), file.read()
            if _private(os.fstat(file.fileno())) and hashlib.sha256(content).digest() == checksum:
                with contextlib.suppress(OSError):
                    os.utime(path)
                return content
    return None


def write(name: str, content: bytes) -> None:
    """Keep an entry if the disk allows it."""
    if folder := cache_folder():
        with contextlib.suppress(OSError):
            descriptor, draft = tempfile.mkstemp(SUFFIX, "draft-", folder)
            try:
                with open(descriptor, "wb") as file:
                    file.write(hashlib.sha256(content).digest() + content)
                os.replace(draft, folder / (name + SUFFIX))
            finally:
                Path(draft).unlink(missing_ok=True)
        _remove_unused(folder)


def is_new() -> bool:
    """Whether there is a cache, with nothing in it yet."""
    folder = cache_folder()
    return folder is not None and not any(folder.glob("*" + SUFFIX))


@functools.cache
def cache_folder() -> Path | None:
    """The first folder that we alone can write: the cache holds executable code."""
    for choice in _usual_folder, _temporary_folder:
        with contextlib.suppress(OSError):
            folder = choice()
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if _private(folder.lstat()) and os.access(folder, os.W_OK):
                return folder
    return None


def _usual_folder() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(os.environ.get("DSIM_CACHE_DIR") or os.path.join(home, "dsim"), "kernels")


def _temporary_folder() -> Path:
    return Path(tempfile.gettempdir(), f"dsim-cache-{os.getuid() if os.name == 'posix' else 0}")


def _private(status: os.stat_result) -> bool:
    """Windows has no such owners and modes; both of its folders lie in the user's profile."""
    shared = status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    return os.name != "posix" or (status.st_uid == os.getuid() and not shared)


@functools.cache
def _remove_unused(folder: Path) -> None:
    """Also the folders of dsim 0.1, which held numba's own files and were named by 16 digits."""
    oldest = time.time() - KEPT_DAYS * 86400
    for file in folder.glob("*" + SUFFIX):
        with contextlib.suppress(OSError):
            if file.stat().st_mtime < oldest:
                file.unlink()
    for old in (folder.parent if folder.name == "kernels" else folder).glob("[0-9a-f]" * 16):
        with contextlib.suppress(OSError):
            files = [file for file in old.rglob("*") if not file.is_dir()]
            if files and all(
                file.suffix in (".nbi", ".nbc") and file.stat().st_atime < oldest for file in files
            ):
                shutil.rmtree(old)
