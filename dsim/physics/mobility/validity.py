"""Warnings and refusals for a law that is used outside its range."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dsim.errors import InputError, warn


def warn_outside(
    model: str, quantity: str, values: Any, limits: tuple[float, float], unit: str, reason: str
) -> None:
    """Name the value that is farthest outside the limits, if any is."""
    low, high = limits
    values = np.ravel(values)
    excess = np.maximum(low * (1 - 1e-6) - values, values - high * (1 + 1e-6))
    if excess.max() > 0:
        message = f"{model} is used at a {quantity} of {values[excess.argmax()]:.4g} {unit}"
        warn(f"{message}, but {reason}", None)


def warn_unless_room_temperature(model: str, temperature: Any) -> None:
    """For a fit that was made at 300 K."""
    warn_outside(model, "temperature", temperature, (290, 310), "K", "it is a fit at 300 K")


def warn_if_holes_conduct(model: str, c: Mapping[str, Any]) -> None:
    """For a law of electrons. Holes are the channel's carriers if the source is p-type."""
    if np.any(c["source_doping"] < 0):
        warn(
            f"{model} describes electrons only, but this transistor's source is p-type: "
            "its holes keep their bulk mobility (lombardi and hybrid describe holes)",
            None,
        )


def require_positive(model: str, values: Mapping[str, Any], or_zero: bool = False) -> None:
    """Refuse quantities, given by name, that would turn a mobility negative."""
    for name, value in values.items():
        if not np.all(value >= 0 if or_zero else value > 0):
            wanted = "zero or more" if or_zero else "positive"
            raise InputError(f"{model}: {name} must be {wanted}, not {np.min(value):g}")
