"""From all the curves of a run to one value of each figure."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dsim.device.gating import NoChannel
from dsim.errors import silenced
from dsim.extract.merit import body, output, transfer
from dsim.extract.merit.channel import channel_of
from dsim.extract.merit.curves import STILL, Curve, curves_of
from dsim.extract.merit.figures import Figures, Method, attempt, per_width
from dsim.netlist import DC, Deck, Transistor
from dsim.netlist.analyses import Sweep
from dsim.results import Result


def figures_of_merit(deck: Deck, results: Result | Mapping[str, Result]) -> Figures:
    """Threshold, swing and so on, from one of a deck's results or from all of them by name.

    Of several transfer curves, vth, vth_cc, swing and gm_max are those at the lowest drain voltage,
    ion and ioff those at the highest, and dibl is between the two. Of several output curves, ron
    and gds are those at the highest gate drive. In a deck with several transistors the names are
    like those of columns: vth(m1).
    """
    given = [results] if isinstance(results, Result) else results.values()
    sweeps = [result for result in given if result.kind == "dc" and result.points > 1]
    figures, alone = Figures(), len(deck.transistors) == 1
    for transistor in deck.transistors if sweeps else ():
        own = _of_transistor(deck, transistor, sweeps)
        if alone:
            return own
        if own.curves:
            figures.include(own, f"({transistor.name})")
    return figures


def _of_transistor(deck: Deck, transistor: Transistor, sweeps: list[Result]) -> Figures:
    changing = {
        sweep.source: sweep
        for analysis in deck.analyses
        if isinstance(analysis, DC)
        for sweep in analysis.sweeps
        if sweep.over != "source"
    }
    figures = Figures()
    try:
        channel = channel_of(transistor, deck.options)
    except NoChannel as refusal:
        return Figures(refusal=refusal.cause)
    plain = [sweep for sweep in sweeps if not changing.keys() & set(sweep.axes)]
    curves = [curve for sweep in plain for curve in curves_of(sweep, deck, transistor, channel)]
    transfers = [c for c in curves if c.kind == "transfer" and c.vds > STILL]
    outputs = [c for c in curves if c.kind == "output"]
    if transfers:
        _add_transfer_figures(figures, _least_body_bias(transfers))
        _add_body_effect(figures, transfers)
    if outputs:
        strongest_first = sorted(_least_body_bias(outputs), key=lambda curve: -curve.vgs)
        for name, method in output.METHODS.items():
            _take(figures, name, method, strongest_first)
    figures.details.update(per_width(figures, channel.width))
    if transfers:
        figures.details["channel_length"] = channel.length.microns
        figures.details["threshold_current"] = channel.threshold_current
        figures.notes["channel_length"] = str(channel.length)
    _add_marks(figures, transfers + outputs)
    figures.curves.extend(_row(transistor, curve) for curve in transfers + outputs)

    reason = ""
    if curves:
        reason = "vds or vbs moves with the gate" if curves[0].kind == "mixed" else "vds is 0"
    for sweep in sweeps:
        if len(sweep.axes) == 2 and [axis in changing for axis in sweep.axes] == [False, True]:
            rows = list(_rows_of_each_circuit(deck, transistor, sweep, changing[sweep.axes[1]]))
            figures.curves.extend(rows)
            if rows:
                reason = f"{sweep.axes[1]} changes the circuit, so each curve has its own: see "
                reason += f"`curves` in summary.json, or use dsim study --vary {sweep.axes[1]}=..."
    if reason and not (transfers or outputs):
        figures.left_out.update(dict.fromkeys([*transfer.METHODS, "dibl"], reason))
    return figures


def _rows_of_each_circuit(
    deck: Deck, transistor: Transistor, result: Result, outer: Sweep
) -> Iterator[dict[str, Any]]:
    """Of a sweep whose outer axis is the temperature, a parameter or a resistor."""
    for value in dict.fromkeys(result[outer.source].tolist()):
        chosen = result[outer.source] == value
        columns = {name: column[chosen] for name, column in result.items()}
        with silenced():
            circuit = replace(deck.swept_to([(outer, value)]), analyses=())
        found = _of_transistor(
            circuit, circuit.transistor(transistor.name), [Result("dc", result.axes[:1], columns)]
        )
        yield from (row | {"at": {outer.source: value}} for row in found.curves)


def _least_body_bias(curves: list[Curve]) -> list[Curve]:
    nearest = min((curve.vbs for curve in curves), key=abs)
    return [curve for curve in curves if abs(curve.vbs - nearest) <= STILL]


def _take(figures: Figures, name: str, method: Method, curves: Iterable[Curve]) -> Curve:
    """Enter a figure of the first curve, and return that curve.

    If that cannot give it, its sweep may be to blame, so the first curve of each other sweep is
    tried. Another curve over the same voltages is not: it would hide what the transistor does.
    """
    tried: list[Curve] = []
    for curve in curves:
        if not any(_same_steps(curve, earlier) for earlier in tried):
            tried.append(curve)
            attempt(figures, name, method, curve)
            if name in figures.numbers:
                return curve
    return tried[0]


def _same_steps(one: Curve, other: Curve) -> bool:
    ours, theirs = one.voltage, other.voltage
    return len(ours) == len(theirs) and np.allclose(ours, theirs, rtol=0, atol=STILL)


def _add_transfer_figures(figures: Figures, curves: list[Curve]) -> None:
    # A sweep that turns the transistor on comes before one that stops short of that.
    on = [curve for curve in curves if transfer.turns_on(curve)]
    short = {curve: not any(_same_steps(curve, other) for other in on) for curve in curves}
    rising = sorted(curves, key=lambda curve: (short[curve], curve.vds, -curve.vgs))
    falling = sorted(curves, key=lambda curve: (short[curve], -curve.vds, -curve.vgs))
    saturated_first = sorted(falling, key=lambda curve: transfer.extrapolation_of(curve) != "sqrt")
    order = {"ion": falling, "ioff": saturated_first}
    taken = {
        name: _take(figures, name, method, order.get(name, rising))
        for name, method in transfer.METHODS.items()
    }
    high = _take(Figures(), "vth_cc", transfer.constant_current_threshold, falling)
    low = taken["vth_cc"]
    ends = (low, high) if high.vds > low.vds + STILL else _outermost(curves)
    attempt(figures, "dibl", transfer.barrier_lowering, *ends)
    if "vth" in figures:
        figures.details["vth_method"] = transfer.extrapolation_of(taken["vth"])


def _outermost(curves: list[Curve]) -> tuple[Curve, Curve]:
    return min(curves, key=lambda curve: curve.vds), max(curves, key=lambda curve: curve.vds)


def _add_body_effect(figures: Figures, curves: list[Curve]) -> None:
    """At the lowest drain voltage at which the bulk is stepped, from vbs = 0 or the nearest to it.

    The other curve is the most reverse-biased that has a threshold.
    """
    for vds in sorted({curve.vds for curve in curves}):
        family = sorted((c for c in curves if abs(c.vds - vds) <= STILL), key=lambda c: c.vbs)
        near = _take(Figures(), "vth_cc", transfer.METHODS["vth_cc"], _least_body_bias(family))
        others = [curve for curve in family if abs(curve.vbs - near.vbs) > STILL]
        for far in others:
            attempt(figures, "body_effect", body.body_effect, near, far)
            if "body_effect" in figures:
                if near.channel.inversion_potential:
                    attempt(figures, "gamma", body.body_factor, near, far)
                return


def _add_marks(figures: Figures, curves: list[Curve]) -> None:
    if any(curve.extrinsic for curve in curves):
        figures.details["extrinsic"] = True
        figures.notes["extrinsic"] = "extrinsic: the figures include the resistance in series"
    if any(curve.floating for curve in curves):
        figures.details["floating_body"] = True


def _row(transistor: Transistor, curve: Curve) -> dict[str, Any]:
    is_transfer, own = curve.kind == "transfer", Figures()
    for name, method in (transfer if is_transfer else output).METHODS.items():
        attempt(own, name, method, curve)
    if "vth" in own:
        own.details["vth_method"] = transfer.extrapolation_of(curve)
    _add_marks(own, [curve])
    fixed = ("vds" if is_transfer else "vgs", "vbs")
    bias = {name: curve.signed(getattr(curve, name)) for name in fixed}
    row = {"transistor": transistor.name, "kind": curve.kind, **bias, **own, **own.details}
    return row | {"left_out": own.left_out}
