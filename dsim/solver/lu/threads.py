"""Sharing out tasks over the cores. It pays for kernels, which release the interpreter's lock."""

import functools
import os
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import Any, TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def core_count() -> int:
    """The cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_count() -> int:
    """The threads that the solver may use: one for each core, but no more than OMP_NUM_THREADS."""
    limit = os.environ.get("OMP_NUM_THREADS", "").strip()
    return min(core_count(), int(limit) or 1) if limit.isdecimal() else core_count()


def shared_out(
    task: Callable[[Item], Outcome], items: Iterable[Item], worthwhile: bool = True
) -> list[Outcome]:
    """The task's outcome for each item. The tasks must not depend on each other.

    The caller works too, and never waits for a thread that has not begun. So a task may share out
    work of its own, and a busy machine costs little.
    """
    if not worthwhile:
        return [task(item) for item in items]
    waiting = deque(enumerate(items))
    outcomes: list[Any] = [None] * len(waiting)

    def work() -> None:
        while waiting:
            try:
                index, item = waiting.popleft()
            except IndexError:  # another thread took the last one
                return
            outcomes[index] = task(item)

    helpers = [
        _pool(os.getpid()).submit(copy_context().run, work)  # the context holds numpy's errstate
        for _ in range(min(thread_count(), len(waiting)) - 1)
    ]
    try:
        work()
    finally:
        waiting.clear()
        failures = [helper.exception() for helper in helpers if not helper.cancel()]
    for failure in filter(None, failures):
        raise failure
    return outcomes


@functools.cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each process, because a thread does not survive a fork."""
    return ThreadPoolExecutor(max(thread_count() - 1, 1), "dsim")
