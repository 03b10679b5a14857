"""The curves of an analysis: I-V, node voltages, Bode plots, waveforms and C-V."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from dsim.arrays import Floats
from dsim.output.plots.canvas import panels
from dsim.output.plots.lines import draw_lines
from dsim.output.printing import (
    control_label,
    evaluate,
    main_currents,
    split_form,
    terminal_currents,
)
from dsim.results import Result


class Signals(NamedTuple):
    signals: dict[str, Floats]
    label: str
    log: bool = False


def curve_figure(result: Result, printed: Sequence[str] = ()) -> Figure | None:
    return _figure(result, curve_panels(result, printed))


def small_signal_figure(result: Result, device: str) -> Figure | None:
    return _figure(result, small_signal_panels(result, device))


def curve_panels(result: Result, printed: Sequence[str]) -> list[Signals]:
    """The voltages and currents that are `printed`, or else those that tell something."""
    voltages, currents = _named(result, printed, "v"), _named(result, printed, "i")
    if result.kind == "dc":
        return _steady_panels(result, voltages, currents)
    if not (voltages or currents):
        currents = _columns(result, "i")
        voltages = _columns(result, "v")
        if currents and all(np.all(values == values[0]) for values in voltages.values()):
            voltages = {}  # all imposed by sources
    if result.kind == "ac":
        return [*_bode(voltages, "V"), *_bode(currents, "A")]
    voltages = voltages or _columns(result, "v")
    return [Signals(voltages, "voltage (V)"), Signals(currents, "current (A)")]


def small_signal_panels(result: Result, device: str) -> list[Signals]:
    """The capacitances at one device's gate, base or anode, its conductances and fT."""

    def own(*names: str) -> dict[str, Floats]:
        columns = (f"{name}({device})" for name in names)
        return {column: abs(result[column]) for column in columns if column in result}

    currents = terminal_currents(result)[device]
    control = control_label(currents)
    if own("cqs"):
        return [Signals(own(f"c{control * 2}", "cqs"), "capacitance (F)")]
    others = [name[1:].partition("(")[0] for name in currents] if len(currents) > 2 else []
    capacitances = own(*(f"c{control}{label}" for label in (control, *others)))
    junction = control != "g"  # its conductance and its stored charge grow exponentially
    return [
        Signals(capacitances, "|capacitance| (F)", log=junction),
        Signals(own("gm"), "transconductance (S)", log=junction),
        Signals(own("gds", "gmb", "go", "gpi", "gd"), "conductance (S)", log=junction),
        Signals(own("ft"), "transit frequency (Hz)"),
    ]


def _steady_panels(
    result: Result, voltages: dict[str, Floats], currents: dict[str, Floats]
) -> list[Signals]:
    voltages = {
        name: values
        for name, values in (voltages or _columns(result, "v")).items()
        if not _is_imposed(values, result)
    }
    devices = terminal_currents(result)
    if not voltages and devices and all(f"cqs({device})" in result for device in devices):
        return []  # capacitors pass no current; their C-V curves are drawn instead
    main = {name: result[name] for own in devices.values() for name in main_currents(own)}
    currents = main or currents or _columns(result, "i")
    return [
        Signals(voltages, "voltage (V)"),
        Signals(currents, "current (A)"),
        Signals({} if voltages else currents, "|current| (A)", log=True),
    ]


def _is_imposed(voltage: Floats, result: Result) -> bool:
    """Whether it is constant or only follows a swept source."""
    drives = [0.0, *(sign * result[axis] for axis in result.axes for sign in (1, -1))]
    return any(np.ptp(voltage - drive) < 1e-9 for drive in drives)


def _bode(signals: dict[str, Floats], unit: str) -> list[Signals]:
    alive = {name: z for name, z in signals.items() if np.any(z != 0)}
    decibels = {name: 20 * np.log10(np.where(z != 0, abs(z), np.nan)) for name, z in alive.items()}
    phases = {name: np.degrees(np.unwrap(np.angle(z))) for name, z in alive.items()}
    return [Signals(decibels, f"magnitude (dB{unit})"), Signals(phases, "phase (degrees)")]


def _columns(result: Result, function: str) -> dict[str, Floats]:
    return {name: values for name, values in result.items() if name.startswith(f"{function}(")}


def _named(result: Result, printed: Sequence[str], kind: str) -> dict[str, Floats]:
    """The printed voltages (v) or currents (i), with forms such as vdb(a) taken back to v(a)."""
    names = (split_form(expression)[0] for expression in printed)
    zeros = np.zeros(result.points)
    return {name: evaluate(name, result) + zeros for name in names if name.startswith(kind)}


def _figure(result: Result, wanted: list[Signals]) -> Figure | None:
    wanted = [panel for panel in wanted if panel.signals]
    if not wanted:
        return None
    if result.kind == "tran":
        figure, axes = panels(len(wanted), 1, result.title, size=(10, 3.4))
    else:
        columns = min(len(wanted), 2)
        figure, axes = panels(-(-len(wanted) // columns), columns, result.title)
    for panel, content in zip(axes, wanted, strict=False):
        draw_lines(panel, result, *content)
    for unused in axes[len(wanted) :]:
        unused.remove()
    return figure
