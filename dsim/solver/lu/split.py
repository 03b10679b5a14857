"""Approximate factors of a matrix in which some unknowns have little effect on the others.

Such are the carriers that hardly flow. The other unknowns are solved for as if these stood still,
and these then follow. Two separate LUs take about 0.4 of the work of one, and 0.7 of its memory.
"""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from dsim.arrays import Floats, Ints, Mask
from dsim.solver.lu import Solvable, SparseLU


class SplitLU:
    """The analysis of a CSR pattern, as `SparseLU`, with the unknowns that `follow` set apart."""

    def __init__(self, indptr: Ints, indices: Ints, grid: Ints, follow: Mask) -> None:
        self._sets = leaders, followers = np.flatnonzero(~follow), np.flatnonzero(follow)
        places = csr_array((np.arange(len(indices), dtype=np.int32), indices, indptr))
        following = places[followers]
        #: each part holds the places of its entries among the values of the whole
        self._parts = places[leaders][:, leaders], following[:, followers]
        self._coupling = following[:, leaders]
        self._lus = [
            SparseLU(part.indptr, part.indices, grid[unknowns])
            for part, unknowns in zip(self._parts, self._sets, strict=True)
        ]

    def factor(self, values: Floats, single: bool = False) -> "SplitFactors":
        """Raises numpy's LinAlgError for a zero pivot."""
        factors = [
            lu.factor(values[part.data], single=single)
            for lu, part in zip(self._lus, self._parts, strict=True)
        ]
        coupling = self._coupling.copy()
        coupling.data = values[coupling.data]
        return SplitFactors(self._sets, factors, coupling)


class SplitFactors:
    """The factors of both sets of unknowns, and the matrix by which the second follows."""

    def __init__(self, sets: tuple[Ints, Ints], factors: list[Solvable], coupling: Any) -> None:
        self._sets, self._factors, self._coupling = sets, factors, coupling

    def solve(self, b: Floats) -> Floats:
        (leaders, followers), (first, second) = self._sets, self._factors
        x = np.empty_like(b)
        x[leaders] = leading = first.solve(b[leaders])
        x[followers] = second.solve(b[followers] - self._coupling @ leading)
        return x
