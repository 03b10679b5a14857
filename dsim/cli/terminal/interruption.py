"""Ctrl-C and SIGTERM, both as KeyboardInterrupt."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_requested = threading.Event()


@contextmanager
def watching() -> Iterator[None]:
    """Within this block either signal ends in KeyboardInterrupt, whatever it breaks into."""
    _requested.clear()
    is_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    handlers = {number: signal.signal(number, _interrupt) for number in numbers}
    hook = sys.unraisablehook
    sys.unraisablehook = lambda event: None if _requested.is_set() else hook(event)
    try:
        with unmasked():
            yield
    finally:
        sys.unraisablehook = hook
        for number, handler in handlers.items():
            signal.signal(number, handler)


@contextmanager
def unmasked() -> Iterator[None]:
    """Compiled code reports an interruption as some other error. This raises the true one."""
    try:
        yield
    except Exception:
        check()
        raise


def check() -> None:
    """Raise again an interruption that was lost, as one is inside the compiler's callbacks."""
    if _requested.is_set():
        raise KeyboardInterrupt


def _interrupt(*_: Any) -> None:
    _requested.set()
    raise KeyboardInterrupt
