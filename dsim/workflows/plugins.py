"""The user's own Python files. Only `--plugin` names them; a deck cannot."""

import functools
import pickle
import re
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from dsim.errors import InputError, Origin


class Plugin(NamedTuple):
    """A file with its source, so that a worker needs no disk."""

    name: str
    source: bytes


def read_plugin(path: Path) -> Plugin:
    """Its name has forward slashes, which workers on every system understand."""
    if not path.is_file():
        raise InputError(f"--plugin: there is no file {path}")
    return Plugin(path.resolve().as_posix(), path.read_bytes())


@functools.cache
def run_plugin(plugin: Plugin) -> None:
    """Run it as a module, once in a process."""
    module = ModuleType(f"dsim_plugin_{Path(plugin.name).stem}_{len(sys.modules)}")
    module.__file__, sys.modules[module.__name__] = plugin.name, module
    try:
        exec(compile(plugin.source, plugin.name, "exec"), vars(module))
    except Exception as error:
        raise InputError(f"{type(error).__name__}: {error}", _blame(error, plugin.name)) from None


def registered_laws() -> tuple[Plugin, ...]:
    """The laws that this program has registered, as plugins that register them in a worker.

    They travel by value, since a worker cannot import what a notebook or a script defines.
    """
    import cloudpickle

    from dsim.jit import _compilable
    from dsim.physics import generation, mobility

    def is_theirs(function: object) -> bool:
        return str(getattr(function, "__module__", "dsim")).partition(".")[0] != "dsim"

    laws = (
        {name: law for name, law in mobility.LAWS.items() if law and is_theirs(law.mobility)},
        {name: law for name, law in generation.LAWS.items() if is_theirs(law.rate)},
    )
    if not any(laws):
        return ()
    functions = sorted(filter(is_theirs, _compilable), key=lambda f: f.__qualname__)
    unimportable = {
        module
        for function in functions
        if (module := sys.modules.get(function.__module__)) and not getattr(module, "__spec__", 0)
    }
    for module in unimportable:
        cloudpickle.register_pickle_by_value(module)
    try:
        data = cloudpickle.dumps((laws, functions))
    except Exception as error:
        raise InputError(f"your laws cannot be sent to workers: {error}") from None
    source = f"from {__name__} import restore_laws\nrestore_laws({data!r})"
    return (Plugin("registered_laws", source.encode()),)


def restore_laws(data: bytes) -> None:
    """In a worker: take in what `registered_laws` packed."""
    from dsim.jit import compilable
    from dsim.physics import generation, mobility

    (mobility_laws, generation_laws), functions = pickle.loads(data)
    mobility.LAWS.update(mobility_laws)
    generation.LAWS.update(generation_laws)
    for function in functions:
        compilable(function)


@contextmanager
def compiling_plugins() -> Iterator[None]:
    """A law that numba cannot compile is bad input, if there are plugins to bring one."""
    try:
        yield
    except Exception as error:
        if type(error).__module__.startswith("numba.") and run_plugin.cache_info().currsize:
            raise InputError(
                "a plugin's law cannot be compiled; mark the functions that it calls "
                "with @dsim.compilable:\n" + _innermost_cause(error)
            ) from None
        raise


def _innermost_cause(error: Exception) -> str:
    """Numba reports each function on the way to the fault; the last report is the telling one."""
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    lines = re.split("Failed in nopython.*", text)[-1].partition("During:")[0].splitlines()
    return "\n".join([f"  {line.strip()[:160]}" for line in lines if line.strip()][:5])


def _blame(error: Exception, name: str) -> Origin:
    """The plugin's last line on the way to the error."""
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == name]
    if frames:
        return Origin(name, frames[-1].lineno or 1, frames[-1].line or "")
    return Origin(name, getattr(error, "lineno", None) or 1)
