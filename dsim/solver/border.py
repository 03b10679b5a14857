"""How the blocks of a Jacobian are joined: by dense rows, and by the unknowns that these share."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.jit import kernel

#: A dense row of a block: the shared unknown that it is of, and where its numbers and columns lie.
ROW = np.dtype([(name, np.uint64) for name in ("place", "offset", "first", "length")])
_ANY_ORDER: dict[str, Any] = {"_nrt": False, "fastmath": {"contract", "reassoc"}}


@dataclass(frozen=True, eq=False)
class Ports:
    """The unknowns of the border that drive a block. Each has -1 in some of the block's `rows`."""

    unknowns: Sequence[int] = ()
    rows: Sequence[Ints] = ()


class Links(NamedTuple):
    """All that the border knows of a block. Old factors serve while this stays the same."""

    size: int
    anchors: tuple[int, ...]
    ports: Ports


class Border:
    """The places of the unknowns: each block's `span` in turn, and from `start` on the border's.

    The `shared` unknowns are the border's and then the blocks' anchors. A block has a dense row for
    each of its anchors and then of its ports, whose places are among the shared unknowns. The
    methods take all such rows in one flat array.
    """

    def __init__(self, links: tuple[Links, ...], count: int) -> None:
        """For blocks and a `count` of further unknowns."""
        self.links, self.start = links, sum(block.size for block in links)
        self.size = self.start + count
        self.spans: list[slice] = []
        shared, first = list(range(self.start, self.size)), 0
        rows: list[tuple[int, int, int, int]] = []
        driven, drivers, pairs, offset = [], [], [], 0
        for size, anchors, ports in links:
            places = [*range(len(shared), len(shared) + len(anchors)), *ports.unknowns]
            own = range(len(rows), len(rows) + len(places))
            pairs += [(row, other) for row in own for other in own]
            rows += [(place, offset + k * size, first, size) for k, place in enumerate(places)]
            shared += [first + anchor for anchor in anchors]
            for unknown, its_rows in zip(ports.unknowns, ports.rows, strict=True):
                driven += (first + its_rows).tolist()
                drivers += [self.start + unknown] * len(its_rows)
            self.spans.append(slice(first, first := first + size))
            offset += len(places) * size
        self.shared = np.array(shared, int)
        self.starts = np.array([span.start for span in self.spans], int)
        #: rows of the blocks, and the unknowns of the border that have -1 in them
        self.driven, self.drivers = np.array([driven, drivers], int)
        self._rows, self._pairs = np.array(rows, ROW), np.array(pairs, int).reshape(-1, 2)
        #: the row and the column, among the shared unknowns, of each of the `overlaps`
        self.overlapping = self._rows["place"][self._pairs.T].astype(int)

    def largest(self, dense: Floats, least: Floats) -> None:
        """Raise each shared unknown's `least` to the largest size in its rows."""
        _largest(self._rows, dense, least)

    def gather(self, dense: Floats, x: Floats) -> Floats:
        """For each shared unknown, the products of its rows with x."""
        total = np.zeros(len(self.shared), x.dtype)
        _gather(self._rows, dense, x, total)
        return total

    def spread(self, dense: Floats, levels: Floats, x: Floats) -> None:
        """Add to x each row times the level of its shared unknown."""
        _spread(self._rows, dense, levels, x)

    def overlaps(self, dense: Floats, others: Floats) -> Floats:
        """The products of each row with each of the others of the same block."""
        products = np.empty(len(self._pairs), dense.dtype)
        _overlaps(self._rows, self._pairs, dense, others, products)
        return products


border_of = functools.lru_cache(16)(Border)  # one seldom changes from a Jacobian to the next


def flat(rows: Sequence[Floats]) -> Floats:
    """The dense rows of all blocks, as a `Border` takes them."""
    return np.concatenate(rows, None) if rows else np.zeros(0)


@kernel(**_ANY_ORDER)
def _largest(rows: Ints, dense: Floats, least: Floats) -> None:
    for row in rows:
        largest = least[row.place]
        for k in range(row.length):
            size = abs(dense[row.offset + k])
            largest = size if size > largest else largest
        least[row.place] = largest


@kernel(**_ANY_ORDER)
def _gather(rows: Ints, dense: Floats, x: Floats, total: Floats) -> None:
    for row in rows:
        product = 0.0
        for k in range(row.length):
            product += dense[row.offset + k] * x[row.first + k]
        total[row.place] += product


@kernel(**_ANY_ORDER)
def _spread(rows: Ints, dense: Floats, levels: Floats, x: Floats) -> None:
    for row in rows:
        level, first, offset = levels[row.place], row.first, row.offset
        for k in range(row.length):
            x[first + k] += level * dense[offset + k]


@kernel(**_ANY_ORDER)
def _overlaps(rows: Ints, pairs: Ints, dense: Floats, others: Floats, products: Floats) -> None:
    for pair in range(len(pairs)):
        row, other, product = rows[pairs[pair, 0]], rows[pairs[pair, 1]], 0.0
        for k in range(row.length):
            product += dense[row.offset + k] * others[other.offset + k]
        products[pair] = product
