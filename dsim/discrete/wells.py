"""The landscape that a carrier sees: the basin of each contact, and the pockets that have none.

Densities span a hundred orders of magnitude, so a small current is lost in the rounding of fluxes
wherever its carriers are many. It can be read only where they are few: on the ridges between the
carrier's potential wells. Joining nodes along the best conducting edges first finds those ridges.

A terminal's current is then the sum over the rim of its basin. A pocket (a floating body, or the
inversion layer of a capacitor) is filled by such small currents alone, so Newton's method would
not see what sets its level; there one equation is replaced by the sum over the pocket's rim.
"""

from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.jit import compilable, kernel

# A well is a pocket if it is this deep, in kT, and its leak is this small beside its best edge,
# as a logarithm. Any other leak is resolved in double precision.
POCKET_DEPTH, POCKET_TIGHTNESS = 6.0, 14.0
MAX_POCKETS = 12  # the tightest are kept


class Graph(NamedTuple):
    """The nodes that have carriers, and the edges between them."""

    tail: Ints
    head: Ints
    log_aspect: Floats  # of each edge: face width over length
    terminal: Ints  # of each node, -1 for none


class Wells(NamedTuple):
    """Both in terms of the graph's nodes."""

    basin: Ints  # the terminal that each node drains to
    pockets: list[Ints]  # the nodes of each, the deepest first; a pocket may hold earlier ones


def find_wells(depth: Floats, graph: Graph) -> Wells:
    """`depth` is ln(density) at each node, for a flat quasi-Fermi level."""
    quality = np.minimum(depth[graph.tail], depth[graph.head]) + graph.log_aspect
    basin, (chain, size), tightness = (
        graph.terminal.copy(),
        np.zeros((2, len(depth)), int),
        0 * depth,
    )
    _flood(graph, np.argsort(-quality), quality, depth, basin, chain, size, tightness)
    roots = np.flatnonzero(tightness)
    roots = roots[np.argsort(-tightness[roots])[:MAX_POCKETS]]
    starts = [(size[root], np.argmax(chain == root)) for root in roots]
    return Wells(basin, [chain[start : start + count] for count, start in sorted(starts)])


@compilable
def _root(parent: Ints, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def _flood(
    graph: Graph,
    order: Ints,
    quality: Floats,
    depth: Floats,
    basin: Ints,
    chain: Ints,
    size: Ints,
    tightness: Floats,
) -> None:
    """Kruskal's method, never joining two contacts' wells.

    Each well that ever existed ends up as `size[root]` nodes of `chain`, from its root on.
    """
    count = len(depth)
    parent, last, following = np.empty((3, count), np.int64)
    best = np.empty(count)
    for node in range(count):
        parent[node], last[node], size[node], best[node] = node, node, 1, -np.inf
    for edge in order:
        kept, lost = _root(parent, graph.tail[edge]), _root(parent, graph.head[edge])
        if kept == lost or (basin[kept] >= 0 and basin[lost] >= 0):
            continue
        if basin[lost] >= 0 or (basin[kept] < 0 and depth[lost] > depth[kept]):
            kept, lost = lost, kept
        rim = quality[edge] - graph.log_aspect[edge]
        if depth[lost] - rim > POCKET_DEPTH and best[lost] - quality[edge] > POCKET_TIGHTNESS:
            tightness[lost] = best[lost] - quality[edge]
        best[kept] = max(best[kept], best[lost], quality[edge])
        parent[lost], following[last[kept]] = kept, lost
        last[kept] = last[lost]
        size[kept] += size[lost]
    place = 0
    for root in range(count):
        node = root
        for _ in range(size[root] if parent[root] == root else 0):
            chain[place], basin[node] = node, basin[root]
            place, node = place + 1, following[node]
