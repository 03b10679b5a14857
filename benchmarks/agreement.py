"""Whether two simulators computed the same thing. No ratio is reported unless they did."""

from typing import NamedTuple

import numpy as np

from benchmarks.simulators import Columns

ON_STATE = 1e-3  # of the largest current; far above the peers' rounding noise
STILL = 1e-4  # V: a node that swings less has no waveform


class Difference(NamedTuple):
    size: float
    tolerance: float

    @property
    def acceptable(self) -> bool:
        return self.size <= self.tolerance


def on_state_currents(ours: Columns, theirs: Columns, tolerance: float) -> Difference:
    """The largest relative difference of the drain currents, where the transistor is on."""
    got, wanted = ours["i(vdd)"], theirs["i(vdd)"]
    if got.shape != wanted.shape or not np.isfinite([got, wanted]).all():
        return Difference(np.inf, tolerance)
    larger = np.maximum(abs(got), abs(wanted))
    on = larger >= ON_STATE * larger.max()
    return Difference(float((abs(got - wanted)[on] / larger[on]).max()), tolerance)


def waveforms(ours: Columns, theirs: Columns) -> float:
    """The largest difference of any node's voltage, as a share of its swing.

    Our rows are joined by straight lines, as in a plot, and read at the other's. Both begin with
    the column of the time or of the swept source.
    """
    at, wanted_at = next(iter(ours.values())), next(iter(theirs.values()))
    if not (len(wanted_at) and np.isclose(at[-1], wanted_at[-1], atol=0)):
        return np.inf
    nodes = [name for name in ours if name.startswith("v(") and name in theirs]
    errors = [
        abs(np.interp(wanted_at, at, ours[name]) - theirs[name]).max() / swing
        for name in nodes
        if (swing := np.ptp(theirs[name])) > STILL
    ]
    return float(np.max(errors)) if errors else np.inf
