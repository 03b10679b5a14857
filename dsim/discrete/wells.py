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
#: Of each node: the well that it is the root of, its `best` edge, and the list of its nodes.
_WELL = np.dtype(
    [(name, int) for name in ("parent", "basin", "size", "following", "last")]
    + [("best", float), ("tightness", float)]
)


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
    wells = np.zeros(len(depth), _WELL)
    wells["parent"] = wells["last"] = np.arange(len(depth))
    wells["size"], wells["best"], wells["basin"] = 1, -np.inf, graph.terminal
    chain = np.zeros(len(depth), int)
    _flood(graph, np.argsort(-quality), quality, depth, wells, chain)
    size, tightness = wells["size"], wells["tightness"]
    roots = np.flatnonzero(tightness)
    roots = roots[np.argsort(-tightness[roots])[:MAX_POCKETS]]
    starts = [(size[root], np.argmax(chain == root)) for root in roots]
    return Wells(wells["basin"], [chain[start : start + count] for count, start in sorted(starts)])


@compilable
def _root(wells: Floats, node: int) -> int:
    while wells[node].parent != node:
        wells[node].parent = wells[wells[node].parent].parent
        node = wells[node].parent
    return node


@kernel(_nrt=False)
def _flood(
    graph: Graph, order: Ints, quality: Floats, depth: Floats, wells: Floats, chain: Ints
) -> None:
    """Kruskal's method, never joining two contacts' wells.

    Each well that ever existed ends up as `size` nodes of the `chain`, from its root on.
    """
    for edge in order:
        one, other = _root(wells, graph.tail[edge]), _root(wells, graph.head[edge])
        if one == other or (wells[one].basin >= 0 and wells[other].basin >= 0):
            continue
        if wells[other].basin >= 0 or (wells[one].basin < 0 and depth[other] > depth[one]):
            one, other = other, one
        kept, lost, rim = wells[one], wells[other], quality[edge] - graph.log_aspect[edge]
        if depth[other] - rim > POCKET_DEPTH and lost.best - quality[edge] > POCKET_TIGHTNESS:
            lost.tightness = lost.best - quality[edge]
        kept.best = max(max(kept.best, lost.best), quality[edge])
        lost.parent, wells[kept.last].following = one, other
        kept.last = lost.last
        kept.size += lost.size
    place = 0
    for root in range(len(wells)):
        node = root
        for _ in range(wells[root].size if wells[root].parent == root else 0):
            chain[place], wells[node].basin = node, wells[root].basin
            place, node = place + 1, wells[node].following
