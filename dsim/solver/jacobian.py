"""A Jacobian of large sparse blocks that are joined only through a small border."""

import functools
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from dsim.arrays import Floats, Ints, Mask
from dsim.jit import kernel
from dsim.solver.border import Links, Ports, border_of, flat
from dsim.solver.lu import SparseLU
from dsim.solver.lu.split import SplitLU
from dsim.solver.lu.threads import shared_out

NEGLIGIBLE = 1e-100  # beside its row's largest entry; products of such would be slow denormals
STRIPE = 1_000_000  # entries of a block, whose product with a vector is worth a thread
NO_PORTS = Ports()


class Pattern:
    """Where a block's entries are, in CSR form, and the mesh indices of its unknowns.

    `follow` marks unknowns that are expected to have little effect on the others.
    """

    def __init__(self, indptr: Ints, indices: Ints, grid: Ints, follow: Mask | None = None) -> None:
        self.indptr, self.indices = indptr.astype(np.int32), indices.astype(np.int32)
        self.size = size = len(indptr) - 1
        self.grid, self.follow = grid, np.zeros(size, bool) if follow is None else follow
        count = max(len(indices) // STRIPE, 1)
        starts, self._columns = self.indptr.view(np.uint32), self.indices.view(np.uint32)
        cuts = [size * k // count for k in range(count + 1)]
        #: runs of rows, each with its part of `indptr`
        self._stripes = [(slice(first, end), starts[first:]) for first, end in pairwise(cuts)]

    @functools.cached_property
    def lu(self) -> SparseLU:
        """The ordering and symbolic factorisation, computed once."""
        return SparseLU(self.indptr, self.indices, self.grid)

    @functools.cached_property
    def split_lu(self) -> SplitLU:
        """The same with the unknowns that `follow` set apart."""
        return SplitLU(self.indptr, self.indices, self.grid, self.follow)

    def multiply(self, values: Floats, x: Floats, product: Floats) -> None:
        """Fill in the product with x of the matrix that has these values."""
        shared_out(
            lambda stripe: _multiply(stripe[1], self._columns, values, x, product[stripe[0]]),
            self._stripes,
            len(self._stripes) > 1,
        )

    def equilibrate(self, values: Floats, scale: Floats) -> None:
        """Divide each row by its largest entry, and note that in `scale`."""
        shared_out(
            lambda stripe: _equilibrate(stripe[1], values, scale[stripe[0]]),
            self._stripes,
            len(self._stripes) > 1,
        )


@dataclass
class Block:
    """A sparse matrix, and its `dense` rows: one for each anchor, and then for each port.

    An anchor is a unit row of the matrix, which stands in for its dense one. A port's row is what
    the block adds to the equation of an unknown of the border.
    """

    pattern: Pattern
    values: Floats
    dense: Floats = field(default_factory=lambda: np.zeros(0))
    anchors: tuple[int, ...] = ()
    ports: Ports = NO_PORTS

    @property
    def size(self) -> int:
        return self.pattern.size

    @functools.cached_property
    def scale(self) -> Floats:
        """The largest entry of each row. Asking for it divides the `values` by it."""
        self.pattern.equilibrate(self.values, scale := np.empty(self.size))
        return scale


class Jacobian:
    """The blocks' unknowns in turn, then the border's, whose own matrix is `corner`.

    Construction scales each row of the blocks to unit maximum, in place. `scale` holds what all
    rows were divided by, and a product with the Jacobian is that of the scaled matrix.
    In a time step, `weight` says how much an error in each unknown matters, up to 1.
    """

    def __init__(
        self, blocks: list[Block], corner: Any = None, weight: Floats | None = None
    ) -> None:
        self.blocks, self.weight, self.in_time = blocks, weight, weight is not None
        self.corner = corner = np.zeros((0, 0)) if corner is None else corner
        links = tuple(Links(block.size, block.anchors, block.ports) for block in blocks)
        self.border = border = border_of(links, corner.shape[0])
        self.scale = np.concatenate([*(block.scale for block in blocks), np.empty(corner.shape[0])])
        if len(border.shared):
            self.dense = flat([block.dense for block in blocks])
            self.shared_scale = np.zeros(len(border.shared))
            if corner.shape[0]:
                self.shared_scale[: corner.shape[0]] = _largest_in_rows(corner)
            border.largest(self.dense, self.shared_scale)
            self.scale[border.shared] = self.shared_scale

    def __matmul__(self, x: Floats) -> Floats:
        border, y = self.border, np.empty_like(x)
        for block, span in zip(self.blocks, border.spans, strict=True):
            block.pattern.multiply(block.values, x[span], y[span])
        if len(border.shared):
            y[border.driven] -= x[border.drivers]
            shared = border.gather(self.dense, x)
            shared[: border.size - border.start] += self.corner @ x[border.start :]
            y[border.shared] = shared / self.shared_scale
        return y

    def weighted(self, x: Floats) -> Floats:
        """Errors or changes of the unknowns, as much as each matters."""
        return x if self.weight is None else self.weight * x

    def unweighted(self, x: Floats) -> Floats:
        """The reverse of `weighted`."""
        return x if self.weight is None else x / self.weight

    def size_of(self, x: Floats) -> float:
        """The largest weighted entry."""
        return float(np.maximum.reduce(abs(self.weighted(x)), initial=0))


def _largest_in_rows(matrix: Any) -> Floats:
    largest = abs(matrix).max(1)
    return largest if isinstance(matrix, np.ndarray) else largest.toarray().ravel()


@kernel(_nrt=False)
def _multiply(indptr: Ints, indices: Ints, values: Floats, x: Floats, product: Floats) -> None:
    for row in range(len(product)):
        total = 0.0
        for k in range(indptr[row], indptr[row + 1]):
            total += values[k] * x[indices[k]]
        product[row] = total


@kernel(_nrt=False)
def _equilibrate(indptr: Ints, values: Floats, scale: Floats) -> None:
    for row in range(len(scale)):
        largest = 0.0
        for k in range(indptr[row], indptr[row + 1]):
            size = abs(values[k])
            largest = size if size > largest else largest
        scale[row], inverse = largest, 1 / largest
        for k in range(indptr[row], indptr[row + 1]):
            value = values[k] * inverse
            values[k] = 0.0 if abs(value) < NEGLIGIBLE else value
