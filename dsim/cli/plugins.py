"""The user's own Python files. Only `--plugin` names them; a deck cannot."""

import functools
import importlib.machinery
import importlib.util
import re
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from dsim.errors import InputError, Origin


@functools.cache
def load_plugin(path: Path) -> None:
    """Run a file as a module, once in a process."""
    if not path.is_file():
        raise InputError(f"--plugin: there is no file {path}")
    name = f"dsim_plugin_{path.stem}"
    loader = importlib.machinery.SourceFileLoader(name, str(path))
    module = importlib.util.module_from_spec(
        importlib.machinery.ModuleSpec(name, loader, origin=str(path))
    )
    module.__file__, sys.modules[name] = str(path), module
    try:
        loader.exec_module(module)
    except Exception as error:
        raise InputError(f"{type(error).__name__}: {error}", _blame(error, path)) from None


@contextmanager
def compiling_plugins() -> Iterator[None]:
    """A law that numba cannot compile is bad input, if there are plugins to bring one."""
    try:
        yield
    except Exception as error:
        if type(error).__module__.startswith("numba.") and load_plugin.cache_info().currsize:
            raise InputError(
                "a plugin's mobility law cannot be compiled; mark the functions that it calls "
                "with @dsim.compilable:\n" + _innermost_cause(error)
            ) from None
        raise


def _innermost_cause(error: Exception) -> str:
    """Numba reports each function on the way to the fault; the last report is the telling one."""
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    lines = re.split("Failed in nopython.*", text)[-1].partition("During:")[0].splitlines()
    return "\n".join([f"  {line.strip()[:160]}" for line in lines if line.strip()][:5])


def _blame(error: Exception, path: Path) -> Origin:
    """The plugin's last line on the way to the error."""
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
    if frames:
        return Origin(str(path), frames[-1].lineno or 1, frames[-1].line or "")
    return Origin(str(path), getattr(error, "lineno", None) or 1)
