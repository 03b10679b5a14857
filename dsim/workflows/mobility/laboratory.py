"""Effective mobility as a laboratory gets it, at zero drain voltage: (5.5) and (5.7)."""

from collections.abc import Iterator

from dsim.analysis.probe import Probe
from dsim.extract.channel_cut import ChannelCutter
from dsim.extract.gated_body import DRAIN
from dsim.physics.constants import CHARGE
from dsim.physics.mobility.effective import published_constants
from dsim.workflows.mobility.split_cv import SplitCV

LARGEST_OVERLAP = 0.05  # of the capacitance when on; inversion screens an unknown part of it


class Laboratory:
    """Measures one transistor, whose `width` is in cm."""

    def __init__(self, probe: Probe, cutter: ChannelCutter, width: float, split_cv: bool) -> None:
        self._probe, self._cutter, self._width = probe, cutter, width
        self._split_cv = split_cv
        self._integrals: list[SplitCV] = []  # one for each bulk voltage in turn

    def columns(self, gate: float, bulk: float) -> dict[str, float]:
        """At these voltages against the source."""
        probe, cutter, length = self._probe, self._cutter, self._cutter.body.length
        if self._split_cv:
            if not self._integrals or abs(self._integrals[-1].bulk - bulk) > 1e-9:
                self._integrals.append(SplitCV(probe, cutter, gate, bulk))
            measured = self._integrals[-1].charge_at(gate) / (CHARGE * self._width * length)
        probe.move_to(gate, bulk)
        fields = probe.fields()
        cut = cutter.cut(fields, cutter.middle)
        carriers, own = cut.density * cut.width, slice(cut.own_rows)
        share = 1 - published_constants(cutter.electron).alpha
        charge = CHARGE * (cut.depletion * cut.width + share * carriers)[own].sum()
        per_square = probe.admittances(0.0)[DRAIN, DRAIN] * length / self._width
        columns = {
            "e_eff_lab": charge / cutter.permittivity,
            "mu_eff_lab": per_square / (CHARGE * cutter.sheet_density(fields)),
        }
        if self._split_cv:
            columns |= {"n_inv_cv": measured, "mu_eff_cv": per_square / (CHARGE * measured)}
        return columns

    def doubts(self) -> Iterator[str]:
        """What speaks against the split C-V so far."""
        shares = [integral.overlap_share for integral in self._integrals if integral.turns_off]
        if len(shares) < len(self._integrals):
            yield "split C-V has no value where the gate alone cannot turn the channel off"
        if shares and min(shares) > LARGEST_OVERLAP:
            yield (
                f"split C-V needs a longer channel: overlap and fringes are {min(shares):.0%} of "
                "the capacitance, and mu_eff_cv may be off by as much"
            )
