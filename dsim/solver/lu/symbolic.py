"""The shape of every front, and where its numbers come from and go.

A front is a dense square matrix over its own unknowns (the pivots) and those of later fronts
that they are coupled to (the rim). Unknowns are numbered here in the order of elimination.
"""

from typing import NamedTuple

import numpy as np

from dsim.arrays import Ints
from dsim.solver.lu.ordering import Tree

WIDTH = 8  # the numbers that kernels take at a time, and so of a strip of a front's columns
BLOCK = 4  # the rows that they update together

FRONT = np.dtype(
    [
        (name, np.int64)
        for name in (
            "start",  # its first pivot
            "pivots",
            "size",  # pivots and rim
            "depth",  # the pivots, rounded up to whole blocks
            "stride",  # the size, rounded up to whole strips
            "members",  # where these are listed in Plan.members
            "entries",  # where the matrix's entries for it begin in Plan.source and Plan.target
            "entries_end",
            "pieces",  # where those of its rim begin in Plan.pieces
            "pieces_end",
            "left",  # its children, or -1
            "right",
            "work",  # where it is assembled in the workspace
            "panel",  # where its part of L, and of U, is stored
            "panel_end",
        )
    ]
)
#: A run of a rim's members that stay neighbours in one strip of the parent. It fills some `lanes`
#: (as bits) of that `strip`, whose first lane would lie in the child's column `source`.
PIECE = np.dtype([(name, np.int32) for name in ("source", "strip", "lanes")])


class Plan(NamedTuple):
    """All that the numeric kernels need to know of a pattern."""

    fronts: Ints  # records of FRONT
    pieces: Ints  # records of PIECE
    members: Ints  # the unknowns of each front, ascending
    in_parent: Ints  # the position of each member of a rim among the parent's members
    source: Ints  # positions in the CSR values, front by front
    target: Ints  # the positions of these values in the workspace


def plan_fronts(indptr: Ints, indices: Ints, tree: Tree) -> Plan:
    """Lay out the multifrontal elimination of the symmetrised pattern."""
    n, count = len(tree.order), len(tree.parent)
    rank = np.empty(n, np.int64)
    rank[tree.order] = np.arange(n)
    pivots = np.diff(tree.start)
    front_of = np.repeat(np.arange(count), pivots)
    rows, columns = np.repeat(rank, np.diff(indptr)), rank[indices]
    early, late = np.minimum(rows, columns), np.maximum(rows, columns)
    owner = front_of[early]

    # a pair (front, unknown) is the key front * n + unknown, so that sorting does the set algebra
    coupled = owner * n + late
    keys = np.sort(np.concatenate([front_of * n + np.arange(n), *_rims(tree, coupled)]))
    holder, members = np.divmod(keys, n)
    begin = np.searchsorted(holder, np.arange(count + 1))
    size = np.diff(begin)
    parent = tree.parent[holder]
    in_parent = np.searchsorted(keys, parent * n + members) - begin[parent]

    near, far = early - tree.start[owner], np.searchsorted(keys, coupled) - begin[owner]
    stride = _rounded_up(size, WIDTH)
    target = np.where(rows < columns, near * stride[owner] + far, far * stride[owner] + near)
    source = np.argsort(owner, kind="stable")
    entries = np.searchsorted(owner[source], np.arange(count + 1))

    fronts = np.empty(count, FRONT)
    fronts["start"], fronts["pivots"], fronts["size"] = tree.start[:-1], pivots, size
    fronts["depth"], fronts["stride"] = _rounded_up(pivots, BLOCK), stride
    fronts["members"] = begin[:-1]
    fronts["entries"], fronts["entries_end"] = entries[:-1], entries[1:]
    fronts["left"] = fronts["right"] = -1
    siblings = np.argsort(tree.parent, kind="stable")[1:].reshape(-1, 2)
    for side, children in zip(("left", "right"), siblings.T, strict=True):
        fronts[side][tree.parent[children]] = children
    fronts["work"] = WIDTH + _workspace(tree, stride**2, fronts["left"][-1])  # pieces look back
    whole = pivots - pivots % WIDTH  # the strips within these pivots hold a triangle
    panel = pivots * (stride - whole) + whole * (whole + WIDTH) // 2
    fronts["panel_end"], fronts["panel"] = np.cumsum(panel), np.cumsum(panel) - panel
    column = np.arange(len(members)) - begin[holder]
    rim = column >= pivots[holder]
    pieces, of_front = _pieces(holder[rim], column[rim], in_parent[rim])
    fronts["pieces"] = np.searchsorted(of_front, np.arange(count))
    fronts["pieces_end"] = np.searchsorted(of_front, np.arange(count), "right")
    numbers = members, in_parent, source, (target + fronts["work"][owner])[source]
    return Plan(fronts, pieces, *(a.astype(np.uint32) for a in numbers))


def _rounded_up(counts: Ints, unit: int) -> Ints:
    return counts + -counts % unit


def _pieces(front: Ints, column: Ints, in_parent: Ints) -> tuple[Ints, Ints]:
    """The pieces of the rims, whose members are given in turn, and the front that each is of."""
    lane = in_parent % WIDTH
    breaks = (lane == 0) | (np.diff(in_parent, prepend=0) != 1) | (np.diff(front, prepend=-1) > 0)
    first = np.flatnonzero(breaks)
    pieces = np.empty(len(first), PIECE)
    pieces["source"], pieces["strip"] = (column - lane)[first], (in_parent - lane)[first]
    pieces["lanes"] = np.add.reduceat(1 << lane, first)
    return pieces, front[first]


def _rims(tree: Tree, coupled: Ints) -> list[Ints]:
    """The keys of all rims: a front inherits its children's, less its own pivots."""
    n, rims, inherited = len(tree.order), [], coupled[:0]
    coupled = _distinct(coupled)
    depth_of = tree.depth[coupled // n]
    for depth in range(tree.depth.max(), 0, -1):
        keys = _distinct(np.append(coupled[depth_of == depth], inherited))
        front, unknown = np.divmod(keys, n)
        later = unknown >= tree.start[front + 1]
        rims.append(keys[later])
        inherited = (tree.parent[front] * n + unknown)[later]
    return rims


def _distinct(keys: Ints) -> Ints:
    """As np.unique, whose hashing is several times slower."""
    keys = np.sort(keys)
    return keys[np.diff(keys, prepend=-1) > 0]


def _workspace(tree: Tree, area: Ints, last_of_half: int) -> Ints:
    """Offsets such that a front stays intact until its parent is assembled.

    Even and odd depths have a stack each, and so have the two halves below the root.
    """
    stack = tree.depth % 2 + 2 * (np.arange(len(area)) > last_of_half)
    offset, waiting = np.zeros_like(area), np.zeros_like(area)
    for k in range(4):
        # a front is pushed at its own turn and popped at its parent's
        mine = np.flatnonzero(stack == k)
        change = np.zeros_like(area)
        change[mine] = area[mine]
        np.subtract.at(change, tree.parent[mine], area[mine] * (tree.depth[mine] > 0))
        top = np.cumsum(change)[mine]
        offset[mine] = waiting.max() + top - area[mine]
        waiting[mine] = offset[mine] + area[mine]
    return offset
