"""The geometry of box integration (C.11-C.18), over flat lists of nodes, edges and cells."""

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.device.layout import Layout, around_nodes
from dsim.device.pieces import gate_cells
from dsim.discrete.unknowns import Unknowns
from dsim.discrete.walls import Walls
from dsim.physics.constants import MICRON


class Boxes:
    """Lengths in cm. The edges along x come first, and each edge runs towards greater x or y.

    Over edges: `tail` and `head` (nodes), `axis`, `length`, and, with shape (edges, 2), `beside`
    (the cells on the low and the high side; -1 off the mesh), `half_width` (of those cells) and
    `face` (the same, but zero outside semiconductors).
    Over cells: `cell_edges`, shape (cells, 2, 2): for each axis the low and the high edge along it.
    Over nodes: `area` (of semiconductor in the box), and the mask `solved` of those with unknowns.

    The two rows of nodes of a one-dimensional device are alike. So the boxes of the first row span
    the strip, and the second row has neither boxes nor unknowns.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        nx, ny = layout.mesh.shape
        dx, dy = np.diff(layout.mesh.x) * MICRON, np.diff(layout.mesh.y) * MICRON
        nodes = np.arange(nx * ny).reshape(nx, ny)
        self.cells = np.arange((nx - 1) * (ny - 1)).reshape(nx - 1, ny - 1)
        self.tail, self.head = join(nodes[:-1], nodes[:, :-1]), join(nodes[1:], nodes[:, 1:])
        self.length = join(np.repeat(dx, ny), np.tile(dy, nx))
        self.axis = np.repeat([0, 1], [(nx - 1) * ny, nx * (ny - 1)])

        rim = np.pad(self.cells, 1, constant_values=-1)
        low, high = join(rim[1:-1, :-1], rim[:-1, 1:-1]), join(rim[1:-1, 1:], rim[1:, 1:-1])
        self.beside = np.stack([low, high], 1)
        across = np.stack([np.tile(dy, nx - 1), np.repeat(dx, ny - 1)])
        self.half_width = across[self.axis[:, None], self.beside] / 2 * (self.beside >= 0)
        self.face = self.half_width * self.at_sides(layout.semiconductor)
        x, y = self.split(np.arange(len(self.axis)))
        self.cell_edges = np.stack([x[:, :-1], x[:, 1:], y[:-1], y[1:]], -1).reshape(-1, 2, 2)

        self.quarter = np.outer(dx, dy) / 4 * layout.semiconductor
        #: the node whose box holds each node
        self.owner = nodes[:, :1].repeat(2) if layout.mesh.one_dimensional else nodes.ravel()
        self.solved = layout.exists.ravel() & (self.owner == nodes.ravel())
        self.area = np.bincount(self.owner, around_nodes(self.quarter).ravel(), nx * ny)
        self.walls, models = Walls(self), layout.device.models
        if layout.mesh.one_dimensional:
            span = 2.0 * (self.owner[self.head] == self.head)[:, None]
            self.half_width, self.face = self.half_width * span, self.face * span
        confined = np.zeros(nx * ny, bool)
        if models.confined:
            confined = self.walls.distance.min(0) < models.coefficient("quantum.reach") * MICRON
            if not models.coefficient("quantum.gate"):
                confined &= ~around_nodes(gate_cells(layout)).ravel()
        self.unknowns = Unknowns(layout, self.solved, confined & (layout.terminal.ravel() < 0))

    def at_sides(self, cell_values: Floats) -> Floats:
        """A quantity of the cells on the two sides of each edge; zero off the mesh."""
        return np.where(
            self.beside >= 0, cell_values.ravel()[self.beside], cell_values.dtype.type()
        )

    def split(self, edge_values: Floats) -> tuple[Floats, Floats]:
        """The values on the edges along x and along y, each indexed [ix, iy]."""
        nx, ny = self.layout.mesh.shape
        x, y = np.split(edge_values, [(nx - 1) * ny])
        return x.reshape(nx - 1, ny), y.reshape(nx, ny - 1)

    def on_borders(self, quantity: str) -> Floats:
        """A quantity of the device's interfaces, summed on each edge."""
        total = np.zeros(len(self.length))
        for interface in self.layout.device.interfaces:
            total += getattr(interface, quantity) * join(*self.layout.borders(interface))
        return total

    def along_borders(self, quantity: str) -> Floats:
        """The integral of such a quantity over the borders within each node's box."""
        return self.shared_among_ends(self.on_borders(quantity))

    def shared_among_ends(self, edge_values: Floats) -> Floats:
        """The integral of a quantity over the halves of the edges that are in each node's box."""
        half = edge_values * self.length / 2
        ends = self.owner[np.append(self.tail, self.head)]
        return np.bincount(ends, np.tile(half, 2), len(self.area))

    def grid(self, nodes: Ints) -> Ints:
        """The mesh indices (ix, iy) of nodes."""
        return np.stack(np.divmod(nodes, self.layout.mesh.shape[1]), 1)


def join(along_x: Floats, along_y: Floats) -> Floats:
    """One array over all edges."""
    return np.concatenate([along_x.ravel(), along_y.ravel()])
