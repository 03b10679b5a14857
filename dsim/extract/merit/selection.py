"""From all the curves of a run to one value of each figure."""

from collections.abc import Mapping
from typing import Any

from dsim.errors import InputError
from dsim.extract.merit import output, transfer
from dsim.extract.merit.channel import channel_of
from dsim.extract.merit.curves import STILL, Curve, curves_of
from dsim.extract.merit.figures import Figures, attempt
from dsim.netlist import Deck, Transistor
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
        curves, suffix = _curves(transistor, sweeps), "" if alone else f"({transistor.name})"
        transfers = [c for c in curves if c.kind == "transfer" and c.vds > STILL]
        outputs = [c for c in curves if c.kind == "output"]
        if transfers:
            _add_transfer_figures(figures, suffix, _least_body_bias(transfers))
        if outputs:
            strongest = max(_least_body_bias(outputs), key=lambda curve: curve.vgs)
            for name, method in output.METHODS.items():
                attempt(figures, name + suffix, method, strongest)
        if alone and curves and not (transfers or outputs):
            reason = "vds or vbs moves with the gate" if curves[0].kind == "mixed" else "vds is 0"
            figures.left_out.update(dict.fromkeys([*transfer.METHODS, "dibl"], reason))
        figures.curves.extend(_row(transistor, curve) for curve in transfers + outputs)
    return figures


def _curves(transistor: Transistor, sweeps: list[Result]) -> list[Curve]:
    try:
        channel = channel_of(transistor)
    except InputError:  # a capacitor or a diode
        return []
    return [curve for sweep in sweeps for curve in curves_of(sweep, transistor, channel)]


def _least_body_bias(curves: list[Curve]) -> list[Curve]:
    nearest = min((curve.vbs for curve in curves), key=abs)
    return [curve for curve in curves if abs(curve.vbs - nearest) <= STILL]


def _add_transfer_figures(figures: Figures, suffix: str, curves: list[Curve]) -> None:
    low, high = (extreme(curves, key=lambda curve: curve.vds) for extreme in (min, max))
    for name, method in transfer.METHODS.items():
        attempt(figures, name + suffix, method, high if name in ("ion", "ioff") else low)
    attempt(figures, "dibl" + suffix, transfer.barrier_lowering, low, high)


def _row(transistor: Transistor, curve: Curve) -> dict[str, Any]:
    is_transfer, own = curve.kind == "transfer", Figures()
    for name, method in (transfer if is_transfer else output).METHODS.items():
        attempt(own, name, method, curve)
    fixed = ("vds" if is_transfer else "vgs", "vbs")
    bias = {name: curve.signed(getattr(curve, name)) for name in fixed}
    row = {"transistor": transistor.name, "kind": curve.kind, **bias, **own}
    return row | {"left_out": own.left_out}
