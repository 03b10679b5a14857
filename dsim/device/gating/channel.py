"""A channel that has been found, as straight stretches of a surface."""

from dataclasses import dataclass

import numpy as np

from dsim.arrays import Floats, Ints, Mask
from dsim.device.gating.surface import Gate
from dsim.device.mesh import Mesh
from dsim.physics.materials import Semiconductor

UNDER_GATE = "under the gate"
#: What bounds a channel, by the number of its ends that are junctions.
ENDS = UNDER_GATE, "from a junction to the gate's edge", "between the junctions"


@dataclass(frozen=True, eq=False)
class Stretch:
    """A straight part of a channel, which runs from `start` to `end` on the way to the drain.

    `turn` brings an array over the mesh into the order [along the stretch, away from the gate].
    In that order, `lines` are the mesh lines that cross the stretch, and `rows` marks the nodes of
    each from the surface to where the body ends. `gated` tells which of them lie under the gate.
    """

    mesh: Mesh
    side: str  # of the semiconductor: top, right, bottom or left
    surface: float  # its coordinate on the other axis
    start: float  # coordinates along `axis`
    end: float
    lines: Ints
    rows: Mask
    gated: Mask

    @property
    def axis(self) -> str:
        """The one that it runs along: x or y."""
        return "x" if self.side in ("top", "bottom") else "y"

    @property
    def inwards(self) -> int:
        """1 if the other coordinate grows into the body, or else -1."""
        return 1 if self.side in ("top", "left") else -1

    @property
    def sense(self) -> int:
        """1 if the coordinate along it grows towards the drain, or else -1."""
        return 1 if self.end >= self.start else -1

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @property
    def along(self) -> Floats:
        """The coordinates of all mesh lines along `axis`."""
        return self.mesh.x if self.axis == "x" else self.mesh.y

    @property
    def depth(self) -> Floats:
        """How far each row of a turned array lies below the surface."""
        across = self.mesh.y if self.axis == "x" else self.mesh.x
        return self.inwards * (across[:: self.inwards] - self.surface)

    @property
    def positions(self) -> Floats:
        """The coordinates of `lines`."""
        return self.along[self.lines]

    @property
    def middle(self) -> float:
        """Halfway between its first and its last mesh line under the gate."""
        return float(self.positions[self.gated][[0, -1]].mean())

    @property
    def widths(self) -> Floats:
        """For each of `lines`, the height of each node's box within the body."""
        halves = np.diff(self.depth) / 2 * (self.rows[:, 1:] & self.rows[:, :-1])
        return np.pad(halves, ((0, 0), (0, 1))) + np.pad(halves, ((0, 0), (1, 0)))

    def turn(self, values: np.ndarray) -> np.ndarray:
        return (values if self.axis == "x" else values.T)[:, :: self.inwards]

    def point(self, position: float, depth: float = 0.0) -> tuple[float, float]:
        """The x and y at a coordinate along the stretch, and at a depth below its surface."""
        across = self.surface + self.inwards * depth
        return (position, across) if self.axis == "x" else (across, position)


@dataclass(frozen=True, eq=False)
class GatedChannel:
    """A MOSFET's channel. What may vary along it is given at the middle of its `main` stretch."""

    polarity: int  # 1 for electrons, -1 for holes
    stretches: tuple[Stretch, ...]  # from source to drain; several if it bends round a recess
    main: Stretch  # the one that holds mid-channel
    ends: str  # in words, what bounds it
    gate_length: float  # along the same surface, overlaps included
    gate: Gate
    back_gate: Gate | None  # the electrode behind the body's far side
    material: Semiconductor
    thickness: float  # of the body
    surface_doping: float  # donors less acceptors, cm^-3
    mean_doping: float  # the same, through the thickness
    has_body_contact: bool
    others: tuple["GatedChannel", ...] = ()  # in parallel, as on the other wall of a trench

    @property
    def length(self) -> float:
        """Along the surface, round any corners."""
        return sum(stretch.length for stretch in self.stretches)

    def unrolled(self, stretch: Stretch, coordinate: Floats) -> Floats:
        """Coordinates on a stretch as those of the main one, if the channel were straightened."""
        if stretch is self.main:
            return coordinate
        distance = self._before(stretch) + stretch.sense * (coordinate - stretch.start)
        return self.main.start + self.main.sense * (distance - self._before(self.main))

    def locate(self, unrolled: float) -> tuple[Stretch, float]:
        """The reverse: the stretch with the nearest mesh line, and the coordinate on it."""
        stretch = min(
            (each for each in self.stretches if len(each.lines)),
            key=lambda each: abs(self.unrolled(each, each.positions) - unrolled).min(),
        )
        distance = self._before(self.main) + self.main.sense * (unrolled - self.main.start)
        coordinate = stretch.start + stretch.sense * (distance - self._before(stretch))
        return stretch, float(np.clip(coordinate, *stretch.positions[[0, -1]]))

    def boxes(self, stretch: Stretch) -> Floats:
        """How much of the channel's length each of a stretch's mesh lines stands for.

        A box reaches halfway to the next line, even across a junction, or else to a corner or to
        the gate's edge.
        """
        along = stretch.along
        borders = np.array([along[0], *(along[1:] + along[:-1]) / 2, along[-1]])
        borders = borders[[*stretch.lines, stretch.lines[-1] + 1]]
        source_side, drain_side = (0, -1)[:: stretch.sense]
        if stretch is not self.stretches[0] or self.ends == UNDER_GATE:
            borders[source_side] = stretch.start
        if stretch is not self.stretches[-1] or self.ends == UNDER_GATE:
            borders[drain_side] = stretch.end
        return np.diff(borders)

    def _before(self, stretch: Stretch) -> float:
        """The length from the source to where a stretch starts."""
        return sum(each.length for each in self.stretches[: self.stretches.index(stretch)])
