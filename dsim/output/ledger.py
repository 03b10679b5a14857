"""Which files of a folder dsim wrote, and with what content: the hidden file `.dsim-written`.

After its first line it has a SHA-256 and a name for each file. An entry is appended before its file
appears, so even a killed command leaves a ledger that holds.
"""

import hashlib
import os
from pathlib import Path
from urllib.parse import quote

NAME = ".dsim-written"
HEADING = "dsim ledger, format 1"


class Ledger:
    """Of one folder, whose path has no links in it."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / NAME
        is_plain = self.path.is_file() and not self.path.is_symlink()
        lines = self.path.read_text("ascii", "replace").splitlines() if is_plain else []
        self.exists, self.has_grown = lines[:1] == [HEADING], False
        self._entries = set(lines[1:] if self.exists else ())

    def holds(self, file: Path) -> bool:
        """Whether the file is as dsim left it."""
        try:
            return _entry(file.name, file) in self._entries
        except OSError:
            return False

    def enter(self, name: str, content: Path) -> None:
        """Note that the file of this name is, or is about to be, what `content` is now."""
        entry = _entry(name, content)
        with self.path.open("a", encoding="ascii") as file:
            file.write(f"{entry}\n" if file.tell() else f"{HEADING}\n{entry}\n")
        self._entries.add(entry)
        self.exists = self.has_grown = True

    def tidied(self) -> str:
        """The text, with only the last entry of each file that is still there."""
        present = {_quoted(name) for name in os.listdir(self.path.parent)}
        entries = self.path.read_text("ascii", "replace").splitlines()[1:]
        last = {entry.partition(" ")[2]: entry for entry in entries}
        return "".join(f"{line}\n" for line in [HEADING, *(last[n] for n in last if n in present)])


def _entry(name: str, content: Path) -> str:
    with content.open("rb") as file:
        return f"{hashlib.file_digest(file, 'sha256').hexdigest()} {_quoted(name)}"


def _quoted(name: str) -> str:
    return quote(os.fsencode(name))
