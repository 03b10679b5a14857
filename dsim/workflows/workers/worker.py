"""A process that answers requests on one core, and is replaced if it dies.

It is a fresh interpreter, because thread counts are read when libraries load. It never
imports the caller's `__main__`, so it starts alike from a script, a notebook or the command line.
Unlike in multiprocessing's pool, its death is blamed on one task and disturbs no other.
"""

import contextlib
import logging
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Generator, Sequence
from typing import Any, NamedTuple

from dsim.errors import DsimError
from dsim.workflows.plugins import Plugin

ATTEMPTS = 3
_THREAD_COUNTS = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"
ONE_THREAD = dict.fromkeys([*_THREAD_COUNTS, "VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS"], "1")


class WorkerLost(DsimError):
    """A task got no answer, for a cause that may pass, such as a killed process."""


class Request(NamedTuple):
    """The function and its task stay pickled until the worker has run the plugins."""

    version: str
    plugins: tuple[Plugin, ...]
    function: bytes
    task: bytes


class Answer(NamedTuple):
    """What the function returned or raised, and the messages of its warnings."""

    value: Any = None
    error: Exception | None = None
    warnings: Sequence[str] = ()


Answers = Generator[tuple[int, Answer], None, None]  # with their requests' indices, as they come


class Worker:
    """One thread calls `ask`; any may `close`."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._closed, self._lock = False, threading.Lock()

    def ask(self, request: Request) -> Answer:
        """A request whose process dies is tried again in a new one."""
        cause = "was stopped"
        for _ in range(ATTEMPTS):
            if not (process := self._running()):
                break
            assert process.stdin and process.stdout
            try:
                pickle.dump(request, process.stdin)
                process.stdin.flush()
                return pickle.load(process.stdout)
            except (OSError, ValueError, EOFError, pickle.UnpicklingError):
                status = _end(process)
            cause = (
                f"was killed by signal {-status}" if status < 0 else f"left with status {status}"
            )
            if not self._closed:
                logging.getLogger("dsim").info("a task starts again: its worker %s", cause)
        return Answer(error=WorkerLost(f"its worker {cause}, in the last of {ATTEMPTS} attempts"))

    def close(self) -> None:
        """End the process, in the midst of a task if need be."""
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
                # Ctrl-C is for the caller, which then ends its workers. The flag is Windows's way.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            return self._process


def _end(process: "subprocess.Popen[bytes]") -> int:
    process.kill()
    status = process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with contextlib.suppress(OSError):
            pipe.close()
    return status
