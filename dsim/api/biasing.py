"""One device between grounded voltage sources, with no deck to write."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from dsim.api.running import KeptFields, run
from dsim.arrays import Floats
from dsim.deck.commands.options import kelvin
from dsim.deck.text.vocabulary import unknown
from dsim.device import Device
from dsim.device.terminals import BIPOLAR, DIODE, MOSFET, labels
from dsim.errors import InputError
from dsim.netlist import DC, Deck, OperatingPoint, Options, Sweep, Transistor
from dsim.netlist.deck import between_sources
from dsim.results import Result
from dsim.solver.options import SolverOptions

_NAMES = {DIODE: "d1", BIPOLAR: "q1"}


def solve(
    device: Device,
    *,
    drain: float = 0.0,
    gate: float = 0.0,
    source: float = 0.0,
    bulk: float = 0.0,
    width: float = 1e-6,
    temperature: float = 27.0,
    cv: float | None = None,
    solver: SolverOptions | None = None,
    **terminals: float,
) -> Result:
    """The steady state at one bias (V), as a result of one row with its fields.

    Every terminal is biased by its name, as in `gate=1`, `anode=0.7` or `base=0.8`. As in a deck,
    `width` is in m and `temperature` in Celsius; a one-dimensional device's area is its width
    times 1 um. The device is m1, or d1 if it is a diode and q1 if it is a bipolar. A frequency
    `cv` (Hz) adds columns such as gm(m1), cgg(m1) and ft(m1); at 0 they are quasi-static.
    """
    bias = _bias(device, drain=drain, gate=gate, source=source, bulk=bulk, **terminals)
    if any(values.ndim for values in bias.values()):
        raise InputError("solve takes one voltage for each terminal; sweep takes arrays")
    deck = _deck(device, bias, width, temperature, cv)
    return run(replace(deck, analyses=(OperatingPoint(),)), solver=solver)["op"]


def sweep(
    device: Device,
    *,
    drain: ArrayLike = 0.0,
    gate: ArrayLike = 0.0,
    source: ArrayLike = 0.0,
    bulk: ArrayLike = 0.0,
    inner: str | None = None,
    width: float = 1e-6,
    temperature: float = 27.0,
    cv: float | None = None,
    fields: KeptFields = "last",
    solver: SolverOptions | None = None,
    **terminals: ArrayLike,
) -> Result:
    """Like `solve`, over an array of voltages on one terminal or on two.

    Of two, the `inner` one varies fastest; by default it is the one with more values.
    The swept columns are named by the terminals' initials: vd, vg, va and so on.
    """
    bias = _bias(device, drain=drain, gate=gate, source=source, bulk=bulk, **terminals)
    swept = [terminal for terminal, values in bias.items() if values.ndim]
    if len(swept) not in (1, 2):
        raise InputError(f"sweep needs arrays on one or two terminals, and got {len(swept)}")
    if inner is not None and inner not in swept:
        raise InputError(f"inner is {inner!r}, not one of the swept terminals: {', '.join(swept)}")
    swept.sort(key=lambda terminal: (terminal != inner, -bias[terminal].size))
    label = dict(zip(bias, labels(device.terminals), strict=True))
    analysis = DC(tuple(Sweep(f"v{label[t]}", tuple(bias[t].tolist())) for t in swept))
    deck = _deck(device, bias, width, temperature, cv)
    return run(replace(deck, analyses=(analysis,)), fields=fields, solver=solver)["dc"]


def _bias(device: Device, /, **voltages: ArrayLike) -> dict[str, Floats]:
    """The voltages of all the device's terminals, in their order."""
    if not isinstance(device, Device):
        raise InputError("expected a Device; a deck's is deck.transistors[0].device")
    bias = dict.fromkeys(device.terminals, np.zeros(()))
    for terminal, given in voltages.items():
        if terminal not in (*bias, *MOSFET):
            raise unknown("argument or terminal", terminal, bias, None)
        values = np.asarray(given)
        is_real = values.dtype.kind in "iuf" and np.isfinite(values).all()
        if not (is_real and values.ndim <= 1 and values.size):
            raise InputError(f"{terminal} must be a finite number or a list of them, in V")
        if values.any() and terminal not in device.connected:
            own = ", ".join(device.connected)
            raise InputError(f"the device has no {terminal} contact to bias; it has {own}")
        if terminal in bias:
            bias[terminal] = values.astype(float)
    return bias


def _deck(
    device: Device, bias: dict[str, Floats], width: float, celsius: float, cv: float | None
) -> Deck:
    if not 0 < width < math.inf:
        raise InputError("width must be finite and above 0")
    if cv is not None and (isinstance(cv, bool) or not 0 <= cv < math.inf):
        raise InputError("cv must be a frequency in Hz, such as 1e6, or 0 for the quasi-static C-V")
    options = Options(temperature=kelvin(celsius, None), cv_frequency=cv)
    transistor = Transistor(_NAMES.get(device.terminals, "m1"), (), device, width)
    return between_sources(transistor, (values.flat[0] for values in bias.values()), options)
