"""Where semiconductors meet insulators, and how far each node is from there."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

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
        """Indexed [axis, node]: the way (cm) along that axis to a wall that crosses it, or inf."""
        boxes = self._boxes
        steps = boxes.split(np.where(boxes.face.any(1), boxes.length, np.inf))
        ends = [boxes.shared_among_ends(self.on_edges & (boxes.axis != axis)) for axis in (0, 1)]
        distance = np.where(ends, 0.0, np.inf).reshape(2, *boxes.layout.mesh.shape)
        for lines, between in (distance[0], steps[0]), (distance[1].T, steps[1].T):
            for way, step in (lines, between), (lines[::-1], between[::-1]):
                for k in range(len(step)):
                    np.minimum(way[k + 1], way[k] + step[k], out=way[k + 1])
        return distance.reshape(2, -1)
