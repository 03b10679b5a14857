"""Numbers and texts in the forms that page.js reads."""

import base64
import html
import json
import zlib
from typing import Any

import numpy as np

from dsim.arrays import Floats
from dsim.output.files import plain
from dsim.output.quantities import Quantity
from dsim.output.text import printable

MISSING = 65535


def literal(text: str) -> str:
    """Plotly reads tags and entities in its labels."""
    return html.escape(printable(text), quote=False)


def rounded(values: Any, digits: int = 6) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in np.asarray(values, float).tolist()]


def deflated(content: Any) -> str:
    """Bytes as they are, or anything else as JSON."""
    if not isinstance(content, bytes):
        content = json.dumps(plain(content), separators=(",", ":")).encode()
    return base64.b64encode(zlib.compress(content)).decode()


def packed_map(quantity: Quantity) -> dict[str, Any]:
    """Two bytes for each node, which keeps three digits or more of a logarithmic quantity.

    Each code is stored as the step from the one before, and all low bytes before all high ones,
    since those compress well.
    """
    levels = _levels(quantity).T.ravel()
    known = np.isfinite(levels)
    low, high = (levels[known].min(), levels[known].max()) if known.any() else (0.0, 0.0)
    step = (high - low) / (MISSING - 1) or 1.0
    codes = np.where(known, np.round((levels - low) / step), MISSING).astype(int)
    steps = (np.diff(codes, prepend=0) % 65536).astype("<u2")
    return {
        "low": low,
        "step": step,
        "codes": deflated(steps.view("u1").reshape(-1, 2).T.tobytes()),
    }


def _levels(quantity: Quantity) -> Floats:
    values = quantity.values
    if quantity.scale == "signed":
        return np.arcsinh(values)
    return np.log(np.maximum(values, 1e-30)) if quantity.scale == "log" else values
