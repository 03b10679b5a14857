"""What was measured on one transistor."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from dsim.arrays import Floats, Ints

BIASES = ("vd", "vg", "vs", "vb")
CURRENTS = ("id", "ib", "ig", "is")
#: Of the gate: in all, to the channel (source and drain together), and to the bulk.
CAPACITANCES = ("cgg", "cgc", "cgb")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Measurement:
    """The points of one file. A size or temperature that is not known is None.

    `values` has the quantities that can be compared with a simulation: `id` and `ib` (A, into the
    terminal) and `cgg`, `cgc` and `cgb` (F). For each of them, `left_out` has the reason why a
    point is not to be trusted, or an empty text.
    """

    name: str
    bias: Floats  # V, of shape (points, 4): drain, gate, source and bulk
    curve: Ints  # the number of each point's curve, from 1
    values: Mapping[str, Floats]
    left_out: Mapping[str, np.ndarray]
    width: float | None = None  # m
    length: float | None = None  # m
    temperature: float | None = None  # Celsius
    polarity: int = 0  # 1 for an NMOS, -1 for a PMOS, 0 if the file does not show it
    floor: float | None = None  # A, if the user has given one
    offset: float | Literal["free"] | None = None  # V, added to the gate in simulations
    weight: float = 1.0
    files: Mapping[str, bytes] = field(default_factory=dict)  # what was read

    def __repr__(self) -> str:
        return f"<Measurement {self.name}: {self.describe()}>"

    def curves(self) -> list[Ints]:
        """The rows of each curve."""
        return np.split(np.arange(len(self.curve)), np.flatnonzero(np.diff(self.curve)) + 1)

    def swept(self, rows: Ints) -> str:
        """The one of the BIASES that moves most along these rows."""
        return BIASES[int(np.ptp(self.bias[rows], axis=0).argmax())]

    def describe(self) -> str:
        """One line: the device, the points, and how many of them were left out and why."""
        known = [
            f"{name} = {value * scale:g} {unit}"
            for name, value, scale, unit in (
                ("W", self.width, 1e6, "um"),
                ("L", self.length, 1e6, "um"),
                ("T", self.temperature, 1, "C"),
            )
            if value is not None
        ]
        quantity = next(iter(self.values))
        reasons = Counter(filter(None, self.left_out[quantity].tolist()))
        points = f"{len(self.curve)} points of {quantity} on {self.curve[-1]} curve(s)"
        left_out = ", ".join(f"{count} {reason}" for reason, count in reasons.items())
        return ", ".join([*known, points]) + (f"; left out: {left_out}" if left_out else "")
