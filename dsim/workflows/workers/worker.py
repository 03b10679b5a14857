"""A process that solves cases on one core, and is replaced if it dies.

It is a fresh interpreter, because thread counts are read when libraries load. Unlike in a
process pool, its death is laid at the door of one case and disturbs no other.
"""

import contextlib
import logging
import os
import pickle
import subprocess
import sys
import threading

from dsim.workflows.study.cases import Case
from dsim.workflows.study.outcome import FAILED, Outcome
from dsim.workflows.study.plan import Plan

ATTEMPTS = 3
_THREAD_COUNTS = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"
ONE_THREAD = dict.fromkeys([*_THREAD_COUNTS, "VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS"], "1")


class Worker:
    """Serves one plan. One thread calls `solve`; any may `close`."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._process: subprocess.Popen[bytes] | None = None
        self._closed, self._lock = False, threading.Lock()

    def solve(self, case: Case) -> Outcome:
        """A case whose process dies is tried again in a new one."""
        cause = "was stopped"
        for _ in range(ATTEMPTS):
            if not (process := self._running()):
                break
            assert process.stdin and process.stdout
            try:
                pickle.dump((self.plan, case), process.stdin)
                process.stdin.flush()
                return pickle.load(process.stdout)
            except (OSError, ValueError, EOFError, pickle.UnpicklingError):
                status = _end(process)
            cause = (
                f"was killed by signal {-status}" if status < 0 else f"left with status {status}"
            )
            if not self._closed:
                logging.getLogger("dsim").info("%s: its worker %s", case, cause)
        return Outcome(FAILED, f"its worker {cause}, in the last of {ATTEMPTS} attempts")

    def close(self) -> None:
        """End the process, in the midst of a case if need be."""
        with self._lock:
            self._closed = True
        if self._process:
            _end(self._process)

    def _running(self) -> "subprocess.Popen[bytes] | None":
        with self._lock:
            if self._closed:
                return None
            if self._process and self._process.poll() is None:
                return self._process
            if self._process:
                _end(self._process)
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "dsim.workflows.workers.serving"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path)},
                start_new_session=True,  # Ctrl-C is for the study, which then ends its workers
            )
            return self._process


def _end(process: "subprocess.Popen[bytes]") -> int:
    process.kill()
    status = process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with contextlib.suppress(OSError):
            pipe.close()
    return status
