"""A 2D MOSFET device simulator. The public API is what `dsim.api.__all__` lists."""

import importlib.util
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

if TYPE_CHECKING:
    from dsim.api import *  # noqa: F403
else:
    # Importing on first use keeps numpy out of `dsim --help`.

    def __getattr__(name: str) -> Any:
        if name == "__all__" or not (name.startswith("_") or _is_module(name)):
            api = importlib.import_module("dsim.api")
            if name == "__all__" or name in api.__all__:
                return getattr(api, name)
        raise AttributeError(f"module 'dsim' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return ["__version__", *__getattr__("__all__")]

    def _is_module(name: str) -> bool:
        """`from dsim import jit` asks here first, perhaps while the API is being imported."""
        spec = name.isidentifier() and importlib.util.find_spec(f"dsim.{name}")
        return bool(spec and spec.origin)  # a folder that an upgrade left behind has none
