"""A second thread, for kernels that release the interpreter's lock."""

import functools
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any


def has_second_core() -> bool:
    """Whether the process may use one. OMP_NUM_THREADS=1 forbids it."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return (cores or 1) > 1 and os.environ.get("OMP_NUM_THREADS", "").strip() != "1"


def side_by_side(task: Callable[..., None], ours: tuple[Any, ...], theirs: tuple[Any, ...]) -> None:
    """Run a task on two sets of arguments at once."""
    other = _worker(os.getpid()).submit(task, *theirs)
    task(*ours)
    if other.cancel():  # the other core has been busy all the while
        task(*theirs)
    else:
        other.result()


@functools.cache
def _worker(process: int) -> ThreadPoolExecutor:
    """One for each process, because a thread does not survive a fork."""
    return ThreadPoolExecutor(1, "dsim-lu")
