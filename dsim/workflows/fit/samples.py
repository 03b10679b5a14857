"""The few points that stand for a file while the fit works, and the errors at them.

Each error is weighed by what counts as good for its kind, and each kind of each file has the same
say, however many points were measured. So the on-state and the subthreshold both count.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

import numpy as np
from scipy.interpolate import CubicSpline

from dsim.arrays import Floats, Ints
from dsim.measured import CAPACITANCES
from dsim.workflows.fit.series import GATE_PAD, Series

#: Errors that weigh the same: in ln(current) when on, below that, and at the bulk; and as a share
#: of the largest capacitance.
GOOD = {"on": 0.015, "below": 0.08 * np.log(10), "ib": 0.3 * np.log(10), "capacitance": 0.025}
_CROWDING = 1.8  # of the samples towards the foot of the on-state, where its errors are largest
_NO_CURRENT = 1e-30  # A
_AROUND = 0.01  # V
_ALIKE = 0.1  # of their range: voltages that are nearer than this count as the same
_MEMORY, _CENTRING = 0.9, 0.3  # how long a sample keeps others away, and the pull to a middle


class Sample(Protocol):
    """Readings are those at its `bias`, by point and pad; slopes have a further axis."""

    @property
    def series(self) -> Series: ...

    @property
    def bias(self) -> Floats: ...

    @property
    def good(self) -> Floats:
        """For each error, its size in GOOD."""

    @property
    def share(self) -> Floats:
        """For each error, its part of a mean over its kind."""

    def errors(self, readings: Floats) -> Floats: ...

    def slopes(self, readings: Floats, slopes: Floats) -> Floats: ...


def sample_of(series: Series, count: int) -> Sample:
    """Of about so many points."""
    if series.quantity in CAPACITANCES:
        return _intervals(series, max(count // 4, 11))
    rising = np.argsort(series.level, kind="stable")  # errors go with that more than with the curve
    parts = []
    for kind, mask in series.kinds():
        plan = (round(0.6 * count), _CROWDING) if kind == "on" else (round(0.4 * count), 1.0)
        rows, share = _spread(rising[mask[rising]], series.data.bias, *plan)
        parts.append((rows, np.full(len(rows), GOOD[kind]), share))
    rows, good, share = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(rows)
    return Currents(series, rows[order], good[order], share[order])


@dataclass(frozen=True, eq=False)
class Currents:
    """The error is the logarithm of the simulated over the measured current."""

    series: Series
    rows: Ints
    good: Floats
    share: Floats

    @property
    def bias(self) -> Floats:
        return self.series.data.bias[self.rows]

    def errors(self, readings: Floats) -> Floats:
        current = np.maximum(abs(self.series.reading(readings)), _NO_CURRENT)
        return np.log(current / abs(self.series.measured[self.rows]))

    def slopes(self, readings: Floats, slopes: Floats) -> Floats:
        current = self.series.reading(readings)
        current[abs(current) < _NO_CURRENT] = np.inf
        return self.series.reading(slopes) / current[:, None]


@dataclass(frozen=True, eq=False)
class Intervals:
    """The mean capacitance between two gate voltages is a difference of charges.

    That needs no second derivative, and lets no sharp step slip between the samples.
    """

    series: Series
    bias: Floats
    starts: Ints  # each interval leads from this point to the next
    means: Floats  # as measured

    @property
    def good(self) -> Floats:
        return np.full(len(self.starts), GOOD["capacitance"])

    @property
    def share(self) -> Floats:
        return np.full(len(self.starts), 1 / len(self.starts))

    def errors(self, readings: Floats) -> Floats:
        return self.slopes(readings, readings[..., None])[:, 0] - self.means / self.series.peak

    def slopes(self, readings: Floats, slopes: Floats) -> Floats:
        charges = np.diff(self.series.reading(slopes), axis=0)[self.starts]
        return charges / np.diff(self.bias[:, GATE_PAD])[self.starts, None] / self.series.peak


def _intervals(series: Series, count: int) -> Intervals:
    """A curve that does not sweep the gate gets a short interval around each of its samples."""
    data, pieces = series.data, []
    curves = [rows[series.used[rows]] for rows in data.curves() if series.used[rows].any()]
    for rows in curves:
        gate, first = np.unique(data.bias[rows, GATE_PAD], return_index=True)
        wanted = max(count // len(curves), 4)
        if data.swept(rows) == "vg" and len(gate) > 3:
            ends = np.unique(np.linspace(0, len(gate) - 1, wanted + 1).round().astype(int))
            charge = CubicSpline(gate, series.measured[rows[first]]).antiderivative()(gate[ends])
            pieces.append((data.bias[rows[first[ends]]], np.diff(charge) / np.diff(gate[ends])))
            continue
        around = np.outer([-_AROUND, _AROUND], np.arange(data.bias.shape[1]) == GATE_PAD)
        chosen, _ = _spread(rows, data.bias, wanted)
        pieces += [(data.bias[k] + around, series.measured[[k]]) for k in chosen]
    biases, means = zip(*pieces, strict=True)
    is_start = np.concatenate([np.arange(len(bias), 0, -1) > 1 for bias in biases])
    return Intervals(series, np.vstack(biases), np.flatnonzero(is_start), np.concatenate(means))


def _spread(rows: Ints, bias: Floats, count: int, crowding: float = 1.0) -> tuple[Ints, Floats]:
    """One row from each of so many parts, and each part's share. `crowding` shrinks the first.

    Each is near its part's middle, at voltages that the parts just before it have had least.
    """
    edges = np.unique((len(rows) * np.linspace(0, 1, count + 1) ** crowding).round().astype(int))
    if len(rows) <= count:
        edges = np.arange(len(rows) + 1)
    scaled = bias[rows] / (_ALIKE * np.ptp(bias[rows], axis=0) + _AROUND)
    used, chosen = np.zeros(len(rows)), []
    for start, stop in pairwise(edges):
        off_middle = abs(np.linspace(-1, 1, stop - start))
        chosen.append(start + np.argmin(used[start:stop] + _CENTRING * off_middle))
        alike = np.exp(-((scaled - scaled[chosen[-1]]) ** 2))
        used = _MEMORY * used + alike.sum(1) ** 2 / bias.shape[1]
    return rows[chosen], np.diff(edges) / len(rows)
