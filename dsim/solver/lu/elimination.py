"""Multifrontal elimination with diagonal pivots.

Each front leaves two panels of pivots x size numbers. Row k of `upper` is a row of U, with the
reciprocal of the pivot on the diagonal; row k of `lower` is a column of L. What lies before the
diagonal means nothing. All loops thus run along the long side of a panel.
"""

import numpy as np

from dsim.arrays import Floats
from dsim.jit import compilable, kernel
from dsim.solver.lu.blas import Room, subtract_product
from dsim.solver.lu.symbolic import Plan

BLOCK = 4  # pivots between matrix products
NEGLIGIBLE = 1e-150  # the product of two smaller numbers would be a denormal, which is slow


@kernel(_nrt=False)  # it allocates nothing, so slices need no reference counts
def eliminate(
    plan: Plan,
    span: tuple[int, int],
    values: Floats,
    factors: Floats,
    scratch: tuple[Floats, Floats, Floats],
    room: Room,
) -> bool:
    """Fill in L and U, the two `factors`, for a span of fronts. False if a pivot is unusable."""
    work, left, top = scratch
    for index in range(span[0], span[1]):
        front = plan.fronts[index]
        size, pivots = front.size, front.pivots
        matrix = work[front.work : front.work + size * size]
        _assemble(plan, index, values, work, matrix)
        if not _factor_panels(matrix, left, top, (pivots, size), room):
            return False
        if pivots and size > pivots:
            shape = size - pivots, size - pivots, pivots, size
            subtract_product(
                matrix[pivots * (size + 1) :], left[pivots:], top[pivots:], shape, room
            )
        lower, upper = factors[0, front.panel :], factors[1, front.panel :]
        for k in range(pivots * size):
            lower[k], upper[k] = left[k], top[k]
    return True


@compilable
def _assemble(plan: Plan, index: int, values: Floats, work: Floats, matrix: Floats) -> None:
    """The front's own entries of the matrix, plus the Schur complements of its children."""
    front = plan.fronts[index]
    for k in range(len(matrix)):
        matrix[k] = 0.0
    source = plan.source[front.entries : front.entries_end]
    target = plan.target[front.entries : front.entries_end]
    for k in range(len(source)):
        matrix[target[k]] = values[source[k]]
    if front.left < 0:
        return
    for side in front.left, front.right:
        child = plan.fronts[side]
        places = plan.in_parent[child.members + child.pivots : child.members + child.size]
        for i in range(len(places)):
            row = matrix[places[i] * front.size :]
            update = work[child.work + (child.pivots + i) * child.size + child.pivots :]
            for j in range(len(places)):
                row[places[j]] += update[j]


@compilable
def _factor_panels(
    matrix: Floats,
    lower: Floats,
    upper: Floats,
    shape: tuple[int, int],
    room: Room,
) -> bool:
    """Crout's elimination of the pivots' rows and columns, a block of them at a time."""
    pivots, size = shape
    for k in range(pivots):
        for j in range(size):
            upper[k * size + j] = matrix[k * size + j]
    for j in range(size):
        for k in range(pivots):
            lower[k * size + j] = matrix[j * size + k]
    for first in range(0, pivots, BLOCK):
        last = min(first + BLOCK, pivots)
        if first:
            corner, part = first * (size + 1), (last - first, size - first, first, size)
            subtract_product(upper[corner:], lower[first:], upper[first:], part, room)
            subtract_product(lower[corner:], upper[first:], lower[first:], part, room)
        for k in range(first, last):
            diagonal, end = k * (size + 1), (k + 1) * size
            row, column = upper[diagonal + 1 : end], lower[diagonal + 1 : end]
            inverse = upper[diagonal] = 1 / upper[diagonal]
            if not 0 < abs(inverse) < np.inf:
                return False
            for j in range(len(row)):
                u, scaled = row[j], column[j] * inverse
                row[j] = 0.0 if abs(u) < NEGLIGIBLE else u
                column[j] = 0.0 if abs(scaled) < NEGLIGIBLE else scaled
            for i in range(last - k - 1):
                below = diagonal + 1 + (i + 1) * size
                next_row, next_column = upper[below:], lower[below:]
                of_row, of_column = column[i], row[i]
                for j in range(len(row)):
                    next_row[j] -= of_row * row[j]
                    next_column[j] -= of_column * column[j]
    return True
