"""The files that a deck reads: from the disk, or from the record of an earlier reading."""

import os
import posixpath
from collections.abc import Mapping
from pathlib import Path

from dsim.deck.text import limits
from dsim.deck.text.decoding import lines_of, printable
from dsim.errors import InputError, Origin


class Files:
    """Reads files and keeps them in `contents`, by name. With a `record`, no disk is touched."""

    def __init__(self, record: Mapping[str, bytes] | None = None) -> None:
        self.contents: dict[str, bytes] = {}
        self._record = record
        self._paths: dict[str, Path] = {}  # as the system must follow them, through any links
        self._lines: dict[str, list[Origin]] = {}

    def lines(self, name: str | os.PathLike[str], named_at: Origin | None = None) -> list[Origin]:
        """A file's lines. A name that stands in another file is relative to that one."""
        name = os.fspath(name)
        if named_at is None:
            key, path = Path(name).as_posix(), Path(name)
        else:
            name = os.path.expanduser(name.replace("\\", "/"))
            key = posixpath.join(posixpath.dirname(named_at.file), name)
            path = self._paths.get(named_at.file, Path(named_at.file)).parent / name
        key = printable(posixpath.normpath(key))
        if key not in self._lines:
            self.add(key, self._fetch(key, path, named_at), named_at)
            self._paths[key] = path
        return self._lines[key]

    def add(self, key: str, data: bytes, named_at: Origin | None = None) -> list[Origin]:
        """Take in a file that is already in memory."""
        size = len(data) + sum(map(len, self.contents.values()))
        limits.within(size, limits.FILE_BYTES, f"bytes of input with {key}", named_at)
        self.contents[key], self._lines[key] = data, lines_of(data, key)
        return self._lines[key]

    def _fetch(self, key: str, path: Path, named_at: Origin | None) -> bytes:
        if self._record is not None:
            if key not in self._record:
                raise InputError(f"{key} is not among the files that came with the deck", named_at)
            return self._record[key]
        try:
            if named_at:
                path = _in_any_case(path)
                if path.exists() and not path.is_file():  # a pipe or a terminal would never end
                    raise InputError(f"cannot read {key}: it is not a regular file", named_at)
            with path.open("rb") as file:
                return file.read(limits.FILE_BYTES + 1)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or "bad file name"
            raise InputError(f"cannot read {key[:300]}: {reason.lower()}", named_at) from None


def _in_any_case(path: Path) -> Path:
    """The path, or the only one that differs from it in case, as it may in a deck from Windows."""
    if path.exists():
        return path
    found = Path()
    for part in path.parts:
        if not (found / part).exists() and found.is_dir():
            alike = [name for name in os.listdir(found) if name.lower() == part.lower()]
            part = alike[0] if len(alike) == 1 else part
        found /= part
    return found
