"""What a function computes, as a digest that does not depend on where or when it was written.

The digest covers the byte code and every value that the code names, since numba compiles those
in as constants. Comments, line numbers and the rest of the file do not count.
"""

import dis
import enum
import functools
import hashlib
import inspect
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numpy as np
from numba.core.types import Type

#: Their functions are known by name, and the versions are part of every key.
LIBRARIES = {"builtins", "cmath", "math", "numba", "numpy", "operator", "_operator"}
PLAIN = (type(None), type(...), int, float, complex, str, bytes, slice, np.dtype, enum.Enum, Type)


class Unknowable(Exception):
    """The function names a value whose effect on the compiled code cannot be told."""


def digest(*parts: object) -> str:
    """A name for these parts' text."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def fingerprint(function: Any, of_callee: Callable[[Any], str]) -> str:
    """Raises Unknowable. `of_callee` gives the fingerprint of a function that this one names."""

    def describe(value: Any) -> object:
        library = str(getattr(value, "__module__", "")).partition(".")[0] in LIBRARIES
        if isinstance(value, PLAIN):
            return repr(value), getattr(value, "symbol", None)
        if isinstance(value, np.ndarray | np.generic):
            return value.dtype.descr, value.shape, value.tobytes()
        if isinstance(value, frozenset):
            return sorted(map(repr, value))
        if isinstance(value, tuple):
            return getattr(value, "_fields", ()), [describe(item) for item in value]
        if isinstance(value, CodeType):
            arguments = value.co_argcount, value.co_varnames, value.co_freevars
            return value.co_code, value.co_names, arguments, describe(value.co_consts)
        if isinstance(value, type) and issubclass(value, tuple) and hasattr(value, "_fields"):
            return value.__name__, value._fields, describe(value.__new__.__defaults__)
        if library and hasattr(value, "__name__"):
            return value.__module__, value.__name__
        if isinstance(value, np.ufunc) and getattr(np, name := value.__name__, None) is value:
            return name
        if type(value).__module__.startswith("numba.") and not hasattr(value, "py_func"):
            return _source_of(value)
        if inspect.isfunction(value):
            return of_callee(value)
        raise Unknowable(repr(value))

    named = [(name, describe(value)) for name, value in named_values(function)]
    return digest(describe(function.__code__), describe(function.__defaults__), named)


def named_values(function: Any) -> Iterator[tuple[str, Any]]:
    """The globals and enclosed variables that a function reads, and what it reads of modules."""
    code = function.__code__
    cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
    values = {name: cell.cell_contents for name, cell in cells}
    reads = _reads(code)
    for operation, name in reads:
        if operation == "LOAD_GLOBAL" and name in function.__globals__:
            values[name] = function.__globals__[name]
    attributes = sorted({name for operation, name in reads if operation != "LOAD_GLOBAL"})
    pending, seen = list(values.items()), set()
    for name, value in pending:
        if not isinstance(value, ModuleType):
            yield name, value
        elif value.__name__.partition(".")[0] in LIBRARIES or value in seen:
            yield name, value.__name__
        else:
            seen.add(value)
            pending += [(f"{name}.{a}", getattr(value, a)) for a in attributes if hasattr(value, a)]


def describe_type(kind: Any) -> object:
    """A numba type. Its own text leaves out the names of a named tuple's members."""
    members = [describe_type(member) for member in getattr(kind, "types", ())]
    return str(kind), getattr(getattr(kind, "instance_class", None), "_fields", ()), members


def _source_of(intrinsic: Any) -> str:
    """What such a function emits depends on all of its module."""
    try:
        return digest(intrinsic.__name__, Path(inspect.getfile(intrinsic.__wrapped__)).read_bytes())
    except (AttributeError, OSError, TypeError):
        raise Unknowable(repr(intrinsic)) from None


@functools.cache
def _reads(code: CodeType) -> list[tuple[str, str]]:
    reads = [
        (instruction.opname, instruction.argval)
        for instruction in dis.get_instructions(code)
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_ATTR", "LOAD_METHOD")
    ]
    inner = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return reads + [read for constant in inner for read in _reads(constant)]
