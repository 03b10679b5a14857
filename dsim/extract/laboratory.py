"""Effective mobility as a laboratory gets it, at zero drain voltage: (5.5) and (5.7)."""

import math
from typing import NamedTuple

from dsim.analysis.probe import Probe
from dsim.errors import InputError
from dsim.extract.channel_cut import ChannelCutter
from dsim.extract.gated_body import DRAIN, GATE, SOURCE
from dsim.physics.constants import CHARGE
from dsim.physics.mobility.effective import published_constants

FREQUENCY = 100.0  # Hz; a channel of 50 um fills in microseconds, and one of 500 um still follows
EMPTY = 1e6  # cm^-2: a channel that is off
FINEST_STEP = 0.02  # V, less than the thermal voltage over which a channel turns on
STEP_ERROR = 0.005  # of the charge so far, that the change of capacitance within a step may hide


class Laboratory:
    """Measures one transistor, whose `width` is in cm."""

    def __init__(self, probe: Probe, cutter: ChannelCutter, width: float, split_cv: bool) -> None:
        self._probe, self._cutter, self._width = probe, cutter, width
        self._split_cv = split_cv
        self._integral: SplitCV | None = None

    def columns(self, gate: float, bulk: float) -> dict[str, float]:
        """At these voltages against the source."""
        probe, cutter, length = self._probe, self._cutter, self._cutter.body.length
        if self._split_cv:
            if not self._integral or abs(self._integral.bulk - bulk) > 1e-9:
                self._integral = SplitCV(probe, cutter, gate, bulk)
            measured = self._integral.charge_at(gate) / (CHARGE * self._width * length)
        probe.move_to(gate, bulk)
        cut = cutter.cut(probe.fields(), cutter.middle)
        carriers, own = cut.density * cut.width, slice(cut.own_rows)
        share = 1 - published_constants(cutter.electron).alpha
        charge = CHARGE * (cut.depletion * cut.width + share * carriers)[own].sum()
        per_square = probe.admittances(0.0)[DRAIN, DRAIN] * length / self._width
        columns = {
            "e_eff_lab": charge / cutter.permittivity,
            "mu_eff_lab": per_square / (CHARGE * carriers.sum()),
        }
        if self._split_cv:
            columns |= {"n_inv_cv": measured, "mu_eff_cv": per_square / (CHARGE * measured)}
        return columns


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
        self._last = self._read(self._off_below(gate))
        self._overlap, self._charge = self._last.capacitance, 0.0

    def charge_at(self, gate: float) -> float:
        """In C, positive for either carrier."""
        self._integrate_to(self._read(gate))
        return self._cutter.body.polarity * self._charge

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
            self._last = end

    def _read(self, gate: float) -> Reading:
        self._probe.move_to(gate, self.bulk)
        admittance = self._probe.admittances(FREQUENCY)[GATE, [DRAIN, SOURCE]].sum()
        return Reading(gate, -admittance.imag / (2 * math.pi * FREQUENCY))

    def _off_below(self, gate: float) -> float:
        """A voltage just far enough back, since the overlap itself changes with the gate."""
        cutter = self._cutter

        def is_off(voltage: float) -> bool:
            self._probe.move_to(voltage, self.bulk)
            cut = cutter.cut(self._probe.fields(), cutter.middle)
            return bool(cut.density @ cut.width < EMPTY)

        on = gate
        for doubling in range(10):
            off = gate - cutter.body.polarity * 0.25 * 2**doubling
            if is_off(off):
                break
            on = off
        else:
            raise InputError("split C-V has nowhere to start: the gate cannot turn the channel off")
        while abs(on - off) > 0.1:
            middle = (on + off) / 2
            on, off = (on, middle) if is_off(middle) else (middle, off)
        return off
