"""The program of a worker: pickled requests come in on one pipe, and answers leave on another."""

import gc
import importlib
import os
import pickle
import queue
import threading
import warnings
from typing import BinaryIO

from dsim import __version__
from dsim.errors import DsimWarning
from dsim.workflows.plugins import run_plugin
from dsim.workflows.workers.worker import Answer, Request, WorkerLost

IDLE_SECONDS = 60  # a Dask worker outlives its pools, and should not keep their memory


def serve() -> None:
    """Answer until the pipe closes, which ends even a task under way."""
    gc.set_threshold(50_000)  # loading numba and scipy makes many objects and no garbage
    # The pipes move to descriptors of their own. What a plugin prints must not get among the
    # answers; and on Windows, a library cannot load while a thread waits on standard input.
    pipe, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    importlib.import_module("scipy.linalg.cython_blas")  # BLAS, before there is a second thread
    requests: queue.SimpleQueue[Request] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, requests), daemon=True).start()
    try:
        while True:
            answers.write(_pickled(_answer(requests.get(timeout=IDLE_SECONDS))))
            answers.flush()
    except (queue.Empty, BrokenPipeError):
        os._exit(0)


def _listen(pipe: BinaryIO, requests: queue.SimpleQueue[Request]) -> None:
    try:
        while True:
            requests.put(pickle.load(pipe))
    finally:
        os._exit(0)


def _answer(request: Request) -> Answer:
    if request.version != __version__:
        versions = f"the worker has dsim {__version__}, and its caller {request.version}"
        return Answer(error=WorkerLost(versions))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DsimWarning)
        try:
            for plugin in request.plugins:
                run_plugin(plugin)
            answer = Answer(pickle.loads(request.function)(pickle.loads(request.task)))
        except Exception as error:
            answer = Answer(error=error)
    return answer._replace(warnings=list(dict.fromkeys(str(one.message) for one in caught)))


def _pickled(answer: Answer) -> bytes:
    """Not every library's exception survives pickling; its message does."""
    try:
        data = pickle.dumps(answer)
        if answer.error:
            pickle.loads(data)
    except Exception as error:
        return pickle.dumps(
            Answer(None, RuntimeError(repr(answer.error or error)), answer.warnings)
        )
    return data


if __name__ == "__main__":
    serve()
