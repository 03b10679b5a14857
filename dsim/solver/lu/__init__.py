"""Sparse LU for many matrices of one pattern."""

from typing import Any

from dsim.arrays import Floats, Ints


class SparseLU:
    """The analysis of a CSR pattern (sorted int32 indices, every diagonal entry present).

    `grid` holds the mesh indices (ix, iy) of each unknown, shape (n, 2), for the ordering.
    """

    def __init__(self, indptr: Ints, indices: Ints, grid: Ints) -> None:
        self.indptr, self.indices = indptr, indices

    def factor(self, values: Floats, pivoting: bool = False) -> Any:
        """Factors of the real or complex matrix, whose `solve(b)` takes shape (n,).

        Rows must be scaled to unit maximum. Without `pivoting` the factors may be inaccurate,
        which the caller has to check. A singular matrix raises numpy's LinAlgError.
        """
        from numpy.linalg import LinAlgError
        from scipy.sparse import csr_array
        from scipy.sparse.linalg import splu

        try:
            return splu(csr_array((values, self.indices, self.indptr)).tocsc())
        except RuntimeError as error:
            raise LinAlgError(str(error)) from None
