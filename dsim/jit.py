"""Compilation with numba, put off until a kernel is first called and cached on disk.

`@compilable` marks a plain function that kernels may call; it stays usable from Python.
`@kernel` marks an entry point, which only Python calls. Importing either loads no numba.
"""

import atexit
import contextlib
import functools
import inspect
import logging
import re
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any, NamedTuple, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}}
_compilable: set[Callable[..., Any]] = set()
_callees: dict[Callable[..., Any], str | None] = {}  # those known to numba, with fingerprints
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


def compile_beside(module: str) -> None:
    """In the first run ever, let another process run a module that fills the cache.

    It is only a help: whatever it fails to do, this process does. It ends with this one.
    """
    from dsim.kernel_cache import store

    if store.is_new():
        import subprocess

        above_package = Path(__file__).parents[1]  # it finds this very dsim, and no user's file
        with contextlib.suppress(OSError):
            helper = subprocess.Popen(
                [sys.executable, "-m", module],
                cwd=above_package,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            atexit.register(helper.wait)
            atexit.register(helper.kill)  # the later one is called first


def _dispatcher(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    import numba

    from dsim.kernel_cache.entries import Entries

    settings: Any = numba.config
    settings.DISABLE_JIT = False  # the LU's kernels use vectors that Python lacks
    frozen = _freeze(function, options)
    always: dict[str, Any] = {"nogil": True, "no_cfunc_wrapper": True}
    dispatcher = numba.njit(**always, **options)(frozen.function)
    if frozen.fingerprint:
        Entries(dispatcher, frozen.function.__name__, _announce)
    return dispatcher


class _Frozen(NamedTuple):
    """A copy of a function that keeps the present values of its globals, as numba would.

    It is named after its fingerprint, so that code compiled by different processes never brings
    two meanings of one symbol together.
    """

    function: Callable[..., Any]
    fingerprint: str | None  # None if it cannot be cached


def _freeze(function: Any, options: dict[str, Any]) -> _Frozen:
    """Also makes the compilable functions that it reaches known to numba."""
    from dsim.kernel_cache.fingerprint import Unknowable, digest, fingerprint, named_values

    def of_callee(callee: Callable[..., Any]) -> str:
        if known := _callees.get(callee):
            return known
        raise Unknowable(callee.__name__)

    for _, value in named_values(function):
        if inspect.isfunction(value) and value in _compilable and value not in _callees:
            _register(value)
    try:
        settings = {k: sorted(v) if isinstance(v, set) else v for k, v in options.items()}
        mark = digest(fingerprint(function, of_callee), settings)
    except Unknowable:
        return _Frozen(function, None)
    namespace = function.__globals__ | {"__name__": __name__}
    name = re.sub(r"\W", "", f"{function.__name__}_{mark}", flags=re.ASCII)
    copy = FunctionType(
        function.__code__, namespace, name, function.__defaults__, function.__closure__
    )
    copy.__qualname__ = name
    return _Frozen(copy, mark)


def _register(callee: Callable[..., Any]) -> None:
    from numba.extending import overload

    _callees[callee] = None  # so a function that calls itself is not cached
    function, _callees[callee] = _freeze(callee, _OPTIONS)
    own: Any = {"error_model": _OPTIONS["error_model"]}  # the other options are the caller's
    overload(callee, jit_options=own, strict=False)(lambda *arguments, **named: function)


@functools.cache
def _announce() -> None:
    logging.getLogger("dsim").info("compiling kernels; later runs load them from the cache")
