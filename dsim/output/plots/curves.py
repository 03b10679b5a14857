"""The curves of an analysis: I-V, node voltages, Bode plots, waveforms and C-V."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from dsim.arrays import Floats
from dsim.output.plots.canvas import panels
from dsim.output.plots.lines import draw_lines
from dsim.output.printing import evaluate, split_form
from dsim.results import Result

_CURRENTS = "i", "id", "ig", "is", "ib"


class _Panel(NamedTuple):
    signals: dict[str, Floats]
    label: str
    log: bool = False


def curve_figure(result: Result, printed: Sequence[str] = ()) -> Figure | None:
    """The voltages and currents that are `printed`, or else those that tell something."""
    voltages, currents = _named(result, printed, "v"), _named(result, printed, *_CURRENTS)
    if result.kind == "dc":
        return _figure(result, _steady_panels(result, voltages, currents))
    if not (voltages or currents):
        currents = _columns(result, "i")
        voltages = _columns(result, "v")
        if currents and all(np.all(values == values[0]) for values in voltages.values()):
            voltages = {}  # all imposed by sources
    if result.kind == "ac":
        return _figure(result, [*_bode(voltages, "V"), *_bode(currents, "A")])
    voltages = voltages or _columns(result, "v")
    return _figure(result, [_Panel(voltages, "voltage (V)"), _Panel(currents, "current (A)")])


def small_signal_figure(result: Result, transistor: str) -> Figure | None:
    """The gate's capacitances, the conductances and fT of one transistor along a sweep."""

    def own(*names: str) -> dict[str, Floats]:
        return {f"{name}({transistor})": abs(result[f"{name}({transistor})"]) for name in names}

    return _figure(
        result,
        [
            _Panel(own("cgg", "cgs", "cgd", "cgb"), "|capacitance| (F)"),
            _Panel(own("gm"), "transconductance (S)"),
            _Panel(own("gds", "gmb"), "conductance (S)"),
            _Panel(own("ft"), "transit frequency (Hz)"),
        ],
    )


def _steady_panels(
    result: Result, voltages: dict[str, Floats], currents: dict[str, Floats]
) -> list[_Panel]:
    voltages = {
        name: values
        for name, values in (voltages or _columns(result, "v")).items()
        if not _is_imposed(values, result)
    }
    currents = _columns(result, "id") or currents or _columns(result, "i")
    return [
        _Panel(voltages, "voltage (V)"),
        _Panel(currents, "current (A)"),
        _Panel({} if voltages else currents, "|current| (A)", log=True),
    ]


def _is_imposed(voltage: Floats, result: Result) -> bool:
    """Whether it is constant or only follows a swept source."""
    drives = [0.0, *(sign * result[axis] for axis in result.axes for sign in (1, -1))]
    return any(np.ptp(voltage - drive) < 1e-9 for drive in drives)


def _bode(signals: dict[str, Floats], unit: str) -> list[_Panel]:
    alive = {name: z for name, z in signals.items() if np.any(z != 0)}
    decibels = {name: 20 * np.log10(np.where(z != 0, abs(z), np.nan)) for name, z in alive.items()}
    phases = {name: np.degrees(np.unwrap(np.angle(z))) for name, z in alive.items()}
    return [_Panel(decibels, f"magnitude (dB{unit})"), _Panel(phases, "phase (degrees)")]


def _columns(result: Result, function: str) -> dict[str, Floats]:
    return {name: values for name, values in result.items() if name.startswith(f"{function}(")}


def _named(result: Result, printed: Sequence[str], *functions: str) -> dict[str, Floats]:
    """The printed quantities of these kinds, with forms such as vdb(a) taken back to v(a)."""
    names = (split_form(expression)[0] for expression in printed)
    return {
        name: evaluate(name, result) + np.zeros(result.points)
        for name in names
        if name.partition("(")[0] in functions
    }


def _figure(result: Result, wanted: list[_Panel]) -> Figure | None:
    wanted = [panel for panel in wanted if panel.signals]
    if not wanted:
        return None
    if result.kind == "tran":
        figure, axes = panels(len(wanted), 1, result.title, size=(10, 3.4))
    else:
        columns = min(len(wanted), 2)
        figure, axes = panels(len(wanted) // columns, columns, result.title)
    for panel, content in zip(axes, wanted, strict=True):
        draw_lines(panel, result, *content)
    return figure
