"""Worker processes that stay open, and call a function for each of many tasks."""

import logging
import pickle
import queue
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from typing import Any, Self, TypeVar

from dsim import __version__
from dsim.errors import InputError, warn
from dsim.output.text import counted
from dsim.solver.lu.threads import core_count
from dsim.workflows.plugins import Plugin
from dsim.workflows.workers.cluster import Cluster
from dsim.workflows.workers.worker import Answer, Answers, Request, Worker

Task = TypeVar("Task")
Value = TypeVar("Value")


class Pool:
    """`jobs` processes of one core each on this machine, or those of the Dask `scheduler`.

    Every process runs the `plugins` first. `wait` is how many seconds a cluster may be without
    workers. Functions must be importable by name, and tasks and values picklable.
    """

    def __init__(
        self,
        jobs: int | None = None,
        scheduler: str | None = None,
        wait: float = 600.0,
        plugins: Sequence[Plugin] = (),
    ) -> None:
        if jobs is not None and (jobs < 1 or scheduler is not None):
            raise InputError("jobs is a whole number from 1 up, and does not go with a scheduler")
        self.plugins = tuple(plugins)
        self._workers = _Local(jobs or 1) if scheduler is None else Cluster(scheduler, wait)

    def map(
        self,
        function: Callable[[Task], Value],
        tasks: Iterable[Task],
        advance: Callable[[float], object] = lambda share: None,
    ) -> list[Value]:
        """The values in the order of the tasks. Their warnings and first error are raised here.

        `advance` is told the share that is done.
        """
        values, tasks = {}, list(tasks)
        with closing(self.finishing(function, tasks)) as answers:
            for index, answer in answers:
                for message in answer.warnings:
                    warn(message, None)
                if answer.error:
                    raise answer.error
                values[index] = answer.value
                advance(len(values) / len(tasks))
        return [values[index] for index in range(len(values))]

    def finishing(
        self, function: Callable[[Task], Any], tasks: Sequence[Task]
    ) -> Generator[tuple[int, Answer], None, None]:
        """Each task's index and answer as it ends. Closing the generator drops the others."""
        call = pickle.dumps(function)
        requests = [Request(__version__, self.plugins, call, pickle.dumps(t)) for t in tasks]
        if requests:
            yield from self._workers.answer(requests)

    def close(self) -> None:
        """End the processes, in the midst of their tasks if need be."""
        self._workers.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class _Local:
    """A process starts when it gets its first task."""

    def __init__(self, jobs: int) -> None:
        self._jobs, self._workers = min(jobs, core_count()), list[Worker]()
        if jobs > self._jobs:
            note = f"running {counted(self._jobs, 'job')}, one for each core"
            logging.getLogger("dsim").info(note)

    def answer(self, requests: Sequence[Request]) -> Answers:
        self._workers = self._workers or [Worker() for _ in range(self._jobs)]
        idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        for worker in self._workers:
            idle.put(worker)

        def ask(index: int) -> tuple[int, Answer]:
            worker = idle.get()
            try:
                return index, worker.ask(requests[index])
            finally:
                idle.put(worker)

        threads = ThreadPoolExecutor(self._jobs)
        futures = [threads.submit(ask, index) for index in range(len(requests))]
        try:
            for future in as_completed(futures):
                yield future.result()
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
            if not all(future.done() for future in futures):
                self.close()

    def close(self) -> None:
        while self._workers:
            self._workers.pop().close()
