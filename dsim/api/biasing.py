"""One device between grounded voltage sources, with no deck to write."""

from dataclasses import replace

from dsim.api.arguments import Watching, deck_of
from dsim.api.bench import Voltages
from dsim.api.checking import checked
from dsim.api.running import run
from dsim.device import Device
from dsim.errors import InputError
from dsim.results import Result
from dsim.results.steps import KeptFields
from dsim.solver.options import SolverOptions


@checked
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
    bench = {"width": width, "temperature": temperature}
    bias = {"drain": drain, "gate": gate, "source": source, "bulk": bulk, **terminals}
    deck = deck_of(device, bias | bench)
    if deck.analyses[0].kind != "op":
        raise InputError("solve takes one voltage for each terminal; sweep takes arrays")
    return replace(run(deck, cv=cv, solver=solver)["op"], details={"bench": bench})


@checked
def sweep(
    device: Device,
    *,
    drain: Voltages = 0.0,
    gate: Voltages = 0.0,
    source: Voltages = 0.0,
    bulk: Voltages = 0.0,
    inner: str | None = None,
    width: float = 1e-6,
    temperature: float = 27.0,
    cv: float | None = None,
    fields: KeptFields = "last",
    solver: SolverOptions | None = None,
    progress: Watching = None,
    **terminals: Voltages,
) -> Result:
    """Like `solve`, over an array of voltages on one terminal or on two.

    Of two, the `inner` one varies fastest; by default it is the one with more values.
    The swept columns are named by the terminals' initials: vd, vg, va and so on.
    `fields` ("last", "all" or "none") and `progress` are those of `run`.
    """
    bench = {"width": width, "temperature": temperature}
    bias = {"drain": drain, "gate": gate, "source": source, "bulk": bulk, **terminals}
    deck = deck_of(device, {**bias, **bench, "inner": inner})
    if deck.analyses[0].kind != "dc":
        raise InputError("sweep needs arrays on one or two terminals, and got none")
    results = run(deck, fields=fields, cv=cv, solver=solver, progress=progress)
    return replace(results["dc"], details={**results["dc"].details, "bench": bench})
