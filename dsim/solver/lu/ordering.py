"""Nested dissection along mesh lines and mesh diagonals.

A diagonal separates a five-point stencil as well as a line does, and a diamond holds twice the
nodes of a square with as many on its rim, so diagonal cuts leave much less fill. Any unknown that
a row on the other side of a cut depends on joins the separator. That takes care of wider stencils,
and of the few surface potentials on which a whole column of the channel depends.
"""

from typing import NamedTuple

import numpy as np

from dsim.arrays import Ints
from dsim.jit import compilable, kernel

DIRECTIONS = np.array([[1, 1], [1, -1], [1, 0], [0, 1]])
LEAF = 16  # unknowns that cost less as one dense block than dissected


class Tree(NamedTuple):
    """Separators and leaves, here called fronts, with children before their parents."""

    order: Ints  # the unknowns in the order of elimination
    start: Ints  # front k eliminates order[start[k] : start[k + 1]]
    parent: Ints  # -1 for the root
    depth: Ints


def dissect(indptr: Ints, indices: Ints, grid: Ints) -> Tree:
    """The elimination tree of a CSR pattern whose unknowns lie at the mesh indices `grid`."""
    size = len(grid)
    # reach[unknown, direction] is the first and last level at which a cut takes in the unknown
    reach = np.empty((size, len(DIRECTIONS), 2), np.int32)
    for direction, level in enumerate(DIRECTIONS @ grid.T):
        level = level - level.min()
        of_row, first, last = np.repeat(level, np.diff(indptr)), level.copy(), level.copy()
        np.minimum.at(first, indices, of_row + 1)
        np.maximum.at(last, indices, of_row - 1)
        reach[:, direction, 0], reach[:, direction, 1] = first, last
    order, fronts = np.arange(size), np.empty((2 * size, 3), np.int64)
    tally = np.zeros((len(DIRECTIONS), 2, reach.max() + 1), np.int64)
    pending = np.empty((size + 1, 4), np.int64)
    count = _dissect(reach, order, fronts, (tally, pending, order.copy()))
    start, parent, depth = fronts[:count][::-1].T
    return Tree(order, np.append(start, size), np.where(depth, count - 1 - parent, -1), depth)


@kernel(_nrt=False)
def _dissect(reach: Ints, order: Ints, fronts: Ints, scratch: tuple[Ints, ...]) -> int:
    """Sort `order`, list the fronts (start, parent, depth) from the root down, count them."""
    tally, pending, spare = scratch  # pending is a stack of (start, stop, parent, depth)
    pending[0, 0], pending[0, 1], pending[0, 2], pending[0, 3] = 0, len(order), -1, 0
    waiting, count = 1, 0
    while waiting:
        waiting -= 1
        start, stop, parent, depth = pending[waiting]
        part = order[start:stop]
        direction, level = -1, 0
        if len(part) > LEAF:  # the first cut is kept even, as two threads may share its halves
            direction, level = _best_cut(reach, part, tally, 1.0 if depth else 4.0)
        if direction >= 0:
            for k in range(len(part)):
                spare[k] = part[k]
            filled = 0
            for side in range(3):  # below the cut, above it, on it
                before = filled
                for unknown in spare[: len(part)]:
                    first, last = reach[unknown, direction, 0], reach[unknown, direction, 1]
                    if side == (0 if last < level else 1 if first > level else 2):
                        part[filled] = unknown
                        filled += 1
                if side < 2:
                    task = pending[waiting]
                    task[0], task[1] = start, start + filled - before
                    task[2], task[3] = count, depth + 1
                    start, waiting = task[1], waiting + 1
        fronts[count, 0], fronts[count, 1], fronts[count, 2] = start, parent, depth
        count += 1
    return count


@compilable
def _best_cut(reach: Ints, part: Ints, tally: Ints, evenness: float) -> tuple[int, int]:
    """Direction and level of the smallest separator for what it parts; direction -1 if none."""
    best, choice = np.inf, (-1, 0)
    for direction in range(reach.shape[1]):
        lowest, highest = tally.shape[2], 0
        for unknown in part:
            first, last = reach[unknown, direction, 0], reach[unknown, direction, 1]
            tally[direction, 0, first] += 1
            tally[direction, 1, last] += 1
            lowest, highest = min(lowest, first), max(highest, last)
        below, above = 0, len(part)  # unknowns on either side of a cut at `level`
        for level in range(lowest, highest + 1):
            above -= tally[direction, 0, level]
            if below and above:
                cost = (len(part) - below - above) / (below * above) ** evenness
                if cost < best:
                    best, choice = cost, (direction, level)
            below += tally[direction, 1, level]
            tally[direction, 0, level] = tally[direction, 1, level] = 0
    return choice
