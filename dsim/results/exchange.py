"""Results for pandas and xarray, which are imported only when they are asked for."""

import importlib
from types import ModuleType

from dsim.errors import InputError


def optional(package: str) -> ModuleType:
    """The package, or an error that says how to get it."""
    try:
        return importlib.import_module(package)
    except ImportError:
        raise InputError(f"this needs {package}: pip install {package}") from None
