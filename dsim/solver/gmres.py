"""GMRES for a few iterations on a preconditioned operator.

SciPy's stops on the plain residual, which says little about a badly conditioned system. The
preconditioned residual used here is close to the error of the solution itself.
"""

from collections.abc import Callable

import numpy as np

from dsim.arrays import Floats


def gmres(
    operator: Callable[[Floats], Floats], b: Floats, reduction: float, limit: int
) -> tuple[Floats | None, int]:
    """x with |operator(x) - b| < reduction |b|, or None if that is out of reach; and the cost."""
    size = np.linalg.norm(b)
    if size == 0 or not np.isfinite(size):
        return (b if size == 0 else None), 0
    basis = np.empty((limit + 1, len(b)), b.dtype)
    hessenberg = np.zeros((limit + 1, limit), b.dtype)
    null = np.ones(limit + 1, b.dtype)  # null @ hessenberg = 0, so the residual is 1 / |null|
    basis[0] = b / size
    for k in range(1, limit + 1):
        new = operator(basis[k - 1])
        column = basis[:k].conj() @ new
        new -= column @ basis[:k]
        length = max(float(np.linalg.norm(new)), 1e-100)
        hessenberg[:k, k - 1], hessenberg[k, k - 1] = column, length
        null[k] = -(null[:k] @ column) / length
        left = 1 / np.linalg.norm(null[: k + 1])
        if left < reduction:
            weights = np.linalg.lstsq(hessenberg[: k + 1, :k], np.eye(k + 1)[0] * size, rcond=None)
            return weights[0] @ basis[:k], k
        if not np.isfinite(left) or (k >= 3 and left > reduction ** ((k - 2) / limit)):
            break
        basis[k] = new / length
    return None, k
