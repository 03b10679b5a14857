"""A channel's charge from the capacitance between the gate and the source and drain."""

import math
from typing import NamedTuple

from dsim.analysis.probe import Probe
from dsim.device import TERMINALS
from dsim.extract.mobility.cut import ChannelCutter, Cut

DRAIN, GATE, SOURCE = map(TERMINALS.index, ("drain", "gate", "source"))
FREQUENCY = 100.0  # Hz; a channel of 50 um fills in microseconds, and one of 500 um still follows
EMPTY = 1e6  # cm^-2: a channel that is off
REPELLING = 1e6  # V/cm: a surface field that has emptied any channel which it can reach
FINEST_STEP = 0.02  # V, less than the thermal voltage over which a channel turns on
STEP_ERROR = 0.005  # of the charge so far, that the change of capacitance within a step may hide


class Reading(NamedTuple):
    """A gate voltage, and the capacitance (F) from the gate to source and drain together."""

    gate: float
    capacitance: float


class SplitCV:
    """The channel's charge: that capacitance, less its value when off, integrated from there.

    The gate is stepped more finely than the deck's sweep where the capacitance rises.
    """

    def __init__(self, probe: Probe, cutter: ChannelCutter, gate: float, bulk: float) -> None:
        self._probe, self._cutter, self.bulk = probe, cutter, bulk
        off = self._off_below(gate)
        self.turns_off = off is not None
        self._last = self._read(gate if off is None else off)
        self._overlap, self._charge = self._last.capacitance, 0.0
        self._largest = self._overlap

    @property
    def overlap_share(self) -> float:
        """Of the largest capacitance so far."""
        return self._overlap / self._largest

    def charge_at(self, gate: float) -> float:
        """In C, positive for either carrier; NaN if the gate cannot turn the channel off."""
        if not self.turns_off:
            return math.nan
        self._integrate_to(self._read(gate))
        return self._cutter.channel.polarity * self._charge

    def _integrate_to(self, end: Reading) -> None:
        """The trapezoidal rule, on halves of the step until it is exact enough."""
        start = self._last
        step = end.gate - start.gate
        doubt = abs((end.capacitance - start.capacitance) * step)
        allowed = STEP_ERROR * max(abs(self._charge), FINEST_STEP * abs(self._overlap))
        if abs(step) > 2 * FINEST_STEP and doubt > allowed:
            self._integrate_to(self._read(start.gate + step / 2))
            self._integrate_to(end)
        else:
            self._charge += ((start.capacitance + end.capacitance) / 2 - self._overlap) * step
            self._last, self._largest = end, max(self._largest, end.capacitance)

    def _read(self, gate: float) -> Reading:
        self._probe.move_to(gate, self.bulk)
        admittance = self._probe.admittances(FREQUENCY)[GATE, [DRAIN, SOURCE]].sum()
        return Reading(gate, -admittance.imag / (2 * math.pi * FREQUENCY))

    def _off_below(self, gate: float) -> float | None:
        """A voltage just far enough back, since the overlap itself changes with the gate."""
        on, step = gate, 0.25 * self._cutter.channel.polarity
        while (cut := self._cut_at(off := on - step)).sheet_density > EMPTY:
            if cut.normal[0] < -REPELLING:  # another gate holds the carriers, or the doping does
                return None
            on, step = off, 1.5 * step
        while abs(on - off) > 0.1:
            cut = self._cut_at(middle := (on + off) / 2)
            on, off = (middle, off) if cut.sheet_density > EMPTY else (on, middle)
        return off

    def _cut_at(self, gate: float) -> Cut:
        self._probe.move_to(gate, self.bulk)
        return self._cutter.cut(self._probe.fields(), self._cutter.middle)
