"""Cutting a DC sweep into one transistor's curves, told apart by which of its voltages move."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from dsim.arrays import Floats, Ints, Mask
from dsim.extract.merit.channel import Channel
from dsim.extract.merit.wiring import leads
from dsim.netlist import Deck, Transistor
from dsim.results import Result

FEWEST_POINTS = 4
LEAKAGE = 0.1  # the share of the drain's current that may miss the source, in a clean point
STILL = 1e-6  # V; voltages closer than this are the same
_DRIFT = 0.01  # of its value, by which a fixed voltage may sag behind a small resistance


@dataclass(frozen=True, eq=False)
class Curve:
    """Voltages (V) against the source, and currents (A), with the signs that an NMOS has.

    `kind` is transfer, output, or mixed if the gate's voltage and another both move.
    """

    kind: str
    channel: Channel
    voltage: Floats  # the swept one, rising
    current: Floats  # into the drain
    clean: Mask  # where that current is the channel's, and neither leakage nor rounding
    vgs: float  # these three at the last point
    vds: float
    vbs: float
    rows: Ints  # of the result, in the order of `voltage`
    extrinsic: bool = False  # the voltages are those beyond resistors, or the contacts' resistance
    floating: bool = False  # nothing drives the bulk, whose voltage then counts as zero

    def signed(self, voltage: float) -> float:
        """A voltage with the sign that it has in the circuit."""
        return self.channel.polarity * voltage + 0.0

    def at(self, vgs: float | None = None, vds: float | None = None) -> str:
        """A bias in words."""
        given = {"vgs": vgs, "vds": vds, "vbs": self.vbs if abs(self.vbs) > STILL else None}
        shown = (f"{name} = {self.signed(v):.4g} V" for name, v in given.items() if v is not None)
        marks = {"extrinsic": self.extrinsic, "floating body": self.floating}
        return "at " + ", ".join([*shown, *filter(marks.__getitem__, marks)])


def curves_of(
    result: Result, deck: Deck, transistor: Transistor, channel: Channel
) -> Iterator[Curve]:
    """The curves along which the gate's or the drain's voltage moves."""
    zero = np.zeros(result.points)
    outer = [lead.node for lead in leads(deck, transistor, result.axes)]
    inner, volts = (
        np.array([result.get(f"v({node})", zero) for node in nodes])
        for nodes in (transistor.nodes, outer)
    )
    floating = None in outer
    driven = slice(-1 if floating else None)
    extrinsic = bool(abs(volts - inner)[driven].max() > STILL or any(transistor.resistances))
    amps = np.array([result[f"i{terminal}({transistor.name})"] for terminal in "ds"])
    for rows in _rows_of_curves(result):
        sign = channel.polarity
        if curve := _curve(channel, sign * volts[driven, rows], sign * amps[:, rows]):
            yield replace(curve, rows=rows[curve.rows], extrinsic=extrinsic, floating=floating)


def _rows_of_curves(result: Result) -> list[Ints]:
    """Along the inner sweep, unless that only lists a few biases for a longer outer one."""

    def by_value_of(axis: str) -> list[Ints]:
        return [np.flatnonzero(result[axis] == v) for v in dict.fromkeys(result[axis].tolist())]

    if len(result.axes) < 2:
        return [np.arange(result.points)]
    across, along = map(by_value_of, result.axes)
    return across if len(across) < FEWEST_POINTS <= len(along) else along


def _curve(channel: Channel, volts: Floats, amps: Floats) -> Curve | None:
    (drain, gate, source, *bulk), (into_drain, into_source) = volts, amps
    if (drain - source).max() < (source - drain).max() - STILL:  # it is used the other way round
        drain, source, into_drain, into_source = source, drain, into_source, into_drain
    vgs, vds, vbs = gate - source, drain - source, (bulk[0] if bulk else source) - source
    if abs(vbs - vgs).max() < STILL or np.ptp(vbs - vgs) < STILL < np.ptp(vgs):
        vbs = np.zeros_like(vbs)  # a second gate that follows the first is no body bias
    # A short sweep about a large voltage is no drift, so drift is small against the sweep too.
    span = max(np.ptp(vgs), np.ptp(vds))
    gate_moves, drain_moves, bulk_moves = (
        np.ptp(v) > STILL + _DRIFT * min(abs(v).max(), span) for v in (vgs, vds, vbs)
    )
    if gate_moves:
        kind = "mixed" if drain_moves or bulk_moves else "transfer"
    elif drain_moves and not bulk_moves:
        kind = "output"
    else:
        return None
    voltage, order = np.unique((vgs if gate_moves else vds).round(12), return_index=True)
    current = into_drain[order]
    clean = abs(current + into_source[order]) < LEAKAGE * current
    last_vgs, last_vds, last_vbs = (round(float(v[order[-1]]), 12) for v in (vgs, vds, vbs))
    return Curve(kind, channel, voltage, current, clean, last_vgs, last_vds, last_vbs, order)
