"""The program of a worker: pickled cases come in on one pipe, and outcomes leave on another."""

import gc
import os
import pickle
import queue
import sys
import threading
from typing import Any

IDLE_SECONDS = 60  # a Dask worker outlives its studies, and should not keep their memory


def serve() -> None:
    """Solve cases until the pipe closes, which ends even a case under way."""
    gc.set_threshold(50_000)  # loading numba and scipy makes many objects and no garbage
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a plugin prints must not get among the answers
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    # Before the thread starts: its unpickling imports too, and two importing threads can deadlock.
    from dsim.workflows.study.solving import solve

    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    try:
        while True:
            pickle.dump(solve(*requests.get(timeout=IDLE_SECONDS)), answers)
            answers.flush()
    except (queue.Empty, BrokenPipeError):
        os._exit(0)


def _listen(requests: queue.SimpleQueue[Any]) -> None:
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve()
