"""The lines that a device's geometry fixes, and the surfaces that lie under a gate."""

import math
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats, Mask
from dsim.device.layout import Layout
from dsim.errors import InputError
from dsim.physics.materials import OXIDE

SAME_LINE = 1e-7  # um; sides that are closer than this differ by rounding alone


class Surface(NamedTuple):
    """A straight piece of semiconductor surface that faces a conductor across an insulator."""

    axis: int  # of its normal
    position: float  # along that axis
    inwards: int  # the sense of the way into the semiconductor
    reach: float  # the position at which the semiconductor ends
    low: float  # its ends along the other axis
    high: float
    oxide: float  # um of oxide that have the insulator's capacitance
    of_gate: bool  # the semiconductor is itself a gate


def fixed_lines(outline: Iterable[float], others: Iterable[float], name: str) -> Floats:
    """The finite positions of `outline`, and those of `others` that lie among them."""
    lines = [position for position in outline if math.isfinite(position)]
    low, high = min(lines, default=0.0), max(lines, default=0.0)
    if high - low <= SAME_LINE:
        raise InputError(f"an automatic mesh needs regions that say where {name} begins and ends")
    every = np.sort([*lines, *(position for position in others if low < position < high)])
    return every[np.diff(every, prepend=-np.inf) > SAME_LINE]


def gated_surfaces(layout: Layout, gates: Mask) -> Iterator[Surface]:
    """All of them, from a layout on the fixed lines; `gates` are its `gate_cells`."""
    for axis in (0, 1):
        across = layout.mesh.x if axis else layout.mesh.y
        for inwards in (1, -1):
            lines = (layout.mesh.y if axis else layout.mesh.x)[::inwards]
            semiconductor, permittivity, terminal, gate = (
                (array if axis else array.T)[:, ::inwards]
                for array in (layout.semiconductor, layout.permittivity, layout.terminal, gates)
            )
            metal = (terminal[:-1] >= 0) & (terminal[:-1] == terminal[1:])
            found = []
            for column, row in np.argwhere(
                semiconductor & ~np.pad(semiconductor, ((0, 0), (1, 0)))[:, :-1]
            ):
                cells = semiconductor[column]
                if oxide := _oxide_before(row, lines, cells, permittivity[column], metal[column]):
                    end = row + np.append(cells[row:], False).argmin()
                    found.append((row, column, lines[end], oxide, gate[column, row]))
            # Neighbouring columns under the same insulator make one surface.
            for (row, _, reach, oxide, of_gate), run in groupby(
                enumerate(sorted(found)), lambda e: (e[1][0], e[1][1] - e[0], *e[1][2:])
            ):
                columns = [column for _, (_, column, *_) in run]
                ends = across[columns[0]], across[columns[-1] + 1]
                yield Surface(axis, lines[row], inwards, reach, *ends, oxide, bool(of_gate))


def _oxide_before(
    row: int, lines: Floats, semiconductor: Mask, permittivity: Floats, metal: Mask
) -> float:
    """The equivalent oxide from a line of a column back to a conductor; 0 if there is none."""
    oxide = 0.0
    while not metal[row] and not (row and semiconductor[row - 1]):
        row -= 1
        if row < 0 or not permittivity[row]:
            return 0.0
        oxide += abs(lines[row + 1] - lines[row]) * OXIDE.permittivity / permittivity[row]
    return oxide
