"""Check `--error-estimate` and `--adapt` against much finer meshes, on three different devices."""

import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from dsim.analysis import Simulation
from dsim.deck import read_deck
from dsim.errors import DsimWarning
from dsim.extract.richardson import extrapolate_current
from dsim.netlist import Deck, OperatingPoint
from dsim.solver.options import SolverOptions
from dsim.workflows.mesh.adaptation import adapt
from dsim.workflows.mesh.error import refined

ROOT = Path(__file__).parents[1]
DEVICES = {
    "2 um, abrupt junctions": ("decks/nmos_transfer.cir", {"vg": 5}),
    "0.5 um LDD, saturated": ("tests/reference/cases/ldd_transfer.cir", {"vgg": 3, "vdd": 2.1}),
    "130 nm double gate": ("tests/reference/cases/double_gate.cir", {"vgg": 1.2}),
}
FACTORS = 1, 2, 3, 4, 6, 12
TOLERANCE = 0.01


def nodes(deck: Deck) -> int:
    return int(np.prod(deck.transistor().device.mesh.shape))


def drain_currents(deck: Deck, factors: tuple[int, ...]) -> dict[int, float]:
    """On the mesh refined by each factor, the first of which is 1."""
    first = next(Simulation(deck).points(OperatingPoint()))
    points = {n: Simulation(refined(deck, n)).repeat(first) for n in factors}
    return {n: point.values["id(m1)"] for n, point in points.items()}


def main() -> None:
    print("| device | estimated | true | adapted: nodes, true error | uniform: nodes, true error |")
    print("|---|---|---|---|---|")
    for name, (path, bias) in DEVICES.items():
        with warnings.catch_warnings(action="ignore", category=DsimWarning):
            deck = replace(read_deck(ROOT / path, params=bias), analyses=(OperatingPoint(),))
        current = drain_currents(deck, FACTORS)
        truth = (8 * current[12] - 6 * current[6] + current[3]) / 3
        error = {n: value / truth - 1 for n, value in current.items()}
        estimate = extrapolate_current(current[1], current[2], current[4]).error
        adapted = adapt(deck, TOLERANCE, SolverOptions()).deck
        reached = drain_currents(adapted, (1,))[1] / truth - 1
        uniform = min((n for n in FACTORS if abs(error[n]) < TOLERANCE), default=FACTORS[-1])
        print(
            f"| {name} | {f'{estimate / truth:+.2%}' if estimate else 'not regular'} "
            f"| {error[1]:+.2%} | {nodes(adapted):,}, {reached:+.2%} "
            f"| {nodes(refined(deck, uniform)):,}, {error[uniform]:+.2%} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
