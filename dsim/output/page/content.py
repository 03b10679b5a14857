"""What a page shows: the curves, and at each point the maps and the cuts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from dsim.arrays import Floats
from dsim.extract.cuts import choose_line, cut_along, usual_lines
from dsim.extract.cuts.landmarks import active_frame, anatomy_in
from dsim.extract.cuts.lines import is_layered
from dsim.output import outlines
from dsim.output.page.packing import deflated, literal, packed_map, rounded
from dsim.output.plots.curves import curve_panels, small_signal_panels
from dsim.output.plots.lines import curves_in, magnitudes
from dsim.output.plots.scales import scaled_label
from dsim.output.printing import control_capacitance, terminal_currents
from dsim.output.quantities import Quantity, limits, main_flow, quantities
from dsim.output.traces import INSULATORS, layers_of, panels_of
from dsim.results import Fields, Result
from dsim.results.table import axis_label, bias_at

Plain = dict[str, Any]
_DASHES = {"-": "solid", "--": "dash", ":": "dot"}


def content_of(result: Result, device: str, printed: Sequence[str]) -> Plain:
    """A `view` is a map, or one panel of a cut. Its scale is the same at all points."""
    rows = sorted(result.fields)
    states = [result.fields[row][device] for row in rows]
    points: list[Plain] = [{"row": row, "label": bias_at(result, row), "views": []} for row in rows]
    lines = [line.name for line in usual_lines(states[-1])]
    views, shapes = list[Plain](), list[Plain]()
    if not is_layered(states[-1]):
        views += _add_maps(states, points)
        shapes = _add_shapes(states, points, lines)
    for line in lines:
        views += _add_cuts(states, points, line)
    return {
        "device": device,
        "rows": result.points,
        "curves": list(_curves(result, device, printed)),
        "views": views,
        "shapes": shapes,
        "points": points,
    }


def _curves(result: Result, device: str, printed: Sequence[str]) -> Iterator[Plain]:
    if not result.axes or result.kind == "ac":
        return
    panels = curve_panels(result, printed)
    if control_capacitance(terminal_currents(result)[device]) in result:
        panels += small_signal_panels(result, device)
    axis, curves = result.axes[0], curves_in(result)
    x = result[axis]
    x_label, x_unit = scaled_label(axis_label(axis, result), abs(x).max())
    for signals, label, log in (panel for panel in panels if panel.signals):
        peak = 1.0 if log else max(abs(values).max() for values in signals.values())
        y_label, y_unit = (label, 1.0) if log else scaled_label(label, peak)
        traces = [
            {
                "name": literal(", ".join(filter(None, [name, outer]))),
                "first": rows[0],
                "x": rounded(x[rows] / x_unit),
                "y": rounded((magnitudes(x[rows], values[rows]) if log else values[rows]) / y_unit),
            }
            for name, values in signals.items()
            for outer, rows in curves
        ]
        marks = [
            {
                "text": f"{mark['name']} = {mark['value']:.3f} V",
                "x": mark["at"] / x_unit,
                "y": (abs(mark["current"]) if log else mark["current"]) / y_unit,
            }
            for mark in result.details.get("thresholds", ())
            if mark["column"] in signals
        ]
        name = label + ", logarithmic" * log
        labels = {"name": name, "x": literal(x_label), "y": literal(y_label)}
        yield labels | {"log": log, "traces": traces, "marks": marks}


def _add_maps(states: list[Fields], points: list[Plain]) -> Iterator[Plain]:
    flow = main_flow(states)
    for series in zip(*([*quantities(s, flow), _doping(s)] for s in states), strict=True):
        inside = []
        for quantity, fields, point in zip(series, states, points, strict=True):
            point["views"].append(packed_map(quantity))
            inside.append(quantity.values[np.isfinite(fields["electron_density"])])
        low, high = limits(quantity, np.concatenate(inside))
        label, unit = quantity.label, 1.0
        if quantity.scale == "linear":
            label, unit = scaled_label(label, max(-low, high))
        shares = np.linspace(0, 1, 17)
        yield {
            "kind": "map",
            "name": f"map: {quantity.name}",
            "label": literal(label),
            "unit": unit,
            "scale": quantity.scale,
            "limits": [low / unit, high / unit],
            "colours": [[at, to_hex(colormaps[quantity.colours](at))] for at in shares],
            "inInsulators": quantity.in_insulators,
        }


def _doping(fields: Fields) -> Quantity:
    return Quantity("net doping", "cm⁻³", fields["net_doping"], "RdBu", "signed", 7)


def _add_shapes(states: list[Fields], points: list[Plain], lines: list[str]) -> list[Plain]:
    """One for each structure; a sweep of a parameter has several."""
    alike: dict[int, list[Fields]] = {}
    for fields, point in zip(states, points, strict=True):
        alike.setdefault(id(fields.anatomy), []).append(fields)
        point["shape"] = list(alike).index(id(fields.anatomy))
    return [_shape(group, lines) for group in alike.values()]


def _shape(states: list[Fields], lines: list[str]) -> Plain:
    fields, frame = states[0], active_frame(states)
    anatomy = anatomy_in(fields)
    labels, units = zip(
        *(scaled_label(f"{axis} (µm)", np.abs(frame[k]).max()) for k, axis in enumerate("xy")),
        strict=True,
    )

    def path(pieces: Sequence[Floats] | Floats) -> list[list[float]]:
        """Their x and their y, with a gap after each piece."""
        joined = np.vstack([[np.nan] * 2, *(np.vstack([p, [np.nan] * 2]) for p in pieces)])
        return [rounded(column) for column in (joined / units).T]

    cover = np.where(anatomy.material < 0, 0, 1 + outlines.insulator_colours(fields))
    return {
        "labels": labels,
        "lines": [rounded(fields.x / units[0], 9), rounded(fields.y / units[1], 9)],
        "frame": np.array(frame) / np.array(units)[:, None],
        "cover": cover.T,
        "coverColours": ["#ffffff", *INSULATORS],
        "borders": path(outlines.borders(fields)),
        "junctions": path(outlines.junctions(fields)),
        "cuts": path([choose_line(fields, line).corners for line in lines]),
        "pads": [
            {"name": literal(pad.terminal), "box": [pad.x / units[0], pad.y / units[1]]}
            for pad in outlines.pads(fields)
        ],
    }


def _add_cuts(states: list[Fields], points: list[Plain], line: str) -> Iterator[Plain]:
    cuts = [cut_along(fields, choose_line(fields, line)) for fields in states]
    ends = np.array([cut.details["shown"] for cut in cuts])
    shown = {"shown": [ends.min(), ends.max()]}
    cuts = [replace(cut, details={**cut.details, **shown}) for cut in cuts]
    x_label, x_unit = scaled_label(f"{cuts[0].details['axis']} (µm)", abs(ends).max())
    layers = [
        [
            [literal(name), start / x_unit, end / x_unit, colour]
            for name, start, end, colour in found
        ]
        for found in map(layers_of, cuts)
    ]
    for series in zip(*map(panels_of, cuts), strict=True):
        first, values = series[0], np.array([panel.limits for panel in series])
        y_label, y_unit = (
            (first.label, 1.0) if first.log else scaled_label(first.label, abs(values).max())
        )
        for panel, point, own in zip(series, points, layers, strict=True):
            traces = [
                {
                    "name": trace.label,
                    "x": rounded(trace.position / x_unit),
                    "y": rounded(trace.values / y_unit, 5),
                    "line": {"color": trace.colour, "dash": _DASHES[trace.style]}
                    | {"width": 1.3 * trace.width},
                }
                for trace in panel.traces
            ]
            point["views"].append(deflated({"traces": traces, "layers": own}))
        yield {
            "kind": "cut",
            "name": f"{line}: {first.label.rpartition(' (')[0].replace('energy', 'bands')}",
            "x": x_label,
            "y": y_label,
            "log": first.log,
            "shown": np.array(first.shown) / x_unit,
            "limits": [values.min() / y_unit, values.max() / y_unit],
        }
