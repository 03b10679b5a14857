"""One measured quantity of one file, which of its points count, and how far a simulation is off."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dsim.arrays import Floats, Mask
from dsim.measured import CAPACITANCES, Measurement
from dsim.workflows.fit.fixture import PADS, Fixture

GATE_PAD = PADS.index("g")
ON = 0.1  # of a curve's largest current: above this, a point belongs to the on-state
#: Lower currents are often leaks that the model does not have, such as tunnelling through the gate.
#: Unless the user gives a floor, they count only within so many decades of the file's largest.
LEAKS, DECADES = 3e-9, 3
_BULK_SHARE = 0.01  # of the largest bulk current; less is taken for a leak
#: How much of each pad's current, or charge, a quantity holds.
_AT_PADS = {
    "id": {"d": 1},
    "ib": {"b": 1},
    "cgg": {"g": 1},
    "cgc": {"d": -1, "s": -1},
    "cgb": {"b": -1},
}


@dataclass(frozen=True, eq=False)
class Series:
    """`width` is in m. `offset` is a voltage at the gate, or the name of the parameter that is."""

    data: Measurement
    quantity: str
    fixture: Fixture
    width: float
    offset: str | float

    @property
    def measured(self) -> Floats:
        return self.data.values[self.quantity]

    @cached_property
    def peak(self) -> float:
        return float(abs(self.measured[self.data.left_out[self.quantity] == ""]).max(initial=0))

    @cached_property
    def left_out(self) -> np.ndarray:
        """For each point the reason why it does not count, or an empty text."""
        reasons, least = self.data.left_out[self.quantity], 0.0
        if self.quantity == "ib":
            least = _BULK_SHARE * self.peak
        elif self.quantity == "id" and self.data.floor is None:
            least = min(LEAKS, self.peak / 10**DECADES)
        return np.where((reasons == "") & (abs(self.measured) < least), "too small", reasons)

    @property
    def used(self) -> Mask:
        return self.left_out == ""

    @property
    def level(self) -> Floats:
        """Each used point's share of its curve's largest value.

        A curve at a fixed gate may lie below threshold throughout, so there it is of the file's.
        """
        size = np.where(self.used, abs(self.measured), 0)
        for rows in self.data.curves():
            size[rows] /= (size[rows].max() if self.data.swept(rows) == "vg" else self.peak) or 1
        return size

    def kinds(self) -> Iterator[tuple[str, Mask]]:
        """The used points, parted by how they are judged."""
        on = self.level > ON
        kinds = {"on": on, "below": self.used & ~on}
        if self.quantity != "id":
            kinds = {"capacitance" if self.quantity in CAPACITANCES else self.quantity: self.used}
        return ((kind, mask) for kind, mask in kinds.items() if mask.any())

    def reading(self, at_pads: Floats) -> Floats:
        """The quantity, from values per width whose second axis is over the pads."""
        shares = _AT_PADS[self.quantity].items()
        return self.width * np.sum([at_pads[:, PADS.index(p)] * share for p, share in shares], 0)

    def scores(self, simulated: Floats) -> dict[str, float]:
        """RMS errors: relative when on, as a share of the peak for C-V, else in decades."""
        with np.errstate(all="ignore"):
            ratio = simulated / self.measured
            errors = {"on": ratio - 1, "capacitance": (simulated - self.measured) / self.peak}
            decades = np.log10(abs(ratio))
        return {
            kind: float(np.sqrt(np.mean(errors.get(kind, decades)[mask] ** 2)))
            for kind, mask in self.kinds()
        }
