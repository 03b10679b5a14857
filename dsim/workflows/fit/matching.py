"""Matching each measured file with the deck's transistor: its length, width, type and offset."""

from collections.abc import Collection, Sequence

import numpy as np

from dsim.deck.adjustable import with_values
from dsim.deck.tables.units import length_unit
from dsim.device.automesh.outline import gated_surfaces
from dsim.device.gating import NoChannel, find_channel
from dsim.device.gating.route import FIELD_OXIDE
from dsim.device.layout import Layout
from dsim.device.pieces import gate_cells
from dsim.errors import InputError, silenced, warn
from dsim.measured import BIASES, Measurement
from dsim.netlist import Deck, Transistor
from dsim.workflows.fit.fixture import PADS, Fixture
from dsim.workflows.fit.parameters import offset_of
from dsim.workflows.fit.series import Series

LENGTH_NAMES = ("length", "lg", "lgate", "gate_length", "l")
_SAME_LENGTH = 0.25  # by this share, a gate may be longer or shorter than it is said to be


def matched(
    deck: Deck, transistor: Transistor, data: Sequence[Measurement], free: Collection[str]
) -> list[Series]:
    """Files of one length and temperature share a fixture."""
    if not transistor.device.is_mosfet:
        raise InputError(f"a fit needs a MOSFET or a MOS capacitor, and {transistor.name} is none")
    fixtures: dict[tuple[float | None, float | None], Fixture] = {}
    series, lengths = [], {one.length for one in data}
    if None in lengths and len(lengths) > 1:
        name = next(one.name for one in data if one.length is None)
        raise InputError(f"{name} gives no length, though other files do: add it, as l=1u")
    for temperature in sorted({one.temperature for one in data if one.temperature is not None}):
        deck.varied(temperature=temperature)  # warns of a model that does not know it
    for one in data:
        if (key := (one.length, one.temperature)) not in fixtures:
            sizing = _sizing(deck, transistor, one, free, alone=len(lengths) == 1)
            fixtures[key] = Fixture(deck, transistor.name, sizing, one.temperature)
        _check_bias(one, transistor, fixtures[key])
        if one.width is None:
            warn(f"{one.name} gives no width; the deck's is taken", None)
        width, offset = one.width or transistor.width, offset_of(one, deck)
        compared = [q for q in one.values if q != "ib" or transistor.device.models.avalanche]
        series += [Series(one, quantity, fixtures[key], width, offset) for quantity in compared]
    return series


def _sizing(
    deck: Deck, transistor: Transistor, data: Measurement, free: Collection[str], alone: bool
) -> dict[str, float]:
    """The parameter that gives the gate the measured length, with its value."""
    if data.length is None:
        return {}
    if transistor.length and not set(LENGTH_NAMES) & set(free):
        return {f"{transistor.name}.l": data.length}
    own = _gate_length(transistor)
    for name in (name for name in LENGTH_NAMES if deck.parameter_values.get(name, 0) > 0):
        if name in free and alone:
            return {}
        if name in free:
            raise InputError(f"{name} cannot be free: the files give several lengths")
        if not (unit := length_unit(deck.parameter_values[name], own * 1e6)):
            continue
        sizing = {name: float(f"{data.length * 1e6 / unit:.12g}")}
        with silenced():
            longer = with_values(deck, {name: 2 * deck.parameter_values[name]})
        if _gate_length(longer.transistor(transistor.name)) > own * (1 + _SAME_LENGTH):
            return sizing
    if not alone or abs(own / data.length - 1) > _SAME_LENGTH:
        raise InputError(
            f"{data.name} has L = {data.length * 1e6:g} um, but the gate of {transistor.name} is "
            f"{own * 1e6:.3g} um long: let a `.param length` set it, as those of dsim new do"
        )
    return {}


def _gate_length(transistor: Transistor) -> float:
    """In m."""
    try:
        channel = find_channel(transistor.device)
    except NoChannel:  # a capacitor
        layout = Layout(transistor.device)
        surfaces = [s for s in gated_surfaces(layout, gate_cells(layout)) if not s.of_gate]
        if not surfaces:
            raise InputError(f"the gate of {transistor.name} faces no semiconductor") from None
        thinnest = min(s.oxide for s in surfaces)
        return 1e-6 * sum(s.high - s.low for s in surfaces if s.oxide <= FIELD_OXIDE * thinnest)
    return 1e-6 * channel.gate_length


def _check_bias(data: Measurement, transistor: Transistor, fixture: Fixture) -> None:
    connected = {terminal[0] for terminal in transistor.device.connected}
    used = {pad for label, pad in zip(PADS, fixture.pads, strict=True) if label in connected}
    if "id" in data.values and not {"d", "s"} <= used:
        raise InputError(f"{data.name} has drain currents, but {transistor.name} has no channel")
    for name, voltages in zip(BIASES, data.bias.T, strict=True):
        if name[1] not in used and np.ptp(voltages) > 0.01:
            raise InputError(f"{name} varies in {data.name}, but does not reach {transistor.name}")
    if "id" in data.values:
        own, sign = find_channel(transistor.device).polarity, np.sum(data.bias @ [1, 0, -1, 0])
        if own * (data.polarity or sign) < 0 or own * sign < 0:
            kind, other = ("an NMOS", "a PMOS")[::own]
            raise InputError(
                f"{transistor.name} is {kind}, but {data.name} has the voltages of {other}; "
                "if they are magnitudes, reverse their columns, as in vg=-vg,vd=-vd"
            )
