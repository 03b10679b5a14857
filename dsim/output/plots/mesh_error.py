"""The error of a mesh along each sweep."""

from collections import defaultdict

import numpy as np
from matplotlib.figure import Figure

from dsim.output.plots.canvas import panels, verbatim
from dsim.results import Result
from dsim.results.table import axis_unit, rows_of

_MOST_LABELS = 10


def mesh_error_figure(result: Result) -> Figure | None:
    """Each device's main current in per cent, and node voltages in mV.

    There is a gap where the three meshes do not converge regularly.
    """
    devices: dict[str, str] = {}
    curves: dict[bool, dict[str, list]] = defaultdict(lambda: defaultdict(list))
    for row in rows_of(result):
        name, swept = row["column"], [axis for axis in result.axes if row[axis] is not None]
        is_voltage, error = name.startswith("v("), row["error"]
        if is_voltage or devices.setdefault(name.partition("(")[2], name) == name:
            scale = 1e3 if is_voltage else row["extrapolated"] and 100 / row["extrapolated"]
            label = " ".join([row["analysis"], name, *(f"{a}={row[a]:g}" for a in swept[1:])])
            point = row[swept[0]] if swept else 0, error * scale if error and scale else error
            curves[is_voltage][label].append(point)
    figure, axes = panels(1, len(curves), result.title)
    for panel, (is_voltage, lines) in zip(axes, curves.items(), strict=True):
        for label, points in lines.items():
            panel.plot(*np.array(points, float).T, ".-", label=verbatim(label))
        along = f"{result.axes[0]} ({axis_unit(result.axes[0])})" if result.axes else ""
        panel.set(xlabel=verbatim(along), ylabel=f"mesh error ({'mV' if is_voltage else '%'})")
        if len(lines) <= _MOST_LABELS:
            panel.legend(fontsize="small")
    return figure
