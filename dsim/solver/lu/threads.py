"""Sharing out tasks over the cores. It pays for kernels, which release the interpreter's lock."""

import functools
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import Any, TypeVar

#: Unknowns of a device, from which on its kernels outweigh the Python between them.
WORTH_A_THREAD = 4000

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

    helpers = [_begin(work) for _ in range(min(thread_count(), len(waiting)) - 1)]
    try:
        work()
    finally:
        waiting.clear()
        failures = [_failure(helper) for helper in helpers]
    for failure in filter(None, failures):
        raise failure
    return outcomes


def in_turn(streams: Sequence[Iterator[Item]]) -> Iterator[Item]:
    """The items of one stream after another, while threads already work on the later streams.

    A stream's failure is raised in its turn. The threads stop at their next item when the caller
    does.
    """
    abandoned = threading.Event()

    def work_ahead(stream: Iterator[Item], ready: deque[Item], wanted: threading.Event) -> None:
        for item in stream:
            ready.append(item)
            if wanted.is_set() or abandoned.is_set():
                return

    tasks = []
    for stream in streams[1:]:
        ready, wanted = deque[Item](), threading.Event()
        tasks.append((stream, ready, wanted, _begin(work_ahead, stream, ready, wanted)))
    try:
        yield from streams[0]
        for stream, ready, wanted, helper in tasks:
            wanted.set()  # the caller takes the stream over
            failure = _failure(helper)
            while ready:
                yield ready.popleft()
            if failure:
                raise failure
            yield from stream
    finally:
        abandoned.set()


def _begin(task: Callable[..., None], *arguments: Any) -> Future[None] | None:
    """Hand a task to an idle thread, if there is one."""
    pool, idle = _pool(os.getpid(), thread_count() - 1)
    if not idle.acquire(blocking=False):
        return None
    helper = pool.submit(copy_context().run, task, *arguments)  # the context has numpy's errstate
    helper.add_done_callback(lambda _: idle.release())
    return helper


def _failure(helper: Future[None] | None) -> BaseException | None:
    """Wait for a task's end, unless it has not even begun."""
    return None if helper is None or helper.cancel() else helper.exception()


@functools.cache
def _pool(process: int, size: int) -> tuple[ThreadPoolExecutor, threading.Semaphore]:
    """One for each process, because a thread does not survive a fork."""
    return ThreadPoolExecutor(max(size, 1), "dsim"), threading.Semaphore(size)
