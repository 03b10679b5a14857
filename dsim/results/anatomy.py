"""What lies where in a device. Fields carry it, so that they can be cut and drawn on their own."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from dsim.arrays import Floats, Ints, Mask

Point = tuple[float, float]  # x and y, in um


class Substance(NamedTuple):
    """A material. A semiconductor's band edges are among the fields, and so are not here."""

    name: str
    insulates: bool
    affinity: float = 0.0  # eV
    gap: float = 0.0


class Surface(NamedTuple):
    """A straight piece of a semiconductor's surface, and the unit vector into the body."""

    start: Point
    end: Point
    inwards: Point


@dataclass(frozen=True, eq=False)
class Anatomy:
    """Arrays are indexed [ix, iy]. An index of -1 stands for nothing."""

    material: Ints  # over cells, into `substances`
    substances: tuple[Substance, ...]
    terminal: Ints  # over nodes, into `terminals`
    terminals: tuple[str, ...]
    workfunction: Floats  # over nodes, in eV, of the contacts on insulators
    vacuum_level: float | None = None  # eV, where the potential is zero
    channel: tuple[Surface, ...] = ()  # from source to drain
    middle: Point | None = None  # of the channel

    @property
    def insulator(self) -> Mask:
        """Over cells."""
        return np.array([*(each.insulates for each in self.substances), False])[self.material]

    @property
    def semiconductor(self) -> Mask:
        """Over cells."""
        return (self.material >= 0) & ~self.insulator

    def on_terminal(self, name: str) -> Mask:
        """The nodes of a terminal's contacts."""
        return np.array([*(each == name for each in self.terminals), False])[self.terminal]

    @classmethod
    def guessed(cls, raw: Mapping[str, Floats]) -> "Anatomy":
        """Semiconductor where there are mobilities, and insulator where there is only a field."""

        def on_all_edges(quantity: str) -> Ints:
            along_x, along_y = (np.isfinite(raw[f"{quantity}_{axis}"]) for axis in "xy")
            return 1 * (along_x[:, :-1] & along_x[:, 1:] & along_y[:-1] & along_y[1:])

        material = on_all_edges("field") + on_all_edges("electron_mobility") - 1
        substances = Substance("insulator", True), Substance("semiconductor", False)
        nodes = raw["potential"].shape
        return cls(material, substances, np.full(nodes, -1), (), np.zeros(nodes))

    @classmethod
    def from_plain(cls, stored: dict[str, Any]) -> "Anatomy":
        """From its attributes, after JSON has turned them into lists."""
        return cls(
            np.array(stored["material"]),
            tuple(Substance(*each) for each in stored["substances"]),
            np.array(stored["terminal"]),
            tuple(stored["terminals"]),
            np.array(stored["workfunction"], float),
            stored["vacuum_level"],
            tuple(Surface(*map(tuple, each)) for each in stored["channel"]),
            stored["middle"] and tuple(stored["middle"]),
        )
