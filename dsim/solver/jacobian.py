"""A Jacobian of large sparse blocks that are joined only through a small border."""

import functools
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from dsim.arrays import Floats, Ints
from dsim.jit import kernel
from dsim.solver.lu import SparseLU

NEGLIGIBLE = 1e-100  # beside its row's largest entry; products of such would be slow denormals


class Pattern:
    """Where a block's entries are, in CSR form, and the mesh indices of its unknowns."""

    def __init__(self, indptr: Ints, indices: Ints, grid: Ints) -> None:
        self.indptr, self.indices = indptr.astype(np.int32), indices.astype(np.int32)
        self.grid = grid

    @functools.cached_property
    def lu(self) -> SparseLU:
        """The ordering and symbolic factorisation, computed once."""
        return SparseLU(self.indptr, self.indices, self.grid)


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
        return len(self.pattern.indptr) - 1


class Jacobian:
    """The blocks' unknowns in turn, then the border's, whose own matrix is `corner`.

    Construction scales each row of the blocks to unit maximum, in place. `scale` holds what all
    rows were divided by, and a product with the Jacobian is that of the scaled matrix.
    """

    def __init__(self, blocks: list[Block], corner: Any = None) -> None:
        self.blocks, self.corner = blocks, corner
        ends = np.cumsum([0] + [block.size for block in blocks]).tolist()
        self.spans = [slice(*span) for span in pairwise(ends)]
        self.border = ends[-1]
        self.scale = np.zeros(self.border + (0 if corner is None else corner.shape[0]))
        if corner is not None:
            entries = corner.tocoo()
            np.maximum.at(self.scale, self.border + entries.row, abs(entries.data))
        for block, span in zip(blocks, self.spans, strict=True):
            _equilibrate(block.pattern.indptr, block.values, self.scale[span])
            for anchor, row in zip(block.anchors, block.dense, strict=True):
                self.scale[span][anchor] = largest = abs(row).max()
                row /= largest
            for port in block.ports:
                row = self.border + port.unknown
                self.scale[row] = max(self.scale[row], abs(port.gradient).max())

    @functools.cached_property
    def _matrices(self) -> list[Any]:
        return [
            csr_array((b.values, b.pattern.indices, b.pattern.indptr), (b.size, b.size))
            for b in self.blocks
        ]

    def __matmul__(self, x: Floats) -> Floats:
        y = np.empty_like(x)
        if self.corner is not None:
            y[self.border :] = self.corner @ x[self.border :]
        for block, span, matrix in zip(self.blocks, self.spans, self._matrices, strict=True):
            part = matrix @ x[span]
            if len(block.anchors):
                part[block.anchors] = block.dense @ x[span]
            for port in block.ports:
                part[port.rows] -= x[self.border + port.unknown]
                y[self.border + port.unknown] += port.gradient @ x[span]
            y[span] = part
        y[self.border :] /= self.scale[self.border :]
        return y


@kernel
def _equilibrate(indptr: Ints, values: Floats, scale: Floats) -> None:
    for row in range(len(scale)):
        entries = values[indptr[row] : indptr[row + 1]]
        largest = 0.0
        for value in entries:
            largest = max(largest, abs(value))
        scale[row], inverse = largest, 1 / largest
        for k in range(len(entries)):
            value = entries[k] * inverse
            entries[k] = 0.0 if abs(value) < NEGLIGIBLE else value
