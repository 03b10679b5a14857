"""What the maps of a device show, whichever library draws them."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np

from dsim.arrays import Floats
from dsim.results import Fields
from dsim.results.fields import GENERATION

_CARRIERS = "electron", "hole"


class Quantity(NamedTuple):
    """A `log` or a `signed` logarithmic scale shows so many `decades` below the peak."""

    name: str
    unit: str
    values: Floats  # at the nodes
    colours: str  # one of matplotlib's colour maps
    scale: Literal["linear", "log", "signed"] = "linear"
    decades: int = 0
    in_insulators: bool = False

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})"


def quantities(fields: Fields, flow: tuple[str, str] | None = None) -> list[Quantity]:
    """The mobility is that of the carrier and along the axis in `flow`, by default the main one."""
    currents = (
        fields[f"electron_current_{axis}"] + fields[f"hole_current_{axis}"] for axis in "xy"
    )
    carrier, axis = flow or main_flow([fields])
    mobility = fields[f"{carrier}_mobility_{axis}"]
    found = [
        Quantity("potential", "V", fields["potential"], "viridis", in_insulators=True),
        *(
            Quantity(f"{c} density", "cm⁻³", fields[f"{c}_density"], "magma", "log", 12)
            for c in _CARRIERS
        ),
        Quantity("current density", "A/cm²", np.hypot(*currents), "inferno", "log", 6),
        Quantity("field in the semiconductor", "V/cm", _field_strength(fields), "plasma"),
        Quantity(f"{carrier} mobility along {axis}", "cm²/Vs", mobility, "cividis"),
    ]
    for name in fields:
        words = name.replace("_", " ")
        if name.endswith(GENERATION):
            found.append(Quantity(words, "cm⁻³ s⁻¹", fields[name], "RdBu_r", "signed", 8))
        elif name.endswith("_quantum_potential"):
            found.append(Quantity(words, "V", fields[name], "viridis"))
    return found


def limits(quantity: Quantity, values: Floats) -> tuple[float, float]:
    """The ends of its colour scale for these values. A signed one runs from floor to peak."""
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    if quantity.scale == "linear":
        margin = 0.0 if high - low > 1e-6 * abs(high) else 0.05 * abs(high) or 1.0
        return low - margin, high + margin  # a constant must not show its rounding
    if quantity.scale == "signed":
        peak = 10 ** np.ceil(np.log10(max(-low, high, 1e10)))  # less than that is rounding
        return peak * 10.0**-quantity.decades, peak
    high = max(high, 1e-12)
    return min(max(high * 10.0**-quantity.decades, low), high / 100), high


def main_flow(states: Iterable[Fields]) -> tuple[str, str]:
    """The carrier and the axis with the densest current: those of the channel, if it is on."""
    flows = [(carrier, axis) for carrier in _CARRIERS for axis in "xy"]
    peaks = [
        [np.nan_to_num(abs(fields.raw[f"{c}_current_{axis}"])).max() for c, axis in flows]
        for fields in states
    ]
    return flows[np.max(peaks, 0).argmax()]


def _field_strength(fields: Fields) -> Floats:
    """Without the edges in insulators, whose field is some times as strong."""
    own = {
        f"field_{axis}": np.where(
            np.isfinite(fields.raw[f"electron_mobility_{axis}"]),
            fields.raw[f"field_{axis}"],
            np.nan,
        )
        for axis in "xy"
    }
    return np.hypot(*Fields(fields.x, fields.y, own).values())
