"""The few points that stand for a file while the fit works, and the errors at them.

Each error is weighed by what counts as good for its kind, and each kind of each file has the same
say, however many points were measured. So the on-state and the subthreshold both count.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.cluster.vq import vq
from scipy.interpolate import CubicSpline

from dsim.arrays import Floats, Ints
from dsim.measured import BIASES, CAPACITANCES, Measurement
from dsim.workflows.fit.series import GATE_PAD, Series

#: Errors that weigh the same: in ln(current) when on, below that, and at the bulk; and as a share
#: of the largest capacitance.
GOOD = {"on": 0.015, "below": 0.07 * np.log(10), "ib": 0.3 * np.log(10), "capacitance": 0.025}
_CROWDING = 1.8  # of the samples towards the foot of the on-state, where its errors are largest
_NO_CURRENT = 1e-30  # A
_AROUND = 0.01  # V
_ORDER = 2.0  # from the lowest level to the highest counts as so many ranges of a stepped voltage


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
        rows, share = _spread(series.data, rising[mask[rising]], *plan)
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
        chosen, _ = _spread(data, rows, wanted)
        pieces += [(data.bias[k] + around, series.measured[[k]]) for k in chosen]
    biases, means = zip(*pieces, strict=True)
    is_start = np.concatenate([np.arange(len(bias), 0, -1) > 1 for bias in biases])
    return Intervals(series, np.vstack(biases), np.flatnonzero(is_start), np.concatenate(means))


def _spread(
    data: Measurement, rows: Ints, count: int, crowding: float = 1.0
) -> tuple[Ints, Floats]:
    """So many of the rows, and the share of them all that each is nearest to.

    They lie far apart in their order and in the stepped voltages, so that no corner of a family
    goes unseen. `crowding` draws them towards the first rows.
    """
    if len(rows) <= count:
        return rows, np.full(len(rows), 1 / len(rows))
    stepped = np.delete(data.bias[rows], BIASES.index(data.swept(data.curves()[0])), axis=1)
    order = _ORDER * np.linspace(0, 1, len(rows)) ** (1 / crowding)
    places = np.column_stack([order, stepped / (np.ptp(stepped, axis=0) + _AROUND)])
    chosen, distance = [], np.full(len(rows), np.inf)
    for _ in range(count):
        chosen.append(distance.argmax())
        distance = np.minimum(distance, np.linalg.norm(places - places[chosen[-1]], axis=1))
    nearest = vq(places, places[chosen])[0]
    middles = np.array([places[nearest == k].mean(0) for k in range(count)])
    central = np.unique(vq(middles, places)[0])
    return rows[central], np.bincount(vq(places, places[central])[0]) / len(rows)
