"""The rule for every file that a command replaces or removes.

1. What the command reads is never replaced or removed, under whatever name it is reached.
2. What dsim did not write, or what has been edited since, is renamed, with a warning.

`output/files.py` asks the guard before each write and each removal. The guard learns what is read
from Python's audit events, so a new reader or a plugin is covered without a line of its own.
"""

import functools
import itertools
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from dsim.errors import InputError, warn
from dsim.output.ledger import Ledger

current: ContextVar["Guard | None"] = ContextVar("guard", default=None)


class Guard:
    """Of one command. `kept` maps each file that was in the way to its new name."""

    def __init__(self) -> None:
        self.inputs: set[str] = set()
        self.kept: dict[Path, Path] = {}
        self.growing: set[Path] = set()  # their last content is entered when the command ends
        self.ledgers: dict[Path, Ledger] = {}

    def reader_of(self, path: Path) -> str | None:
        """The name under which the command reads this file, if it does."""
        with suppress(OSError):
            own = path.stat()
            for name in sorted(self.inputs):
                with suppress(OSError, ValueError):
                    if os.path.samestat(own, os.stat(name)):
                        return name
        return None

    def refuse_input(self, path: Path) -> None:
        """Raise InputError if writing here would replace something that is read."""
        if name := self.reader_of(path):
            same = os.path.abspath(path) == os.path.abspath(name)
            raise InputError(
                f"writing {path} would overwrite {'a file that' if same else f'{name}, which'} "
                "this command reads: choose another place for the output"
            )

    def make_way(self, path: Path) -> None:
        """After this, whatever is still at `path` may be replaced or removed."""
        if path.is_file():
            self.refuse_input(path)
            real = Path(os.path.realpath(path))
            with unnoticed():
                if not self.ledger(real.parent).holds(real):
                    self._keep(path)

    def enter(self, path: Path, content: Path) -> None:
        """Note that dsim wrote `path`, which is or will be what `content` is now."""
        real = Path(os.path.realpath(path))
        with unnoticed():
            ledger = self.ledger(real.parent)
            if not ledger.exists and os.path.lexists(ledger.path):
                ledger = self.ledgers[real.parent] = Ledger(real.parent)  # of a command beside us?
                if not ledger.exists:
                    self._keep(ledger.path)
            ledger.enter(real.name, content)

    def ledger(self, folder: Path) -> Ledger:
        """That of a folder, read once."""
        if folder not in self.ledgers:
            with unnoticed():
                self.ledgers[folder] = Ledger(folder)
        return self.ledgers[folder]

    def _keep(self, path: Path) -> None:
        """A link is renamed itself, and the file that it leads to is left alone."""
        names = (path.with_name(f"{path.stem}.kept{n}{path.suffix}") for n in itertools.count(1))
        self.kept[path] = path.rename(next(n for n in names if not os.path.lexists(n)))
        warn(f"kept {path} as {self.kept[path]}: dsim did not write it, or it has changed", None)


@contextmanager
def unnoticed() -> Iterator[None]:
    """For dsim's own look at files that it may go on to replace."""
    token = current.set(None)
    try:
        yield
    finally:
        current.reset(token)


@functools.cache
def notice_reads() -> None:
    """From now on, count every file that is opened for reading under a guard as an input."""

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and (guard := current.get()):
            path, _, flags = arguments
            is_read = not (isinstance(path, int) or flags & (os.O_WRONLY | os.O_CREAT))
            if is_read and not (name := os.fsdecode(path)).endswith(".pyc"):
                guard.inputs.add(name)

    sys.addaudithook(hook)
