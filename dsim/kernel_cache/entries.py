"""Compiled code to and from bytes. All our use of numba's internals is in this file.

If a version of numba lacks them, nothing is loaded or saved, and every run compiles.
"""

import contextlib
import os
import pickle
import sys
from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from dsim.kernel_cache import store
from dsim.kernel_cache.fingerprint import describe_type, digest


class Entries:
    """Takes the place of a dispatcher's own cache, with an entry for each signature.

    Numba's cache is tied to a file's path, misses changes in callees and trusts damaged files.
    Before it reads, it also imports all that it could compile: a third of a short run.
    """

    cache_path = None

    def __init__(self, dispatcher: Any, name: str, on_miss: Callable[[], None]) -> None:
        self._name, self._on_miss = name, on_miss
        dispatcher._cache = self

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled function, or None."""
        for last_try in False, True:
            with contextlib.suppress(Exception):
                from numba.core.compiler import CompileResult
                from numba.core.runtime import rtsys

                if content := store.read(self._entry(signature, context)):
                    rtsys.initialize(context)
                    return CompileResult._rebuild(context, *pickle.loads(content))
            if not last_try:
                self._on_miss()  # which may wait for another process to compile
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Code that holds an address of this process cannot be kept."""
        with contextlib.suppress(Exception):
            if not compiled.library.has_dynamic_globals:
                entry = self._entry(signature, compiled.target_context)
                store.write(entry, pickle.dumps(compiled._reduce()))

    def _entry(self, signature: Any, context: Any) -> str:
        versions = sys.version, numba.__version__, np.__version__
        settings = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
        processor = context.codegen().magic_tuple()
        types = [describe_type(kind) for kind in signature]
        return f"{self._name}-{digest(versions, settings, processor, types)[:16]}"
