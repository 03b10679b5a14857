"""Interface traps, spread evenly over the gap: donors below the intrinsic level, acceptors above.

A trap is filled to f = (n + p1) / (n + n1 + p + p1). With no carriers about, f0 = p1 / (n1 + p1),
and the traps as a whole are neutral. The difference is

    f - f0 = (n (1 - f0) - p f0) / (n + n1 + p + p1)

We count its first part among the electrons and its second among the holes. So a trap takes its
charge from the band that has carriers to give, and never from an empty one.
"""

import math

import numpy as np

from dsim.arrays import Floats


class TrapLevels:
    """The traps of several nodes. Energies are in kT, and densities in units of nie."""

    def __init__(self, valence_edge: Floats, conduction_edge: Floats) -> None:
        """The edges count from the intrinsic level. Levels 1 kT apart stand for the continuum."""
        gap = (conduction_edge - valence_edge)[:, None]
        count = math.ceil(gap.max(initial=1))
        n1 = np.exp(valence_edge[:, None] + gap * (np.arange(count) + 0.5) / count)
        self._emission = n1 + 1 / n1
        self._weights = gap / count * np.array([n1, 1 / n1]) / self._emission

    def trapped(self, densities: Floats) -> tuple[Floats, Floats]:
        """The electrons and the holes that are held, for one trap per kT.

        `densities` and the first result are indexed [carrier, node]. The second result has the
        derivatives by ln n and ln p, indexed [by which carrier, carrier, node].
        """
        inverse = 1 / (densities.sum(0)[:, None] + self._emission)
        shares = self._weights * inverse
        held = densities * shares.sum(-1)
        slopes = -densities[:, None] * (densities * (shares * inverse).sum(-1))
        slopes[[0, 1], [0, 1]] += held
        return held, slopes
