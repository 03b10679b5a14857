"""GMRES for a few iterations on a preconditioned operator, which is close to the identity.

SciPy's stops on the plain residual, which says little about a badly conditioned system. The
preconditioned residual used here is close to the error of the solution itself. So adding it to the
solution is one more iteration, and costs nothing.

It is written as the generalised conjugate residual method, which has the same iterates and needs
no Hessenberg matrix.
"""

import math
from collections.abc import Callable

import numpy as np

from dsim.arrays import Floats


def gmres(
    operator: Callable[[Floats], Floats], b: Floats, reduction: float, limit: int
) -> tuple[Floats | None, int]:
    """x with |operator(x) - b| about reduction |b|, or None if that is out of reach; the cost."""
    size = _length(b)
    if size == 0 or not math.isfinite(size):
        return (b if size == 0 else None), 0
    x, residual, left = np.zeros_like(b), b / size, 1.0
    searched: list[tuple[Floats, Floats]] = []  # directions, and their images at right angles
    shrinking = 0.0  # of an error, by a free iteration
    for k in range(1, limit + 1):
        direction = residual / left
        image = operator(direction)
        shrinking = max(shrinking, _length(image - direction))
        for earlier, its_image in searched:
            overlap = np.vdot(its_image, image) / np.vdot(its_image, its_image)
            direction, image = direction - overlap * earlier, image - overlap * its_image
        searched.append((direction, image))
        weight = np.vdot(image, residual) / (np.vdot(image, image) + 1e-300)
        x += weight * direction
        residual -= weight * image
        left = _length(residual)
        if left * min(shrinking, 1) < reduction:
            return size * (x + residual if shrinking < 1 else x), k
        if not math.isfinite(left) or (k >= 3 and left > reduction ** ((k - 2) / limit)):
            break
    return None, k


def _length(x: Floats) -> float:
    return math.sqrt(np.vdot(x, x).real)
