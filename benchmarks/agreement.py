"""Whether two simulators computed the same thing. No ratio is reported unless they did."""

from typing import NamedTuple

import numpy as np

from benchmarks.simulators import Columns

ON_STATE = 1e-3  # of the largest current; far above the peers' rounding noise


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


def output_waveforms(ours: Columns, theirs: Columns, tolerance: float) -> Difference:
    """The largest difference of the output voltages, as a share of their swing."""
    if not (len(theirs["time"]) and np.isclose(ours["time"][-1], theirs["time"][-1], atol=0)):
        return Difference(np.inf, tolerance)
    got, wanted = np.interp(theirs["time"], ours["time"], ours["v(out)"]), theirs["v(out)"]
    return Difference(float(abs(got - wanted).max() / np.ptp(wanted)), tolerance)
