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
from dsim.extract.cuts.landmarks import Frame
from dsim.output.plots.scales import scaled_label

_PIXELS = 500
_TICKS = 7


class Section:
    """One panel that shows a mesh with lines at `x` and `y` (um), with y pointing down.

    On linear axes it may show a `frame` alone.
    """

    def __init__(
        self, panel: Axes, x: Floats, y: Floats, stretched: bool, frame: Frame | None = None
    ) -> None:
        self.panel, self._lines = panel, (x, y)
        #: Where the mesh lines are drawn.
        self.x, self.y = (np.arange(len(v), dtype=float) if stretched else v for v in (x, y))
        self._frame = frame = frame or ((self.x[0], self.x[-1]), (self.y[0], self.y[-1]))
        self._across, self._down = _pixels(self.x, *frame[0]), _pixels(self.y, *frame[1])
        panel.set(xlim=frame[0], ylim=frame[1][::-1], xlabel="x (µm)", ylabel="y (µm)")
        panel.tick_params(labelsize="small")
        for axis, lines in ((panel.xaxis, x), (panel.yaxis, y)) if stretched else ():
            fine, middle, far = np.quantile(abs(lines), [0.3, 0.5, 1])
            label, unit = scaled_label(axis.get_label_text(), far if fine > 0.03 else middle)
            axis.set_label_text(label)
            axis.set_ticks(*_ticks(lines / unit))

    def placed(self, points: Floats) -> Floats:
        """Where points are drawn. Their last index tells x from y."""
        drawn = self.x, self.y
        return np.stack([np.interp(points[..., k], self._lines[k], drawn[k]) for k in (0, 1)], -1)

    def shade(self, nodes: Floats, cells: Mask, norm: Normalize, cmap: str) -> ScalarMappable:
        """Values at the nodes, interpolated on the colour scale within the given cells."""
        nodes = np.ma.filled(norm(np.ma.masked_invalid(nodes)), np.nan)
        (i, u), (j, v) = self._across, self._down
        rows = nodes[i] * (1 - u[:, None]) + nodes[i + 1] * u[:, None]
        image = np.where(cells[i][:, j], rows[:, j] * (1 - v) + rows[:, j + 1] * v, np.nan)
        self._show(image, vmin=0, vmax=1, cmap=cmap)
        return ScalarMappable(norm, cmap)

    def fill(self, cells: Floats, **style: Any) -> None:
        """One value for each cell; NaN leaves it empty."""
        self._show(cells[self._across[0]][:, self._down[0]], **style)

    def _show(self, image: Floats, **style: Any) -> None:
        extent = *self._frame[0], *self._frame[1][::-1]
        self.panel.imshow(
            image.T,
            extent=extent,
            aspect="auto",
            interpolation="nearest",
            interpolation_stage="data",
            **style,
        )


def _pixels(lines: Floats, low: float, high: float) -> tuple[Ints, Floats]:
    """The cell that each pixel lies in, and how far across it."""
    centres = low + (np.arange(_PIXELS) + 0.5) / _PIXELS * (high - low)
    fraction, cell = np.modf(np.interp(centres, lines, np.arange(len(lines))))
    return cell.astype(int), fraction


def _ticks(lines: Floats) -> tuple[Ints, list[str]]:
    """Evenly spaced lines, among them the one nearest zero, with enough digits to differ."""
    step = -(-len(lines) // _TICKS)
    chosen = np.arange(int(np.argmin(abs(lines))) % step, len(lines), step)
    for digits in range(3, 16):
        labels = [_plain(position, digits) for position in lines[chosen]]
        if len(set(labels)) == len(labels):
            break
    return chosen, labels


def _plain(number: float, digits: int) -> str:
    text = np.format_float_positional(round(number, 9) + 0.0, digits, fractional=False, trim="-")
    return text.replace("-", "\u2212")
