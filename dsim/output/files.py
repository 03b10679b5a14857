"""The only code that replaces or removes files.

A reader sees the old file or the new one, never half of either. Within `guarded`, as in every
command, each function here also obeys the rule of `output/guard.py`.
"""

import glob
import json
import math
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from dsim.errors import InputError
from dsim.output import guard

PathLike = str | os.PathLike[str]


@contextmanager
def guarded(inputs: Iterable[PathLike] = ()) -> Iterator[None]:
    """Hold the writes of this block to the guard's rule. `inputs` are files that it reads."""
    outer = guard.current.get()
    token = guard.current.set(watching := outer or guard.Guard())
    try:
        watching.inputs.update(os.fspath(path) for path in inputs)
        yield
    finally:
        guard.current.reset(token)
        if not outer:
            for path in watching.growing:
                with suppress(OSError):
                    watching.enter(path, path)
            for ledger in watching.ledgers.values():
                with suppress(OSError, InputError):
                    if ledger.has_grown:
                        write_text(ledger.path, ledger.tidied())


def reserve(folder: PathLike, *names: str) -> Path:
    """Make a folder and try it out, before the work whose results go there.

    `names`, which may be patterns such as `dc_*.png`, are the files that will be written. One that
    is an input is refused now, and not only when the work is done.
    """
    folder, watching = Path(folder), guard.current.get()
    with writing_to(folder):
        if folder.exists() and not folder.is_dir():
            raise InputError(f"cannot write into {folder}: it is a file, not a folder")
        folder.mkdir(parents=True, exist_ok=True)
        found = [path for name in names for path in folder.glob(name)]
        for path in found:
            if path.is_dir():
                raise InputError(f"cannot write {path}: it is a folder")
            if watching and path.is_file():
                watching.refuse_input(path)
        if not (found and all(map(_is_stream, found))):
            probe = _scratch_in(folder)
            probe.touch()
            probe.unlink()
    return folder


def reserve_file(path: PathLike) -> Path:
    """As `reserve`, for one file."""
    path = Path(path)
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    return reserve(path.parent, glob.escape(path.name)) / path.name


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A scratch file to write, which takes the place of `path` if the block ends well."""
    path, watching = Path(path), guard.current.get()
    with writing_to(path):
        if _is_stream(path):
            yield path
            return
        if watching:
            watching.make_way(path)
        target = Path(os.path.realpath(path))
        scratch = _scratch_in(target.parent)
        try:
            yield scratch
            if watching:
                watching.enter(target, scratch)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)


def append(path: PathLike, text: str) -> None:
    """Add to a file that this command has written."""
    if (watching := guard.current.get()) and path not in watching.growing and os.path.isfile(path):
        watching.growing.add(Path(path))
    with writing_to(path), open(path, "ab") as file:
        file.write(text.encode(errors="replace"))


def remove(path: Path) -> None:
    """Clear away an earlier output, unless this command reads it."""
    watching = guard.current.get()
    with writing_to(path):
        if watching and not (_is_stream(path) or watching.reader_of(path)):
            watching.make_way(path)
            if path.is_file():
                path.resolve().unlink()


@contextmanager
def writing_to(path: PathLike) -> Iterator[None]:
    """Turn the system's refusals into an error that names the path."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def write_text(path: PathLike, text: str) -> None:
    """Replace a file by this text, in UTF-8."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace", newline="")


def write_json(path: PathLike, content: Any) -> None:
    """Strict JSON: arrays become lists, and a number that is not finite becomes null."""
    write_text(path, json.dumps(plain(content), indent=2) + "\n")


def plain(value: Any) -> Any:
    """The value in the types that strict JSON has."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _is_stream(path: Path) -> bool:
    """A pipe or a device must stay what it is, and so must /dev/stdout, wherever it leads."""
    folder = Path(os.path.realpath(path.parent))
    is_descriptor = path.is_symlink() and (folder == Path("/dev") or folder.is_relative_to("/proc"))
    return is_descriptor or (path.exists() and not path.is_file())


def _scratch_in(folder: Path) -> Path:
    return folder / f".dsim-{os.urandom(6).hex()}.tmp"
