"""The weighted residuals that SciPy's least squares brings down."""

from collections.abc import Mapping, Sequence

import numpy as np

from dsim.arrays import Floats
from dsim.workflows.fit.parameters import Free
from dsim.workflows.fit.samples import Sample

OUTLIER = 20.0  # times what is good; beyond this, an error's weight fades
#: The residual of a parameter that moves over its whole range. It is far too weak to bend what the
#: data determine, and keeps the rest where the deck has them.
PRIOR = 0.25


class Objective:
    """From the samples' errors to residuals, which end with one for each parameter."""

    def __init__(
        self, samples: Sequence[Sample], free: Sequence[Free], fixed: Mapping[str, float]
    ) -> None:
        self.free, self._fixed = free, fixed
        self.start = np.array([p.position(p.start) for p in free])
        self._good = np.concatenate([sample.good for sample in samples])
        self._weights = np.concatenate([s.series.data.weight * np.sqrt(s.share) for s in samples])

    def values(self, positions: Floats) -> dict[str, float]:
        moved = {p.name: p.value(x) for p, x in zip(self.free, positions, strict=True)}
        return {**self._fixed, **moved}

    def leave_out_unsolved(self, errors: Floats) -> None:
        self._weights[np.isnan(errors)] = 0

    def residuals(self, errors: Floats, positions: Floats) -> Floats:
        softened = OUTLIER * np.arcsinh(errors / self._good / OUTLIER)
        weighted = np.where(self._weights, self._weights * softened, 0)
        return np.append(weighted, PRIOR * (positions - self.start))

    def value_slopes(self, positions: Floats) -> Floats:
        """Of each value by its position."""
        return np.array([p.slope(p.value(x)) for p, x in zip(self.free, positions, strict=True)])

    def jacobian(self, errors: Floats, slopes: Floats) -> Floats:
        """Of the residuals, from the errors' slopes by the positions."""
        by_error = self._weights / np.hypot(self._good, errors / OUTLIER)
        weighted = np.nan_to_num(by_error[:, None] * slopes)
        return np.vstack([weighted, PRIOR * np.eye(len(self.free))])

    def misfit(self, residuals: Floats) -> float:
        """Their root mean square over the kinds of all files; 1 is good."""
        return float(np.linalg.norm(residuals) / np.linalg.norm(self._weights))
