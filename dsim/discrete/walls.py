"""Where semiconductors meet insulators, and how far each node is from there."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array

from dsim.arrays import Floats, Mask

if TYPE_CHECKING:
    from dsim.discrete.boxes import Boxes


class Walls:
    """Over edges: the mask `on_edges`, and there the `spacing` (cm) of the semiconductor's row."""

    def __init__(self, boxes: "Boxes") -> None:
        self._boxes = boxes
        self.on_edges: Mask = boxes.face.any(1) & boxes.at_sides(boxes.layout.insulator).any(1)
        self.spacing: Floats = 2 * boxes.face.sum(1) * self.on_edges

    @cached_property
    def distance(self) -> Floats:
        """Over nodes: the shortest way (cm) to a wall along the semiconductor's edges, or inf."""
        from scipy.sparse.csgraph import dijkstra

        boxes = self._boxes
        edges, count = np.flatnonzero(boxes.face.any(1)), len(boxes.area)
        ends = boxes.tail[edges].astype(np.int32), boxes.head[edges].astype(np.int32)
        graph = csr_array((boxes.length[edges], ends), (count, count))
        on_walls = np.flatnonzero(boxes.shared_among_ends(self.on_edges))
        return dijkstra(graph, directed=False, indices=on_walls, min_only=True)
