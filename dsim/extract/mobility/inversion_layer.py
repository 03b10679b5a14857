"""Effective mobility and effective field from the inside of a transistor."""

import numpy as np

from dsim.arrays import Floats
from dsim.extract.mobility.cut import Cut
from dsim.physics.mobility import effective
from dsim.physics.mobility.local import LOCAL, surface_fit


class InversionLayer:
    """The inverted rows of a cut. `flowing` is false if the drain is at the source's voltage."""

    def __init__(self, cut: Cut, electron: bool, flowing: bool = True) -> None:
        self._cut, self._electron = cut, electron
        self._rows = rows = slice(cut.inverted_rows)
        self.sheets = (cut.density * cut.width)[rows]  # cm^-2 in each row
        self.surface_field, self.bulk_field = cut.normal[0], cut.normal[rows.stop]
        # sum(J) / sum(J/mu) is a mean with the weights J/mu; without a current, they are carriers.
        weights = abs(cut.current / cut.mobility * cut.width)[rows]
        self._weights = weights if flowing and weights.any() else self.sheets
        self.mobility = self._mean(cut.mobility)
        self.velocity = self._mean(cut.mobility * abs(cut.parallel))  # cm/s
        self.largest_share = self.sheets.max() / (cut.density * cut.width)[: cut.own_rows].sum()

    def columns(self) -> dict[str, float]:
        """What the simulation gives."""
        fit = effective.published_constants(self._electron)
        return {
            "e_eff": effective.effective_field(self.surface_field, self.bulk_field, fit),
            "mu_eff": self.mobility,
            "e_surf": self.surface_field,
            "e_bulk": self.bulk_field,
            "n_inv": self.sheets.sum(),
        }

    def predictions(self) -> dict[str, float]:
        """What the report's other approaches make of the same layer, with its coefficients."""
        fit = effective.published_constants(self._electron)
        local = effective.published_constants(self._electron, LOCAL)
        edges = self.surface_field, self.bulk_field
        return {
            "mu_universal": effective.effective_field_mobility(*edges, fit),
            "mu_expected": effective.expected_mobility(lambda e: surface_fit(e, local), *edges),
            "mu_bulk_hybrid": self._mean(
                effective.bulk_field_hybrid(normal_field_at_rows(self._cut), self.bulk_field, fit)
            ),
        }

    def _mean(self, values: Floats) -> float:
        return float(np.average(values[self._rows], weights=self._weights))


def normal_field_at_rows(cut: Cut) -> Floats:
    """Interpolated between the middles of the spaces."""
    middles = (cut.depth[1:] + cut.depth[:-1]) / 2
    return np.interp(cut.depth, [0, *middles, cut.depth[-1]], cut.normal)
