"""A device that was built in Python, between grounded voltage sources."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dsim.api.checking import require
from dsim.arrays import Floats
from dsim.deck.commands.options import kelvin
from dsim.deck.text.vocabulary import unknown
from dsim.device import Device
from dsim.device.terminals import BIPOLAR, DIODE, MOSFET, labels
from dsim.errors import InputError, warn
from dsim.netlist import DC, Deck, OperatingPoint, Options, Sweep, Transistor
from dsim.netlist.deck import between_sources
from dsim.netlist.slips import warn_of_slips

Voltages = float | Sequence[float]
_NAMES = {DIODE: "d1", BIPOLAR: "q1"}


def on_bench(
    device: Device,
    *,
    inner: str | None = None,
    width: float = 1e-6,
    temperature: float = 27.0,
    **voltages: Voltages,
) -> Deck:
    """The deck of `sweep` or, if no terminal has a list of voltages, of `solve`.

    It warns of the slips that a deck's device is warned of.
    """
    require("width", width, float)
    require("temperature", temperature, float)
    bias = _bias(device, voltages)
    swept = [terminal for terminal, values in bias.items() if values.ndim]
    if len(swept) > 2:
        raise InputError(f"a sweep has arrays on one or two terminals, not {len(swept)}")
    if inner is not None and inner not in swept:
        raise InputError(f"inner is {inner!r}, not one of the swept terminals: {', '.join(swept)}")
    if not width > 0:
        raise InputError("width must be above 0")
    if width >= 0.1 and not device.one_dimensional:
        warn(f"the device is {width:g} m wide: widths are in metres, as in width=10e-6", None)
    swept.sort(key=lambda terminal: (terminal != inner, -bias[terminal].size))
    label = dict(zip(bias, labels(device.terminals), strict=True))
    sweeps = tuple(Sweep(f"v{label[t]}", tuple(bias[t].tolist())) for t in swept)
    transistor = Transistor(_NAMES.get(device.terminals, "m1"), (), device, width)
    options = Options(temperature=kelvin(temperature, None))
    deck = between_sources(transistor, (values.flat[0] for values in bias.values()), options)
    warn_of_slips(deck)
    return replace(deck, analyses=(DC(sweeps) if sweeps else OperatingPoint(),))


def _bias(device: Device, voltages: dict[str, Voltages]) -> dict[str, Floats]:
    """The voltages of all the device's terminals, in their order."""
    bias = dict.fromkeys(device.terminals, np.zeros(()))
    for terminal, given in voltages.items():
        if terminal not in (*bias, *MOSFET):
            raise unknown("argument or terminal", terminal, bias, None)
        require(terminal, given, Voltages)
        values = np.asarray(given)
        if not values.size:
            raise InputError(f"{terminal} must be a finite number or a list of them, in V")
        if values.any() and terminal not in device.connected:
            own = ", ".join(device.connected)
            raise InputError(f"the device has no {terminal} contact to bias; it has {own}")
        if terminal in bias:
            bias[terminal] = values.astype(float)
    return bias
