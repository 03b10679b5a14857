"""A device's cross-section, on linear axes or stretched so that every mesh space is equally wide.

A mesh is fine where layers are thin, so stretching shows an inversion layer or a gate oxide on
whichever side of the device it lies.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from dsim.arrays import Floats, Ints, Mask

_PIXELS = 600
_TICKS = 8


class Section:
    """One panel that shows a mesh with lines at `x` and `y` (um), with y pointing down."""

    def __init__(self, panel: Axes, x: Floats, y: Floats, stretched: bool) -> None:
        self.panel = panel
        #: Where the mesh lines are drawn.
        self.x, self.y = (np.arange(len(v), dtype=float) if stretched else v for v in (x, y))
        panel.set(xlim=self.x[[0, -1]], ylim=self.y[[-1, 0]], xlabel="x (µm)", ylabel="y (µm)")
        panel.set_title(
            "every mesh space equally wide" if stretched else "linear axes", size=9, color="0.35"
        )
        panel.tick_params(labelsize="small")
        for axis, lines in ((panel.xaxis, x), (panel.yaxis, y)) if stretched else ():
            axis.set_ticks(*_ticks(lines))

    def shade(self, nodes: Floats, cells: Mask, norm: Normalize, cmap: str) -> ScalarMappable:
        """Values at the nodes, interpolated on the colour scale within the given cells."""
        nodes = np.ma.filled(norm(np.ma.masked_invalid(nodes)), np.nan)
        (i, u), (j, v) = _pixels(self.x), _pixels(self.y)
        rows = nodes[i] * (1 - u[:, None]) + nodes[i + 1] * u[:, None]
        image = np.where(cells[i][:, j], rows[:, j] * (1 - v) + rows[:, j + 1] * v, np.nan)
        self._show(image, vmin=0, vmax=1, cmap=cmap)
        return ScalarMappable(norm, cmap)

    def fill(self, cells: Floats, **style: Any) -> None:
        """One value for each cell; NaN leaves it empty."""
        self._show(cells[_pixels(self.x)[0]][:, _pixels(self.y)[0]], **style)

    def _show(self, image: Floats, **style: Any) -> None:
        extent = self.x[0], self.x[-1], self.y[-1], self.y[0]
        self.panel.imshow(
            image.T,
            extent=extent,
            aspect="auto",
            interpolation="nearest",
            interpolation_stage="data",
            **style,
        )


def _pixels(lines: Floats) -> tuple[Ints, Floats]:
    """The cell that each pixel lies in, and how far across it."""
    centres = lines[0] + (np.arange(_PIXELS) + 0.5) / _PIXELS * (lines[-1] - lines[0])
    fraction, cell = np.modf(np.interp(centres, lines, np.arange(len(lines))))
    return cell.astype(int), fraction


def _ticks(lines: Floats) -> tuple[Ints, list[str]]:
    """Evenly spaced lines, among them the one nearest zero, with enough digits to differ."""
    step = -(-len(lines) // _TICKS)
    chosen = np.arange(int(np.argmin(abs(lines))) % step, len(lines), step)
    for digits in range(3, 16):
        labels = [f"{round(position, 12) + 0.0:.{digits}g}" for position in lines[chosen]]
        if len(set(labels)) == len(labels):
            break
    return chosen, labels
