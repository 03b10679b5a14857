"""One device between grounded voltage sources, with no deck to write."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from dsim.api.running import KeptFields, run
from dsim.arrays import Floats
from dsim.deck.commands.options import kelvin
from dsim.device import TERMINALS, Device
from dsim.errors import InputError
from dsim.netlist import DC, Deck, OperatingPoint, Options, Sweep, Transistor
from dsim.netlist.deck import between_sources
from dsim.results import Result
from dsim.solver.options import SolverOptions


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
) -> Result:
    """The steady state at one bias (V), as a result of one row with its fields.

    As in a deck, `width` is in m and `temperature` in Celsius. The transistor is m1. A frequency
    `cv` (Hz) adds the columns gm(m1), gds(m1), gmb(m1), cgg(m1) and its like, and ft(m1).
    """
    bias = _bias(device, drain, gate, source, bulk)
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
) -> Result:
    """Like `solve`, over an array of voltages on one terminal or on two.

    Of two, the `inner` one varies fastest; by default it is the one with more values.
    The swept columns are named vd, vg, vs and vb.
    """
    bias = _bias(device, drain, gate, source, bulk)
    swept = [terminal for terminal in TERMINALS if bias[terminal].ndim]
    if len(swept) not in (1, 2):
        raise InputError(f"sweep needs arrays on one or two terminals, and got {len(swept)}")
    if inner is not None and inner not in swept:
        raise InputError(f"inner is {inner!r}, not one of the swept terminals: {', '.join(swept)}")
    swept.sort(key=lambda terminal: (terminal != inner, -bias[terminal].size))
    analysis = DC(tuple(Sweep(f"v{t[0]}", tuple(bias[t].tolist())) for t in swept))
    deck = _deck(device, bias, width, temperature, cv)
    return run(replace(deck, analyses=(analysis,)), fields=fields, solver=solver)["dc"]


def _bias(device: Device, *voltages: ArrayLike) -> dict[str, Floats]:
    if not isinstance(device, Device):
        raise InputError("expected a Device; a deck's is deck.transistors[0].device")
    bias = {}
    for terminal, given in zip(TERMINALS, voltages, strict=True):
        values = np.asarray(given)
        is_real = values.dtype.kind in "iuf" and np.isfinite(values).all()
        if not (is_real and values.ndim <= 1 and values.size):
            raise InputError(f"{terminal} must be a finite number or a list of them, in V")
        if values.any() and all(contact.terminal != terminal for contact in device.contacts):
            raise InputError(f"the device has no {terminal} contact to bias")
        bias[terminal] = values.astype(float)
    return bias


def _deck(
    device: Device, bias: dict[str, Floats], width: float, celsius: float, cv: float | None
) -> Deck:
    if not 0 < width < math.inf:
        raise InputError("width must be finite and above 0")
    if cv is not None and (cv is True or not 0 < cv < math.inf):
        raise InputError("cv must be a frequency above 0 Hz, such as 1e6")
    options = Options(temperature=kelvin(celsius, None), cv_frequency=cv)
    transistor = Transistor("m1", ("d", "g", "s", "b"), device, width)
    return between_sources(transistor, (values.flat[0] for values in bias.values()), options)
