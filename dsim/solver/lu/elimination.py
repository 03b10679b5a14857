"""Multifrontal elimination with diagonal pivots, into L D U.

Each front leaves two panels: the columns of L, and the rows of U, for each of its pivots. Both are
cut across into strips of WIDTH numbers, so that a strip holds one set of lanes for each pivot. The
diagonals of L and U are ones, and are held as zeros, like all that lies before them.

An index is cast to `uintp` to spare the test for a negative one, which would cost a seventh more.
"""

from typing import Any

import numpy as np

from dsim.arrays import Floats
from dsim.jit import compilable, kernel
from dsim.solver.lu.lanes import flushed, load, only, store, zeros
from dsim.solver.lu.symbolic import BLOCK, WIDTH, Plan

NEGLIGIBLE = 1e-150  # the product of two smaller numbers would be a denormal, which is slow
ALL = 2**WIDTH - 1  # the bits of all lanes


@kernel(_nrt=False)  # it allocates nothing, so arrays need no reference counts
def eliminate(
    plan: Plan,
    span: tuple[int, int],
    values: Floats,
    factors: tuple[Floats, Floats, Floats],
    scratch: tuple[Floats, Floats, Floats],
) -> bool:
    """Fill in the `factors` L, U and 1 / D for a span of fronts. False if a pivot is unusable."""
    (lower, upper, inverses), (work, left, top) = factors, scratch
    for index in range(span[0], span[1]):
        front = plan.fronts[index]
        size, pivots, depth, stride = front.size, front.pivots, front.depth, front.stride
        _assemble(plan, index, values, work)
        for strip in range(0, size, WIDTH):
            for k in range(depth):
                at = strip * depth + k * WIDTH
                store(top, at, load(work, front.work + k * stride + strip))
                for lane in range(WIDTH):
                    source = front.work + (strip + lane) * stride + k
                    left[np.uintp(at + lane)] = work[np.uintp(source)]
        if not _factor_panels(front, left, top, inverses):
            return False
        _update_rim(front, left, top, work)
        to = front.panel
        for strip in range(0, size, WIDTH):
            for k in range(min(strip + WIDTH, pivots)):
                at = strip * depth + k * WIDTH
                store(lower, to, load(left, at))
                store(upper, to, load(top, at) * inverses[np.uintp(front.start + k)])
                to += WIDTH
    return True


@compilable
def _assemble(plan: Plan, index: int, values: Floats, work: Floats) -> None:
    """The front's own entries of the matrix, plus the Schur complements of its children."""
    front = plan.fronts[index]
    for at in range(front.work, front.work + front.stride * front.stride, WIDTH):
        store(work, at, zeros())
    for k in range(np.uintp(front.entries), np.uintp(front.entries_end)):
        work[plan.target[k]] = values[plan.source[k]]
    for side in range(2 if front.left >= 0 else 0):
        child = plan.fronts[front.right if side else front.left]
        for i in range(child.pivots, child.size):
            row = front.work + plan.in_parent[np.uintp(child.members + i)] * front.stride
            update = child.work + i * child.stride
            for k in range(np.uintp(child.pieces), np.uintp(child.pieces_end)):
                piece = plan.pieces[k]
                part = only(load(work, update + piece.source), piece.lanes)
                store(work, row + piece.strip, load(work, row + piece.strip) + part)


@compilable
def _factor_panels(front: Any, left: Floats, top: Floats, inverses: Floats) -> bool:
    """Crout's elimination of the pivots' columns and rows, a block of them at a time."""
    size, pivots, depth = front.size, front.pivots, front.depth
    for first in range(0, pivots, BLOCK):
        last, own, block = min(first + BLOCK, pivots), first - first % WIDTH, _within(first, depth)
        for strip in range(own, size if first else 0, WIDTH):
            at = strip * depth
            _subtract_products(top, at + first * WIDTH, WIDTH, left, block, top, at, first)
            _subtract_products(left, at + first * WIDTH, WIDTH, top, block, left, at, first)
        for k in range(first, last):
            diagonal, after = _within(k, depth) + k * WIDTH, ALL << (k - own + 1)
            inverse = inverses[np.uintp(front.start + k)] = 1 / top[np.uintp(diagonal)]
            if not 0 < abs(inverse) < np.inf:
                return False
            for strip in range(own, size, WIDTH):
                at = strip * depth + k * WIDTH
                row = flushed(only(load(top, at), after), NEGLIGIBLE)
                column = flushed(only(load(left, at) * inverse, after), NEGLIGIBLE)
                store(top, at, row)
                store(left, at, column)
                for i in range(1, last - k):
                    to, factor = at + i * WIDTH, np.uintp(diagonal + i)
                    store(top, to, load(top, to) - row * left[factor])
                    store(left, to, load(left, to) - column * top[factor])
                after = ALL
    return True


@compilable
def _update_rim(front: Any, left: Floats, top: Floats, work: Floats) -> None:
    """What is left of the front is its Schur complement."""
    size, pivots, depth, stride = front.size, front.pivots, front.depth, front.stride
    for row in range(pivots - pivots % BLOCK, size if size > pivots else 0, BLOCK):
        rows = _within(row, depth)
        for strip in range(pivots - pivots % WIDTH, size, WIDTH):
            at = front.work + row * stride + strip
            _subtract_products(work, at, stride, left, rows, top, strip * depth, pivots)


@compilable
def _within(member: int, depth: int) -> int:
    """Where a panel with room for `depth` pivots has a member's number for the first of them."""
    return (member - member % WIDTH) * depth + member % WIDTH


@compilable
def _subtract_products(
    target: Floats, at: int, stride: int, a: Floats, rows: int, b: Floats, strip: int, count: int
) -> None:
    """From BLOCK sets of lanes, take the products of as many members of a with a strip of b."""
    first, second = load(target, at), load(target, at + stride)
    third, fourth = load(target, at + 2 * stride), load(target, at + 3 * stride)
    for k in range(0, count * WIDTH, WIDTH):
        lanes = load(b, strip + k)
        first -= lanes * a[np.uintp(rows + k)]
        second -= lanes * a[np.uintp(rows + k + 1)]
        third -= lanes * a[np.uintp(rows + k + 2)]
        fourth -= lanes * a[np.uintp(rows + k + 3)]
    store(target, at, first)
    store(target, at + stride, second)
    store(target, at + 2 * stride, third)
    store(target, at + 3 * stride, fourth)
