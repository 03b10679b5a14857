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
        yield
    except Exception:
        check()  # compiled code reports an interruption as some other error
        raise
    finally:
        sys.unraisablehook = hook
        for number, handler in handlers.items():
            signal.signal(number, handler)


def requested() -> bool:
    """Whether a signal has come."""
    return _requested.is_set()


def check() -> None:
    """Raise again an interruption that was lost, as one is inside the compiler's callbacks."""
    if requested():
        raise KeyboardInterrupt


def _interrupt(*_: Any) -> None:
    _requested.set()
    raise KeyboardInterrupt
