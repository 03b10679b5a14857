"""The terminal: results on standard output; progress, notes and warnings on standard error."""

import logging
import os
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TextIO

from dsim.cli.terminal import interruption
from dsim.errors import DsimWarning
from dsim.output.text import printable

if TYPE_CHECKING:
    from dsim.results.steps import Progress, Step


@dataclass
class _State:
    start: float = 0.0
    quiet: bool = False
    bar: Any = None


_state = _State()


def say(text: str = "") -> bool:
    """Print a result. Returns False if the reader has just left, as `head` does."""
    return _write(text, sys.stdout)


def note(text: str) -> None:
    """Tell the user something that -q hides."""
    if not _state.quiet:
        complain(text)


def complain(text: str) -> None:
    """Tell the user something in any case."""
    _write(text, sys.stderr)


def start_clock() -> None:
    """Mark the start of the command."""
    _state.start = time.perf_counter()


def elapsed() -> float:
    """Seconds since the start of the command."""
    return time.perf_counter() - _state.start


@contextmanager
def progress(*listeners: "Progress") -> Iterator["Progress"]:
    """The callback for a job. It passes each step to the listeners, and moves a terminal's bar.

    It is also where an interruption that was lost is raised again.
    """
    from dsim.output.progress_bar import ProgressBar

    bar, outer = ProgressBar(sys.stderr), _state.bar
    if not (_state.quiet or outer) and sys.stderr and sys.stderr.isatty():
        _state.bar, listeners = bar, (*listeners, bar)

    def report(step: "Step") -> None:
        for listen in listeners:
            listen(step)
        interruption.check()

    try:
        with interruption.unmasked():
            yield report
    finally:
        bar.close()
        _state.bar = outer


@contextmanager
def reporting(quiet: bool) -> Iterator[None]:
    """Show the library's log as notes, and each of its warnings once."""
    seen: set[str] = set()

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        if str(message) not in seen:
            seen.add(str(message))
            complain(f"warning: {message}")

    logger, handler = logging.getLogger("dsim"), _Notes()
    level, _state.quiet = logger.level, quiet
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", DsimWarning)
            warnings.showwarning = show
            yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        note(record.getMessage())


def _write(text: str, stream: TextIO | None) -> bool:
    if stream is None:
        return False
    encoding = stream.encoding or "utf-8"
    text = printable(text).encode(encoding, "replace").decode(encoding)
    above_bar = _state.bar and _state.bar.line is not None and stream.isatty()
    try:
        with _state.bar.line.external_write_mode(stream) if above_bar else nullcontext():
            print(text, file=stream, flush=True)
    except OSError as error:
        # Later writes, and the flush when Python exits, must not fail again.
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        if isinstance(error, BrokenPipeError):
            return False
        raise
    return True
