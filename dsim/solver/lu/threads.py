"""A second thread, for kernels that release the interpreter's lock."""

import functools
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any


def core_count() -> int:
    """The cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def has_second_core() -> bool:
    """Whether the process may use one. OMP_NUM_THREADS=1 forbids it."""
    return core_count() > 1 and os.environ.get("OMP_NUM_THREADS", "").strip() != "1"


def side_by_side(task: Callable[..., None], ours: tuple[Any, ...], theirs: tuple[Any, ...]) -> None:
    """Run a task on two sets of arguments at once."""
    other = _worker(os.getpid()).submit(task, *theirs)
    try:
        task(*ours)
    finally:
        if not other.cancel():
            other.exception()  # waits for it
    if other.cancelled():  # the other core has been busy all the while
        task(*theirs)
    else:
        other.result()


@functools.cache
def _worker(process: int) -> ThreadPoolExecutor:
    """One for each process, because a thread does not survive a fork."""
    return ThreadPoolExecutor(1, "dsim-lu")
