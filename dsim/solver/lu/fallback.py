"""SuperLU, for complex matrices and for those that need pivoting."""

import copy

import numpy as np
from numpy.linalg import LinAlgError
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu

from dsim.arrays import Floats, Ints


class LibraryFactors:
    """Factors with diagonal pivots in a given order, or with partial pivoting if there is none.

    Exchanges of rows would ruin a dissection; SuperLU's own column order allows for them.
    """

    def __init__(self, values: Floats, indices: Ints, indptr: Ints, order: Ints | None) -> None:
        weights = np.bincount(indices, abs(values), len(indptr) - 1)
        if not (np.isfinite(weights).all() and weights.all()):  # SuperLU would go on, and print
            raise LinAlgError("a column is zero or not finite")
        matrix = csr_array((values, indices, indptr), (len(indptr) - 1,) * 2)
        self._order = slice(None) if order is None else order
        self._real, self._mode = not np.iscomplexobj(values), "N"
        try:
            if order is None:
                self._lu = splu(matrix.tocsc())
            else:
                matrix = matrix[order].tocsc()[:, order]
                self._lu = splu(matrix, "NATURAL", 0.0, options={"SymmetricMode": True})
        except RuntimeError as error:
            raise LinAlgError(str(error)) from None

    def substitute(self, x: Floats) -> None:
        """Replace a right-hand side by its solution."""
        for part in (x.real, x.imag) if self._real and np.iscomplexobj(x) else (x,):
            part[self._order] = self._lu.solve(part[self._order], self._mode)

    def transposed(self) -> "LibraryFactors":
        """The factors of the transposed matrix."""
        other = copy.copy(self)
        other._mode = "T" if self._mode == "N" else "N"
        return other
