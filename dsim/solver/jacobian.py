"""A Jacobian of large sparse blocks that are joined only through a small border."""

import functools
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from dsim.arrays import Floats, Ints, Mask
from dsim.jit import kernel
from dsim.solver.lu import SparseLU
from dsim.solver.lu.split import SplitLU
from dsim.solver.lu.threads import shared_out

NEGLIGIBLE = 1e-100  # beside its row's largest entry; products of such would be slow denormals
STRIPE = 200_000  # entries of a block, whose product with a vector is worth a thread


class Pattern:
    """Where a block's entries are, in CSR form, and the mesh indices of its unknowns.

    `follow` marks unknowns that are expected to have little effect on the others.
    """

    def __init__(self, indptr: Ints, indices: Ints, grid: Ints, follow: Mask | None = None) -> None:
        self.indptr, self.indices = indptr.astype(np.int32), indices.astype(np.int32)
        self.size = size = len(indptr) - 1
        self.grid, self.follow = grid, np.zeros(size, bool) if follow is None else follow
        count = max(len(indices) // STRIPE, 1)
        self._stripes = [slice(size * k // count, size * (k + 1) // count) for k in range(count)]
        self._unsigned = self.indptr.view(np.uint32), self.indices.view(np.uint32)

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
        indptr, indices = self._unsigned
        shared_out(
            lambda rows: _multiply(indptr[rows.start :], indices, values, x, product[rows]),
            self._stripes,
            len(self._stripes) > 1,
        )

    def equilibrate(self, values: Floats, scale: Floats) -> None:
        """Divide each row by its largest entry, and note that in `scale`."""
        shared_out(
            lambda rows: _equilibrate(self._unsigned[0][rows.start :], values, scale[rows]),
            self._stripes,
            len(self._stripes) > 1,
        )


class Port(NamedTuple):
    """A block's coupling to one unknown of the border, and to that unknown's equation."""

    unknown: int  # counted in the border
    rows: Ints  # of the block, each with -1 in that unknown's column
    gradient: Floats  # of the border's equation, by the block's unknowns


@dataclass
class Block:
    """A sparse matrix. Its `anchors` are unit rows that stand in for the `dense` ones."""

    pattern: Pattern
    values: Floats
    anchors: Ints = field(default_factory=lambda: np.zeros(0, int))
    dense: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    ports: list[Port] = field(default_factory=list)

    @property
    def size(self) -> int:
        return self.pattern.size

    @property
    def links(self) -> tuple[list[int], list[int]]:
        """Its anchors, and the unknowns of its ports. Old factors serve while these stay."""
        return self.anchors.tolist(), [port.unknown for port in self.ports]


class Jacobian:
    """The blocks' unknowns in turn, then the border's, whose own matrix is `corner`.

    Construction scales each row of the blocks to unit maximum, in place. `scale` holds what all
    rows were divided by, and a product with the Jacobian is that of the scaled matrix.
    `weight` says how much an error in each unknown matters, up to 1. Only in a time step
    (`in_time`) does that differ between them.

    The `shared` unknowns are the border's and then the anchors. Their rows reach beyond the
    patterns: block k adds `equations[k]` to those that have the `places[k]` among them.
    """

    def __init__(self, blocks: list[Block], corner: Any = None, weight: Floats | float = 1) -> None:
        self.blocks, self.weight, self.in_time = blocks, weight, np.ndim(weight) > 0
        self.corner = corner = np.zeros((0, 0)) if corner is None else corner
        self.border = sum(block.size for block in blocks)
        self.scale = np.empty(self.border + corner.shape[0])
        self.spans: list[slice] = []
        self.equations: list[Floats] = []
        self.places: list[list[int]] = []
        shared, start = list(range(self.border, len(self.scale))), 0
        for block in blocks:
            self.spans.append(span := slice(start, start := start + block.size))
            block.pattern.equilibrate(block.values, self.scale[span])
            rows = [*block.dense, *(port.gradient for port in block.ports)]
            self.equations.append(np.array(rows).reshape(len(rows), block.size))
            anchors = range(len(shared), len(shared) + len(block.anchors))
            self.places.append([*anchors, *(port.unknown for port in block.ports)])
            shared += (span.start + block.anchors).tolist()
        self.shared = np.array(shared, int)
        if shared:
            self._link()

    def _link(self) -> None:
        """Scale the shared rows, and list the rows of the blocks that the border drives."""
        self.all_places = np.array([k for places in self.places for k in places], int)
        largest = np.zeros(len(self.shared))
        rows, _, values = entries(self.corner)
        np.maximum.at(largest, rows, abs(values))
        sizes = [abs(equations).max(1) for equations in self.equations]
        np.maximum.at(largest, self.all_places, np.concatenate([[], *sizes]))
        self.scale[self.shared] = largest
        driven = [
            (span.start + port.rows, self.border + port.unknown)
            for block, span in zip(self.blocks, self.spans, strict=True)
            for port in block.ports
        ]
        self._driven = np.concatenate([self.shared[:0], *(rows for rows, _ in driven)])
        self._drivers = np.array([k for _, k in driven], int).repeat([len(r) for r, _ in driven])

    def __matmul__(self, x: Floats) -> Floats:
        y = np.empty_like(x)
        for block, span in zip(self.blocks, self.spans, strict=True):
            block.pattern.multiply(block.values, x[span], y[span])
        if len(self.shared):
            y[self._driven] -= x[self._drivers]
            shared = self.of_blocks(x)
            shared[: self.corner.shape[0]] += self.corner @ x[self.border :]
            y[self.shared] = shared / self.scale[self.shared]
        return y

    def of_blocks(self, x: Floats) -> Floats:
        """What the blocks add to the shared rows of a product with x, before scaling."""
        total = np.zeros(len(self.shared), x.dtype)
        parts = [rows @ x[span] for rows, span in zip(self.equations, self.spans, strict=True)]
        np.add.at(total, self.all_places, np.concatenate([total[:0], *parts]))
        return total


def entries(matrix: Any) -> tuple[Ints, Ints, Floats]:
    """The rows, columns and values of the entries of a dense or sparse matrix."""
    rows, columns = matrix.nonzero()
    return rows, columns, matrix[rows, columns] if len(rows) else np.zeros(0)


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
