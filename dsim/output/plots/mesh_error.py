"""The error of a mesh along each sweep."""

from collections import defaultdict

import numpy as np
from matplotlib.figure import Figure

from dsim.output.plots.canvas import panels, verbatim
from dsim.output.plots.coinciding import separate
from dsim.results import Result
from dsim.results.table import axis_label, rows_of

_MOST_LABELS = 10


def mesh_error_figure(result: Result) -> Figure | None:
    """Each device's main current in per cent, and node voltages in mV.

    Where the three meshes do not converge regularly, a cross shows the change to the finest.
    """
    devices: dict[str, str] = {}
    curves: dict[bool, dict[str, list]] = defaultdict(lambda: defaultdict(list))
    for row in rows_of(result):
        name, swept = row["column"], [axis for axis in result.axes if row[axis] is not None]
        is_voltage, is_regular = name.startswith("v("), row["error"] is not None
        if is_voltage or devices.setdefault(name.partition("(")[2], name) == name:
            truth = row["extrapolated"] if is_regular else row["finest"]
            error = (row["value"] - truth) * (1e3 if is_voltage else 100 / truth if truth else 0)
            label = " ".join([row["analysis"], name, *(f"{a}={row[a]:g}" for a in swept[1:])])
            curves[is_voltage][label].append((row[swept[0]] if swept else 0, error, is_regular))
    figure, axes = panels(1, len(curves), result.title)
    for panel, (is_voltage, lines) in zip(axes, curves.items(), strict=True):
        for label, points in lines.items():
            x, errors, regular = np.array(points, float).T
            (line,) = panel.plot(x, np.where(regular, errors, np.nan), ".-", label=verbatim(label))
            panel.plot(x[regular == 0], errors[regular == 0], "x", color=line.get_color())
        if not all(point[2] for points in lines.values() for point in points):
            panel.plot([], [], "x", color="gray", label="not yet regular: against the finest mesh")
        along = axis_label(result.axes[0], result) if result.axes else ""
        panel.set(xlabel=verbatim(along), ylabel=f"mesh error ({'mV' if is_voltage else '%'})")
        separate(panel)
        if len(lines) <= _MOST_LABELS:
            panel.legend(fontsize="small")
    return figure
