"""Workers on a Dask cluster."""

import logging
import math
import queue
import threading
import time
import uuid
from collections.abc import Sequence
from typing import Any

from dsim.errors import DsimError, InputError
from dsim.workflows.workers.worker import Answer, Answers, Request, Worker, WorkerLost

CONNECT_SECONDS = 10
_thread = threading.local()


class Cluster:
    """Connects at the first request, and gives up after `wait` seconds without a worker."""

    def __init__(self, address: str, wait: float) -> None:
        self._address, self._wait, self._token = address, wait, uuid.uuid4().hex
        self._client: Any = None

    def answer(self, requests: Sequence[Request]) -> Answers:
        client = self._client = self._client or _connect(self._address)
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        # Dask looks inside its tasks' arguments, but leaves a callable object alone.
        tasks = (_Task(self._token, request) for request in requests)
        pending = {client.submit(task, pure=False): index for index, task in enumerate(tasks)}
        for future in pending:
            future.add_done_callback(finished.put)
        watch = _Watch(client, self._address, self._wait)
        while pending:
            try:
                future = finished.get(timeout=1)
            except queue.Empty:
                watch.check()
                continue
            try:
                answer = future.result(timeout=CONNECT_SECONDS)
            except TimeoutError:  # the result died with its worker, and Dask computes it again
                future.add_done_callback(finished.put)
                watch.check()
                continue
            except Exception as error:
                watch.check()
                answer = Answer(error=WorkerLost(f"on the cluster: {error!r}"[:300]))
            yield pending.pop(future), answer
            future.release()

    def close(self) -> None:
        if self._client:
            self._client.close()


class _Task:
    """Each thread of a Dask worker hands its requests to a process of its own, a new one for each
    pool, so that threads, plugins and crashes are dealt with as on one machine.
    """

    __name__ = "dsim-task"

    def __init__(self, token: str, request: Request) -> None:
        self.token, self.request = token, request

    def __call__(self) -> Answer:
        if getattr(_thread, "token", None) != self.token:
            if hasattr(_thread, "worker"):
                _thread.worker.close()
            _thread.token, _thread.worker = self.token, Worker()
        return _thread.worker.ask(self.request)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'dsim[dask]'") from None
    # It would log a traceback for a lost scheduler, which the study reports in a line.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


class _Watch:
    """Notices a cluster that can no longer finish the study."""

    def __init__(self, client: Any, address: str, wait: float) -> None:
        self._client, self._address, self._wait = client, address, wait
        self._deadline = math.inf

    def check(self) -> None:
        try:
            workers = self._client.nthreads() if self._client.status == "running" else None
        except (OSError, AttributeError):  # the connection closed just now
            workers = None
        if workers is None:
            self._give_up("was lost")
        if workers:
            self._deadline = math.inf
        elif self._deadline == math.inf:
            self._deadline = time.monotonic() + self._wait
            logging.getLogger("dsim").info("waiting up to %g s for a Dask worker", self._wait)
        elif time.monotonic() > self._deadline:
            self._give_up(f"has had no worker for {self._wait:g} s (--wait)")

    def _give_up(self, what: str) -> None:
        raise DsimError(f"the scheduler at {self._address} {what}; run the study again to resume")
