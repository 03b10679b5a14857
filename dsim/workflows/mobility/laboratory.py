"""Effective mobility as a laboratory gets it: from charges and the conductance at vds = 0."""

from collections.abc import Iterator

import numpy as np

from dsim.analysis.probe import Probe
from dsim.extract.mobility.cut import ChannelCutter
from dsim.extract.mobility.laboratory import charge_field, conductance_mobility
from dsim.physics.constants import CHARGE
from dsim.physics.mobility.effective import published_constants
from dsim.workflows.mobility.split_cv import DRAIN, SplitCV

LARGEST_OVERLAP = 0.05  # of the capacitance when on; inversion screens an unknown part of it
LARGEST_SERIES = 0.1  # of the resistance from source to drain, that may lie outside the channel


class Laboratory:
    """Measures one transistor, whose `width` is in cm and whose `length` is in um.

    The formulas take the channel as long as the mesh makes it, so that they do not depend on where
    a junction lies between two lines. A `length` other than the channel's own scales that.
    """

    def __init__(
        self, probe: Probe, cutter: ChannelCutter, width: float, length: float, split_cv: bool
    ) -> None:
        self._probe, self._cutter, self._width = probe, cutter, width
        self._parallel = [cutter, *map(ChannelCutter, cutter.channel.others)]
        meshed = np.array([each.meshed_length for each in self._parallel])
        self._lengths = meshed * length / cutter.channel.length
        self._split_cv = split_cv
        self._integrals: list[SplitCV] = []  # one for each bulk voltage in turn
        self._series_share = 0.0

    @property
    def has_series_resistance(self) -> bool:
        """Whether so much of it has been seen that the mobilities are not the channel's."""
        return self._series_share > LARGEST_SERIES

    def columns(self, gate: float, bulk: float) -> dict[str, float]:
        """At these voltages against the source."""
        probe, cutter, lengths = self._probe, self._cutter, self._lengths
        if self._split_cv:
            if not self._integrals or abs(self._integrals[-1].bulk - bulk) > 1e-9:
                self._integrals.append(SplitCV(probe, cutter, gate, bulk))
            measured = self._integrals[-1].charge_at(gate) / (self._width * lengths.sum())
        probe.move_to(gate, bulk)
        fields, conductance = probe.fields(), probe.admittances(0.0)[DRAIN, DRAIN]
        sheets, inner = np.transpose([each.in_series(fields) for each in self._parallel])
        outside = 1 - conductance / (self._width * inner.sum())
        self._series_share = max(self._series_share, outside)

        cut, eta = cutter.cut(fields, cutter.middle), 1 - published_constants(cutter.electron).alpha
        inversion = CHARGE * np.average(sheets, weights=1 / lengths)
        squares = 1 / (self._width / lengths).sum()
        behind = cut.normal[cut.own_rows]
        columns = {
            "e_eff_lab": charge_field(*cut.charges(), eta, cutter.permittivity, behind),
            "mu_eff_lab": conductance_mobility(conductance, inversion, squares),
        }
        if self._split_cv:
            columns["n_inv_cv"] = measured / CHARGE
            columns["mu_eff_cv"] = conductance_mobility(conductance, measured, squares)
        return columns

    def doubts(self) -> Iterator[str]:
        """What speaks against the measurements so far."""
        if self.has_series_resistance:
            corners = " and of the corners" if len(self._cutter.channel.stretches) > 1 else ""
            names = "mu_eff_lab and mu_eff_cv are" if self._split_cv else "mu_eff_lab is"
            yield (
                f"the series resistance of source and drain{corners} is up to "
                f"{self._series_share:.0%} of the total, so {names} low by as much; "
                "use mu_eff, or a longer channel"
            )
        shares = [integral.overlap_share for integral in self._integrals if integral.turns_off]
        if len(shares) < len(self._integrals):
            yield "split C-V has no value where the gate alone cannot turn the channel off"
        if shares and min(shares) > LARGEST_OVERLAP:
            yield (
                f"split C-V needs a longer channel: overlap and fringes are {min(shares):.0%} of "
                "the capacitance, and mu_eff_cv may be off by as much"
            )
