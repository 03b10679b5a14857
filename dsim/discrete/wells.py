"""The landscape that a carrier sees: the basin of each contact, and the pockets that have none.

Densities span a hundred orders of magnitude, so a small current is lost in the rounding of fluxes
wherever its carriers are many. It can be read only where they are few: on the ridges between the
carrier's potential wells. Flooding the landscape from its deepest point finds those ridges.

A terminal's current is then the sum over the rim of its basin. A pocket (a floating body, or the
inversion layer of a capacitor) is filled by such small currents alone, so Newton's method would
not see what sets its level; there one equation is replaced by the sum over the pocket's rim.
"""

from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.jit import compilable, kernel

POCKET_DEPTH = 9.0  # kT; the leak of a shallower well is resolved in any case
MAX_POCKETS = 24  # only a wild Newton iterate has more


class Wells(NamedTuple):
    """Both in terms of the nodes that have carriers."""

    basin: Ints  # the terminal that each node drains to
    pockets: list[Ints]  # the nodes of each, the deepest first; a pocket may hold earlier ones


def find_wells(depth: Floats, neighbors: Ints, terminal: Ints) -> Wells:
    """`depth` is in kT. `neighbors`, shape (nodes, 4), and `terminal` have -1 for none."""
    count = len(depth)
    basin, following = terminal.copy(), np.full(count, -1)
    found = np.zeros((MAX_POCKETS + 1, 2), int)
    _flood(np.argsort(-depth), depth, neighbors, basin, following, found)
    return Wells(basin, [_members(first, size, following) for first, size in found[:-1] if size])


@compilable
def _root(parent: Ints, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def _flood(
    order: Ints, depth: Floats, neighbors: Ints, basin: Ints, following: Ints, found: Ints
) -> None:
    """Merge wells as the level rises. A well is a linked list that starts at its root."""
    count, pockets = len(order), 0
    parent, last, size = (
        np.empty(count, np.int64),
        np.empty(count, np.int64),
        np.zeros(count, np.int64),
    )
    for node in order:
        parent[node], last[node], size[node] = node, node, 1
        for k in range(4):
            other = neighbors[node, k]
            if other < 0 or size[other] == 0:
                continue
            kept, lost = _root(parent, other), _root(parent, node)
            if kept == lost or (basin[kept] >= 0 and basin[lost] >= 0):
                continue
            if basin[lost] >= 0 or (basin[kept] < 0 and depth[lost] > depth[kept]):
                kept, lost = lost, kept
            if depth[lost] - depth[node] > POCKET_DEPTH:
                found[pockets, 0], found[pockets, 1] = lost, size[lost]
                pockets = min(pockets + 1, MAX_POCKETS)
            parent[lost], following[last[kept]] = kept, lost
            last[kept] = last[lost]
            size[kept] += size[lost]
    for node in order:
        basin[node] = basin[_root(parent, node)]


@kernel
def _members(first: int, size: int, following: Ints) -> Ints:
    members = np.empty(size, np.int64)
    for k in range(size):
        members[k], first = first, following[first]
    return members
