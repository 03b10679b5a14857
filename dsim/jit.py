"""Compilation with numba, put off until a kernel is first called and cached on disk.

`@compilable` marks a plain function that kernels may call; it stays usable from Python.
`@kernel` marks an entry point, which only Python calls. Importing either loads no numba.
"""

import contextlib
import functools
import hashlib
import inspect
import logging
import os
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}}
_compilable: set[Callable[..., Any]] = set()
_known_to_numba: set[Callable[..., Any]] = set()
_first_calls: list[float] = []
_loading = threading.Lock()


def compilable(function: Function) -> Function:
    """Let kernels call this function."""
    _compilable.add(function)
    return function


def kernel(function: Function | None = None, /, **options: Any) -> Any:
    """Compile this function at its first call. `options` go to `numba.njit`."""
    if function is None:
        return functools.partial(kernel, **options)
    compiled = None

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal compiled
        if compiled is None:
            with _loading:
                if compiled is None:
                    start = time.perf_counter()
                    dispatcher = _dispatcher(function, _OPTIONS | options)
                    result, compiled = dispatcher(*arguments), dispatcher
                    _first_calls.append(time.perf_counter() - start)
                    return result
        return compiled(*arguments)

    return cast(Function, call)


def loading_seconds() -> float:
    """The time spent so far in kernels' first calls, which compile or load them."""
    return sum(_first_calls)


def _dispatcher(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    import numba
    from numba.extending import register_jitable

    callees = set(_callees(function))
    for callee in callees - _known_to_numba:
        register_jitable(**options)(callee)
        _known_to_numba.add(callee)
    dispatcher = numba.njit(nogil=True, **options)(function)
    if folder := _cache_folder({function} | callees):
        settings: Any = numba.config
        theirs, settings.CACHE_DIR = settings.CACHE_DIR, str(folder)
        try:
            dispatcher.enable_caching()
            _load_lightly(dispatcher)
        finally:
            settings.CACHE_DIR = theirs
        if not any(folder.rglob("*.nbi")):
            _announce()
    return dispatcher


def _load_lightly(dispatcher: Any) -> None:
    """Before it reads its cache, numba imports all that it could compile: a third of a short run.

    Cached code needs only the runtime. This uses numba's internals, and does nothing without them.
    """
    with contextlib.suppress(ImportError, AttributeError):
        from numba.core.runtime import rtsys

        cache, start_runtime = dispatcher._cache, rtsys.initialize
        read, usual = cache._load_overload, cache.load_overload

        def load(signature: Any, context: Any) -> Any:
            with contextlib.suppress(Exception):
                start_runtime(context)
                if found := read(signature, context):
                    return found
            return usual(signature, context)

        cache.load_overload = load


def _callees(function: Callable[..., Any]) -> Iterator[Callable[..., Any]]:
    """The compilable functions that a function reaches."""
    named = inspect.getclosurevars(function)
    values = [*named.globals.values(), *named.nonlocals.values()]
    if not function.__module__.startswith("dsim."):  # a user's law may say `dsim.saturate`
        modules, names = filter(inspect.ismodule, values), function.__code__.co_names
        values += [getattr(module, name, None) for module in modules for name in names]
    for value in values:
        if inspect.isfunction(value) and value in _compilable and value is not function:
            yield value
            yield from _callees(value)


def _cache_folder(functions: set[Callable[..., Any]]) -> Path | None:
    """A writable folder named after these functions' source and constants, if they are all ours.

    Numba notices a change only in a kernel's own file, not in those of its callees. A user's
    function may depend on anything, so it is never cached.
    """
    if any(not function.__module__.startswith("dsim.") for function in functions):
        return None
    digest = hashlib.sha256()
    for file in sorted({function.__code__.co_filename for function in functions}):
        digest.update(f"{file} {os.stat(file).st_mtime}".encode() + Path(file).read_bytes())
    for function in sorted(functions, key=lambda f: (f.__module__, f.__qualname__)):
        named = inspect.getclosurevars(function).globals
        constants = [named[name] for name in sorted(named) if isinstance(named[name], int | float)]
        digest.update(f"{function.__qualname__} {constants}".encode())
    root = _cache_root()
    return root / digest.hexdigest()[:16] if root else None


@functools.cache
def _cache_root() -> Path | None:
    """The first folder that can be written and is our own: the cache holds executable code."""
    user = os.getuid() if hasattr(os, "getuid") else 0
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    usual = os.environ.get("DSIM_CACHE_DIR") or os.path.join(home, "dsim")
    for root in Path(usual), Path(tempfile.gettempdir(), f"dsim-cache-{user}"):
        try:
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            if root.stat().st_uid == user and os.access(root, os.W_OK):
                return root
        except OSError:
            continue
    return None


@functools.cache
def _announce() -> None:
    logging.getLogger("dsim").info("compiling kernels; later runs load them from the cache")
