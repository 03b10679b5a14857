"""Curves that lie on each other are drawn in different widths, so that none is hidden."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from dsim.arrays import Floats

_CLOSE = 0.004  # of the panel's height: about a line's width
_SHARE = 0.4  # of a curve, which must be hidden for it to count
_WIDER, _MOST_STEPS, _MOST_CURVES = 1.7, 4, 40


def separate(panel: Axes) -> None:
    """Widen each curve by how many later ones cover it. Call it before making the legend."""
    lines = [line for line in panel.lines if line.get_transform() == panel.transData]
    lines = [line for line in lines if line.get_linestyle() != "None" and len(line.get_path()) > 1]
    if not 2 <= len(lines) <= _MOST_CURVES:
        return
    curves = [_on_scale(panel, line) for line in lines]
    heights = np.concatenate([curve[:, 1] for curve in curves])
    close = _CLOSE * (np.ptp(heights) if len(heights) else 0)
    steps = [0] * len(lines)
    for k in reversed(range(len(lines))):
        above = (j for j in range(k + 1, len(lines)) if _covers(curves[j], curves[k], close))
        steps[k] = min(max((steps[j] + 1 for j in above), default=0), _MOST_STEPS)
        if steps[k]:
            lines[k].set_linewidth(1.5 + _WIDER * steps[k])
            lines[k].set_markersize(max(lines[k].get_markersize(), 4 + _WIDER * steps[k]))


def _on_scale(panel: Axes, line: Line2D) -> Floats:
    """Its finite points in the order of x, as logarithms on a logarithmic axis."""
    points = panel.transScale.transform(line.get_xydata())
    points = points[np.isfinite(points).all(1)]
    return points[np.argsort(points[:, 0], kind="stable")]


def _covers(upper: Floats, lower: Floats, close: float) -> bool:
    if not (len(upper) and len(lower)):
        return False
    x = np.linspace(lower[0, 0], lower[-1, 0], 100)
    height = np.interp(x, *lower.T)
    apart = abs(np.interp(x, upper[:, 0], upper[:, 1], left=np.inf, right=np.inf) - height)
    # Currents share the zero line until they rise from it, and that hides nothing.
    counts = abs(height) > 5 * close
    return bool(np.mean((apart <= close) & counts) >= _SHARE or apart.max() <= close)
