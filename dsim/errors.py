"""The ways a simulation fails, and the place in a file that is to blame."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

_silenced = ContextVar("silenced", default=False)


@dataclass(frozen=True)
class Origin:
    """Where something was written. `column` counts from 0; `length` 0 marks no word."""

    file: str
    line: int
    text: str = ""
    column: int = 0
    length: int = 0

    def describe(self, message: str) -> str:
        """The message behind file and line, then the line itself with the word marked."""
        lines = [f"{self.file}:{self.line}: {message}".replace("\t", " ")]
        if self.text:
            start = max(0, self.column - 80)
            shown = "".join(c if c.isprintable() else " " for c in self.text[start : start + 160])
            lines.append(f"    {shown}")
            if self.length:
                lines.append("    " + " " * (self.column - start) + "^" * min(self.length, 80))
        return "\n".join(lines)


class DsimError(Exception):
    """Base of every error that dsim raises on purpose."""


class InputError(DsimError):
    """A deck, data file, device or argument is wrong. `origin` is set if it came from a file."""

    def __init__(self, cause: str, origin: Origin | None = None) -> None:
        super().__init__(cause, origin)
        self.cause = cause
        self.origin = origin

    def __str__(self) -> str:
        return self.origin.describe(self.cause) if self.origin else self.cause


class ConvergenceError(DsimError):
    """A point could not be solved. The message names its bias or time.

    From the public API, `partial` is the Result of the points before it, and `finished` holds the
    results of the earlier analyses by name.
    """

    partial: Any = None
    finished: Any = None


class DsimWarning(UserWarning):
    """Something is legal but probably not meant, or a model is used outside its range."""


def warn(message: str, origin: Origin | None) -> None:
    """Issue a DsimWarning about a place in a file."""
    text = origin.describe(message) if origin else message
    warnings.warn(text, DsimWarning, stacklevel=_level_of_user())


def _level_of_user() -> int:
    """The stack level at which Python shows a warning with the user's line, and not one of ours."""
    frame, level = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").startswith(("dsim.", "contextlib")):
        frame, level = frame.f_back, level + 1
    return level


@contextmanager
def silenced() -> Iterator[None]:
    """Drop DsimWarnings, in work that would only repeat those that were already given."""
    token = _silenced.set(True)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DsimWarning)
            yield
    finally:
        _silenced.reset(token)


def is_silenced() -> bool:
    """Whether a search for things to warn of can be spared."""
    return _silenced.get()


@contextmanager
def postponed() -> Iterator[list[warnings.WarningMessage]]:
    """Hold warnings back in a list. Those still in it at the end are then given, once each."""
    held: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as held:
            warnings.simplefilter("always", DsimWarning)
            yield held
    finally:
        for message in {str(caught.message): caught.message for caught in held}.values():
            warnings.warn(message, stacklevel=_level_of_user())


@contextmanager
def blaming(origin: Origin | None) -> Iterator[None]:
    """Give this origin to any InputError that has none."""
    try:
        yield
    except InputError as error:
        raise (error if error.origin else InputError(error.cause, origin)) from None
