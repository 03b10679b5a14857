"""Settings for a process that is ours alone. Start-up is most of a short run."""

import atexit
import gc
import importlib.util
import os
import sys


def tune_process() -> None:
    """Before numpy is imported."""
    # The solver shares out its own work; BLAS threads would only compete with it.
    if "OMP_NUM_THREADS" not in os.environ:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing numba and scipy makes many objects and no garbage. Searching them, during the
    # imports and again at exit, is a good part of a short run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def spare_imports() -> None:
    """Before the solver is imported: keep out what it would bring along and never use."""
    import numpy

    for name in "f2py", "testing":  # scipy.sparse touches every attribute of numpy
        if f"numpy.{name}" not in sys.modules:
            spec = importlib.util.find_spec(f"numpy.{name}")
            if spec and spec.loader:
                spec.loader = importlib.util.LazyLoader(spec.loader)
                module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
                spec.loader.exec_module(module)
                setattr(numpy, name, module)


def share_compilation() -> None:
    """Let a second core take a part of the first run's compilation."""
    from dsim.jit import compile_beside
    from dsim.solver.lu.threads import thread_count

    if thread_count() > 1:
        compile_beside("dsim.analysis.warm_up")
