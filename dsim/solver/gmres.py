"""GMRES for a few iterations on a preconditioned operator, which is close to the identity.

SciPy's stops on the plain residual, which says little about a badly conditioned system. The
preconditioned residual used here is close to the error of the solution itself. So adding it to the
solution is one more iteration, and costs nothing.
"""

from collections.abc import Callable

import numpy as np

from dsim.arrays import Floats


def gmres(
    operator: Callable[[Floats], Floats], b: Floats, reduction: float, limit: int
) -> tuple[Floats | None, int]:
    """x with |operator(x) - b| about reduction |b|, or None if that is out of reach; the cost."""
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
        hessenberg[:k, k - 1], hessenberg[k, k - 1], basis[k] = column, length, new / length
        null[k] = -(null[:k] @ column) / length
        left = 1 / np.linalg.norm(null[: k + 1])
        small, unit = hessenberg[: k + 1, :k], np.eye(k + 1, k)
        shrinking = np.linalg.norm(small - unit, axis=0).max()  # of an error, by a free iteration
        if left * min(shrinking, 1) < reduction:
            weights = np.linalg.lstsq(small, size * unit[:, 0], rcond=None)[0]
            residual = size * unit[:, 0] - small @ weights
            return (unit @ weights + residual * (shrinking < 1)) @ basis[: k + 1], k
        if not np.isfinite(left) or (k >= 3 and left > reduction ** ((k - 2) / limit)):
            break
    return None, k
