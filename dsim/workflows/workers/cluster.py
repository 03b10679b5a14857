"""Cases on a Dask cluster."""

import logging
import math
import queue
import threading
import time
from collections.abc import Sequence
from typing import Any

from dsim.errors import DsimError, InputError
from dsim.workflows.study.cases import Case
from dsim.workflows.study.outcome import FAILED, Finishing, Outcome
from dsim.workflows.study.plan import Plan
from dsim.workflows.workers.worker import Worker

CONNECT_SECONDS = 10
_thread = threading.local()


def solve_on_cluster(plan: Plan, cases: Sequence[Case], address: str, wait: float) -> Finishing:
    """Each case as it finishes. It gives up once there has been no worker for `wait` seconds."""
    with _connect(address) as client:
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        # Dask looks inside its tasks' arguments, but leaves a callable object alone.
        pending = {client.submit(_Task(plan, case), pure=False): case for case in cases}
        for future in pending:
            future.add_done_callback(finished.put)
        watch = _Watch(client, address, wait)
        while pending:
            try:
                future = finished.get(timeout=1)
            except queue.Empty:
                watch.check()
                continue
            try:
                outcome = future.result(timeout=CONNECT_SECONDS)
            except TimeoutError:  # the result died with its worker, and Dask computes it again
                future.add_done_callback(finished.put)
                watch.check()
                continue
            except Exception as error:
                watch.check()
                outcome = Outcome(FAILED, f"on the cluster: {type(error).__name__}: {error}"[:300])
            yield pending.pop(future), outcome
            future.release()


class _Task:
    """One case. Each thread of a Dask worker hands its cases to a process of its own, so that
    threads, plugins and crashes are dealt with as on one machine.
    """

    __name__ = "dsim-case"

    def __init__(self, plan: Plan, case: Case) -> None:
        self.plan, self.case = plan, case

    def __call__(self) -> Outcome:
        return _worker_for(self.plan).solve(self.case)


def _worker_for(plan: Plan) -> Worker:
    worker = getattr(_thread, "worker", None)
    if worker is None or worker.plan != plan:
        if worker:
            worker.close()
        _thread.worker = Worker(plan)
    return _thread.worker


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'dsim[dask]'") from None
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
