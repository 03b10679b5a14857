"""Approximate factors of a matrix in which some unknowns have little effect on the others.

Such are the carriers that hardly flow. The other unknowns are solved for as if these stood still,
and these then follow. Two separate LUs take about 0.4 of the work of one, and 0.7 of its memory.
"""

import copy
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from dsim.arrays import Floats, Ints, Mask
from dsim.solver.lu import Solvable


class SplitLU:
    """The analysis of a CSR pattern, as `SparseLU`, with the unknowns that `follow` set apart."""

    def __init__(self, indptr: Ints, indices: Ints, grid: Ints, follow: Mask) -> None:
        from dsim.solver.lu.multifrontal import Multifrontal  # loads numba

        # the entries of these matrices are their own places among the values
        places = csr_array((np.arange(len(indices), dtype=np.int32), indices, indptr))
        self._shapes = []
        for unknowns in np.flatnonzero(~follow), np.flatnonzero(follow):
            part = places[unknowns][:, unknowns]
            within = len(follow), unknowns, part.data
            self._shapes.append(Multifrontal(part.indptr, part.indices, grid[unknowns], within))
        coupled = np.flatnonzero(np.repeat(follow, np.diff(indptr)) & ~follow[indices])
        starts = np.searchsorted(coupled, indptr).astype(indices.dtype)
        self._coupling = csr_array((coupled, indices[coupled], starts), places.shape)

    def factor(self, values: Floats, single: bool = False) -> "SplitFactors":
        """Raises numpy's LinAlgError for a zero pivot."""
        leading, following = (shape.factor(values, single) for shape in self._shapes)
        coupling = copy.copy(self._coupling)
        coupling.data = values[coupling.data]
        return SplitFactors(leading, following, coupling)


class SplitFactors(NamedTuple):
    """The factors of both sets of unknowns, and the matrix by which the second follows."""

    leading: Solvable
    following: Solvable
    coupling: Any

    def substitute(self, x: Floats) -> None:
        """Replace a right-hand side by its approximate solution."""
        self.leading.substitute(x)
        x -= self.coupling @ x
        self.following.substitute(x)
