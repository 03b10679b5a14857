"""Writing files so that a reader sees the old one or the new one, never half of either."""

import json
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from dsim.errors import InputError

PathLike = str | os.PathLike[str]


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A scratch file to write, which takes the place of `path` if the block ends well."""
    with writing_to(path):
        if os.path.exists(path) and not os.path.isfile(path):
            yield Path(path)  # a pipe or a device must stay what it is
            return
        target = Path(os.path.realpath(path))
        scratch = _scratch_in(target.parent)
        try:
            yield scratch
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)


@contextmanager
def writing_to(path: PathLike) -> Iterator[None]:
    """Turn the system's refusals into an error that names the path."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def writable_folder(path: PathLike) -> Path:
    """Make a folder and try it out. Call this before the work whose results go there."""
    folder = Path(path)
    with writing_to(folder):
        if folder.exists() and not folder.is_dir():
            raise InputError(f"cannot write into {folder}: it is a file, not a folder")
        folder.mkdir(parents=True, exist_ok=True)
        probe = _scratch_in(folder)
        probe.touch()
        probe.unlink()
    return folder


def write_text(path: PathLike, text: str) -> None:
    """Replace a file by this text, in UTF-8."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace", newline="")


def write_json(path: PathLike, content: Any) -> None:
    """Strict JSON: arrays become lists, and a number that is not finite becomes null."""
    write_text(path, json.dumps(_strict(content), indent=2) + "\n")


def _strict(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _scratch_in(folder: Path) -> Path:
    return folder / f".dsim-{os.urandom(6).hex()}.tmp"
