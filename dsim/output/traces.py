"""What the picture of a cut shows, whichever library draws it."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats
from dsim.results import Result

ELECTRONS, HOLES, INK, GREY = "#1f77b4", "#d62728", "#222222", "#aaaaaa"
METAL, INSULATORS = "#d4d4d4", ("#c5e4f0", "#cde6cf", "#d8d0f0", "#e3ddd0")
_CARRIERS = {"electron": (ELECTRONS, "-"), "hole": (HOLES, "--")}
_STUB = 0.08  # how far a metal without thickness is drawn, over the length that is shown
_DECADES = 20  # of density


class Trace(NamedTuple):
    label: str
    position: Floats
    values: Floats
    colour: str
    style: str = "-"
    width: float = 1.5


class Panel(NamedTuple):
    label: str
    traces: list[Trace]
    shown: tuple[float, float]  # the limits of the position
    limits: tuple[float, float]  # and of the values
    log: bool = False


class Layer(NamedTuple):
    """A stretch of one material. A semiconductor has no colour."""

    name: str
    start: float
    end: float
    colour: str


def layers_of(cut: Result) -> list[Layer]:
    position, layers, insulators = cut["position"], [], dict[str, str]()
    for name, group in groupby(range(cut.points), lambda row: str(cut["material"][row])):
        rows, colour = list(group), ""
        if name == "metal":
            name, colour = str(cut["contact"][rows[0]]), METAL
        elif np.isnan(cut["electron_density"][rows[0]]):
            colour = insulators.setdefault(name, INSULATORS[len(insulators) % len(INSULATORS)])
        layers.append(Layer(name, position[rows[0]], position[rows[-1]], colour))
    stubs = [Layer(str(cut["contact"][row]), *span, METAL) for row, span in _stubs(cut).items()]
    return sorted(layers + stubs, key=lambda layer: layer.start)


def panels_of(cut: Result) -> list[Panel]:
    """Four: bands, densities, field, and currents or, through an insulator, the bands close up."""
    stubs = [end for span in _stubs(cut).values() for end in span]
    shown = min([cut.details["shown"][0], *stubs]), max([cut.details["shown"][1], *stubs])
    # Between two pieces of the device, where the line is in the open, the curves break.
    breaks = cut.details.get("breaks", [])
    position = np.insert(cut["position"], breaks, np.nan)

    def trace(label: str, values: Floats, *look: object) -> Trace:
        return Trace(label, position, np.insert(values, breaks, np.nan), *look)  # type: ignore[arg-type]

    bands = [trace(label, values, *look) for label, values, *look in _energies(cut)]
    bands += _metal(cut)
    densities = [trace("|net doping|", abs(cut["net_doping"]), GREY, "-", 3.0)]
    densities += [trace(f"{c}s", cut[f"{c}_density"], *look) for c, look in _CARRIERS.items()]
    fields = [trace("along the cut", cut["field_along"], INK)]
    sideways = np.sqrt(abs(cut["field_x"] ** 2 + cut["field_y"] ** 2 - cut["field_along"] ** 2))
    if sideways.max() > 1e-3 * abs(cut["field_along"]).max():
        fields.append(trace("|normal to the cut|", sideways, "#2ca02c", "--"))
    wanted = [
        _panel("energy (eV)", bands, shown),
        _panel("density (cm⁻³)", densities, shown, log=True),
        _panel("field (V/cm)", fields, shown),
    ]
    in_semiconductor = np.isfinite(cut["electron_density"])
    seen = (cut["position"] >= shown[0]) & (cut["position"] <= shown[1])
    if in_semiconductor[seen].any() and not in_semiconductor[seen].all():
        spans = [np.clip([s.start, s.end], *shown) for s in layers_of(cut) if not s.colour]
        inner = [trace(e[0], np.where(in_semiconductor, e[1], np.nan), INK) for e in _energies(cut)]
        widest = max(spans, key=lambda span: np.ptp(span))  # not a polysilicon gate
        limits = _limits(inner, tuple(widest), log=False)
        return [wanted[0], Panel("energy, close up (eV)", bands, shown, limits), *wanted[1:]]
    currents = [trace(f"{c}s", cut[f"{c}_current_along"], *look) for c, look in _CARRIERS.items()]
    return [*wanted, _panel("current density along the cut (A/cm²)", currents, shown, least=1e-9)]


def _energies(cut: Result) -> list[tuple[str, Floats, str, str, float]]:
    """In equilibrium the Fermi levels coincide, so that the dots must show between the dashes."""
    if "conduction_band" in cut:
        edges = [
            ("conduction band", cut["conduction_band"], INK, "-", 1.5),
            ("valence band", cut["valence_band"], "#777777", "-", 1.5),
        ]
    else:  # fields that were saved without band edges
        edges = [("intrinsic level", -cut["potential"], INK, "-", 1.5)]
    return [
        *edges,
        ("electron Fermi level", cut["electron_fermi_level"], ELECTRONS, "--", 1.6),
        ("hole Fermi level", cut["hole_fermi_level"], HOLES, ":", 1.8),
    ]


def _metal(cut: Result) -> list[Trace]:
    level, position = cut.get("metal_fermi_level"), cut["position"]
    if level is None or np.isnan(level).all():
        return []
    for row, span in _stubs(cut).items():
        position = np.append(position, [np.nan, *span])
        level = np.append(level, [np.nan, *[cut["metal_fermi_level"][row]] * 2])
    return [Trace("metal Fermi level", position, level, "#9467bd", "-", 2.5)]


def _stubs(cut: Result) -> dict[int, tuple[float, float]]:
    """Room for the metals that end the cut and have no thickness of their own, by their rows."""
    (low, high), stubs = cut.details["shown"], {}
    for row, way in (0, -1), (-1, 1):
        at, is_metal = cut["position"][row], "metal_fermi_level" in cut
        is_metal = is_metal and np.isfinite(cut["metal_fermi_level"][row])
        if is_metal and cut["material"][row] != "metal" and low - 1e-9 <= at <= high + 1e-9:
            start, end = sorted([at, at + way * _STUB * (high - low)])
            stubs[row] = start, end
    return stubs


def _panel(
    label: str,
    traces: list[Trace],
    shown: tuple[float, float],
    log: bool = False,
    least: float = 1e-3,
) -> Panel:
    return Panel(label, traces, shown, _limits(traces, shown, log, least), log)


def _limits(
    traces: list[Trace], shown: tuple[float, float], log: bool, least: float = 1e-3
) -> tuple[float, float]:
    """Around the values that are shown. A range of `least` keeps rounding errors flat."""
    inside = (t.values[(t.position >= shown[0]) & (t.position <= shown[1])] for t in traces)
    values = np.concatenate([[], *inside])
    values = np.log10(values[values > 0]) if log else values[np.isfinite(values)]
    low, high = (values.min(), values.max()) if len(values) else (0.0, 1.0)
    low = max(low, high - _DECADES) if log else low
    margin = max(0.06 * (high - low), 0.5 if log else least, 1e-4 * abs(high))
    return (10 ** (low - margin), 10 ** (high + margin)) if log else (low - margin, high + margin)
