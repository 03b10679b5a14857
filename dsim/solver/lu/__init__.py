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


class Solvable(Protocol):
    """The factors of one matrix. They stay valid when others are computed."""

    def substitute(self, x: Floats) -> None:
        """Replace a right-hand side by its solution. It must be complex if the matrix is."""

    def transposed(self) -> "Solvable": ...


class SparseLU:
    """The analysis of a CSR pattern (sorted int32 indices, every diagonal entry present).

    `grid` holds the mesh indices (ix, iy) of each unknown, shape (n, 2), for the ordering.
    """

    def __init__(self, indptr: Ints, indices: Ints, grid: Ints) -> None:
        from dsim.solver.lu.multifrontal import Multifrontal  # loads numba

        self._indptr, self._indices = indptr, indices
        self._shape = Multifrontal(indptr, indices, grid)

    def factor(self, values: Floats, pivoting: bool = False, single: bool = False) -> Solvable:
        """Factors of the real or complex matrix.

        Rows must be scaled to unit maximum. Without `pivoting` the factors may be inaccurate,
        which the caller has to check. A singular matrix raises numpy's LinAlgError, and so may
        a zero on the diagonal without `pivoting`.

        `single` keeps real factors in single precision. That halves the memory traffic that bounds
        a solve, and leaves errors of several per cent in a transistor's weakest modes.
        """
        if values.shape != self._indices.shape:
            raise ValueError(f"expected {len(self._indices)} values, one for each entry")
        if pivoting or values.dtype.kind == "c":
            from dsim.solver.lu.fallback import LibraryFactors

            order = None if pivoting else self._shape.order
            return LibraryFactors(values, self._indices, self._indptr, order)
        return self._shape.factor(np.ascontiguousarray(values, float), single)
