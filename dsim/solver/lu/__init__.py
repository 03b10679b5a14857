"""Sparse LU for many matrices of one pattern: nested dissection, then dense fronts.

Why not a library: SciPy's SuperLU repeats its symbolic work for every matrix and works on narrow
supernodes. On a transistor of 21,000 unknowns, given this very ordering and diagonal pivots, it
takes about 3 times as long to factor and 2 to 3 times as long to solve; with its defaults, 10 and
5 times (least CPU time of repeats, one thread). UMFPACK and KLU do no better than SuperLU with a
dissection, and Pardiso needs MKL. SuperLU remains for complex matrices and for pivoting.
"""

from typing import Protocol

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.solver.lu.ordering import dissect
from dsim.solver.lu.symbolic import plan_fronts


class Solvable(Protocol):
    """The factors of one matrix. They stay valid when others are computed."""

    def solve(self, b: Floats) -> Floats: ...

    def transposed(self) -> "Solvable": ...


class SparseLU:
    """The analysis of a CSR pattern (sorted int32 indices, every diagonal entry present).

    `grid` holds the mesh indices (ix, iy) of each unknown, shape (n, 2), for the ordering.
    """

    def __init__(self, indptr: Ints, indices: Ints, grid: Ints) -> None:
        from dsim.solver.lu.multifrontal import Multifrontal  # loads numba

        self._indptr, self._indices = indptr, indices
        tree = dissect(indptr, indices, grid)
        self._shape = Multifrontal(tree.order, plan_fronts(indptr, indices, tree))

    def factor(self, values: Floats, pivoting: bool = False, single: bool = False) -> Solvable:
        """Factors of the real or complex matrix, whose `solve(b)` takes shape (n,).

        Rows must be scaled to unit maximum. Without `pivoting` the factors may be inaccurate,
        which the caller has to check. A singular matrix raises numpy's LinAlgError, and so may
        a zero on the diagonal without `pivoting`.

        `single` keeps real factors in single precision. That halves the memory traffic that bounds
        a solve, and leaves errors of several per cent in a transistor's weakest modes.
        """
        if values.shape != self._indices.shape:
            raise ValueError(f"expected {len(self._indices)} values, one for each entry")
        if pivoting or np.iscomplexobj(values):
            from dsim.solver.lu.fallback import LibraryFactors

            order = None if pivoting else self._shape.order
            return LibraryFactors(values, self._indices, self._indptr, order)
        from dsim.solver.lu.multifrontal import DiagonalFactors

        kept_as = np.float32 if single else np.float64
        return DiagonalFactors(self._shape, np.ascontiguousarray(values, float), kept_as)
