"""Where channel mobilities are sampled, and each sample's fields as linear stencils.

Per edge (section 4.5 of the report) or per cell (as in CIDER), the result is the same kind of
table, so one kernel serves both. A stencil is a sparse matrix from a vector quantity's components
along the edges to the samples.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, vstack

from dsim.arrays import Floats, Ints
from dsim.discrete.boxes import Boxes
from dsim.discrete.columns import Columns, channel_columns
from dsim.discrete.medium import Medium
from dsim.physics.constants import CHARGE, VACUUM_PERMITTIVITY

Matrix = Any


class Samples(NamedTuple):
    """Matrices with a row for each sample.

    The columns of the stencils are the edges, and a last one for a constant: in fields, that is
    where fixed interface charge enters.
    """

    cells: Matrix  # averages a quantity of the channel's cells
    faces: Matrix  # the width (cm) of each edge's face that the sample serves
    normal: Matrix  # the electric field, as in `physics.mobility.law.Field`
    surface: Matrix
    parallel: Matrix
    back: Matrix
    flow_normal: Matrix  # a current, which has no normal part at an interface
    nodes: Matrix  # averages a quantity of the nodes


def sample_channels(boxes: Boxes, medium: Medium) -> tuple[Samples, Floats] | None:
    """The samples of all channels, and the thickness of the semiconductor at each."""
    sides = list(channel_columns(boxes, medium))
    if not sides:
        return None
    stencils = _Stencils(boxes)
    in_channel = np.zeros(boxes.cells.size, bool)
    for columns in sides:
        in_channel[columns.cells] = True
    tables = [
        stencils.per_cell(columns)
        if medium.models.sampling == "cell"
        else stencils.per_edge(columns, boxes.at_sides(in_channel))
        for columns in sides
    ]
    thickness = [t.cells[:, c.cells] @ c.thickness for t, c in zip(tables, sides, strict=True)]
    stacked = Samples(*(vstack(parts, "csr") for parts in zip(*tables, strict=True)))
    return stacked, np.concatenate(thickness)


def _rows(columns: Ints, weights: Floats | float, width: int) -> Matrix:
    """A matrix with these entries in each row, from arrays of shape (rows, entries)."""
    values = np.broadcast_to(weights, columns.shape)
    rows, entries = np.nonzero(values)
    return csr_array((values[rows, entries], (rows, columns[rows, entries])), (len(columns), width))


class _Stencils:
    def __init__(self, boxes: Boxes) -> None:
        self.boxes = boxes
        self.width = len(boxes.length) + 1
        self.own = eye_array(self.width - 1, self.width, format="csr")
        self.permittivity = boxes.at_sides(boxes.layout.permittivity)
        self.insulated = boxes.at_sides(boxes.layout.insulator) & (boxes.face[:, ::-1] > 0)
        self.charge = boxes.on_borders("charge") * CHARGE / VACUUM_PERMITTIVITY

    def per_cell(self, columns: Columns) -> Samples:
        boxes, cells, inwards = self.boxes, columns.cells, columns.inwards
        edges = boxes.cell_edges[cells].reshape(-1, 4)
        inside = inwards * _rows(boxes.cell_edges[cells, columns.axis], 0.5, self.width)
        surface = inwards * self.across(columns.interface)
        first = (boxes.cell_edges[cells, 1 - columns.axis] == columns.interface[:, None]).any(1)
        return Samples(
            cells=_rows(cells[:, None], 1.0, boxes.cells.size),
            faces=_rows(edges, boxes.face[edges, [1, 0, 1, 0]], self.width - 1),
            normal=diags_array(1.0 * first) @ surface + diags_array(1.0 - first) @ inside,
            surface=surface,
            parallel=_rows(boxes.cell_edges[cells, 1 - columns.axis], 0.5, self.width),
            back=inwards * self.across(columns.far_side),
            flow_normal=inside,
            nodes=self.mean_of_ends(boxes.cell_edges[cells, 0]),
        )

    def per_edge(self, columns: Columns, in_channel: Floats) -> Samples:
        """An edge on a channel's rim gets the whole face, unless another channel claims half."""
        boxes = self.boxes
        place = np.full(boxes.cells.size + 1, -1)
        place[columns.cells] = np.arange(len(columns.cells))
        tables = [
            self._edge_samples(columns, edges, place[boxes.beside[edges]], in_channel[edges])
            for edges in self._edges_by_axis(columns)
        ]
        return Samples(*(vstack(parts, "csr") for parts in zip(*tables, strict=True)))

    def _edges_by_axis(self, columns: Columns) -> Iterator[Ints]:
        for axis in 0, 1:
            yield np.unique(self.boxes.cell_edges[columns.cells, axis])

    def _edge_samples(self, columns: Columns, edges: Ints, place: Ints, claimed: Floats) -> Samples:
        boxes, inwards, ours = self.boxes, columns.inwards, place >= 0
        share = boxes.face[edges] * ours
        share /= share.sum(1, keepdims=True)
        mean = _rows(place, share, len(columns.cells))
        served = (boxes.face[edges] * (ours | ~claimed)).sum(1, keepdims=True)
        if boxes.axis[edges[0]] == columns.axis:  # these edges point into the depth
            normal = flow_normal = self.own[edges]
            parallel = self.between(edges)
            surface = sum(  # each on its own mesh line: the far end of the cell beside it
                diags_array(share[:, side])
                @ self.beyond(columns.interface[place[:, side]], 1 - side)
                for side in (0, 1)
            )
        else:
            normal, flow_normal, parallel = self.across(edges), self.between(edges), self.own[edges]
            surface = mean @ self.across(columns.interface)
        return Samples(
            cells=_rows(boxes.beside[edges], share, boxes.cells.size),
            faces=_rows(edges[:, None], served, self.width - 1),
            normal=inwards * normal,
            surface=inwards * surface,
            parallel=parallel,
            back=inwards * mean @ self.across(columns.far_side),
            flow_normal=inwards * flow_normal,
            nodes=self.mean_of_ends(edges[:, None]),
        )

    def mean_of_ends(self, edges: Ints) -> Matrix:
        """The mean over the nodes of each row of edges."""
        ends = np.hstack([self.boxes.tail[edges], self.boxes.head[edges]])
        return _rows(ends, 1 / ends.shape[1], len(self.boxes.area))

    def across(self, edges: Ints) -> Matrix:
        """The field across edges, in the semiconductor; zero on the device's outline."""
        return self.between(edges) + (self.beyond(edges, 0) + self.beyond(edges, 1)) / 2

    def between(self, edges: Ints) -> Matrix:
        """The component across edges between two semiconductor cells, by (4.8); otherwise zero."""
        face = self.boxes.face[edges]
        weights = face[:, ::-1] / face.sum(1, keepdims=True) * face.all(1, keepdims=True)
        crossing = self._crossing(edges).reshape(-1, 4)
        return _rows(crossing, np.repeat(weights, 2, 1) / 2, self.width)

    def beyond(self, edges: Ints, end: int) -> Matrix:
        """The semiconductor's field across interface edges at one of their ends; otherwise zero.

        It follows from the insulator's field by Gauss's law (4.9, 4.10).
        """
        insulated, permittivity = self.insulated[edges], self.permittivity[edges]
        scale = insulated / np.where(insulated, permittivity[:, ::-1], 1)
        constant = self.charge[edges] * (scale[:, 0] - scale[:, 1])
        return _rows(
            np.column_stack([self._crossing(edges)[..., end], np.full(len(edges), self.width - 1)]),
            np.column_stack([scale * permittivity, constant]),
            self.width,
        )

    def _crossing(self, edges: Ints) -> Ints:
        """The edges at right angles, indexed [edge, side, end]."""
        return self.boxes.cell_edges[self.boxes.beside[edges], 1 - self.boxes.axis[edges, None]]
