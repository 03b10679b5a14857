"""Take random transistors from equilibrium straight to random biases, with default settings.

A case passes if it converges, its terminal currents sum to zero, and a second route (one terminal
after another, from an overshoot of the gate) ends at the same currents. Where dsim reports a
breakdown, the bias is halved.
"""

import argparse
import math
import re
import sys
import time
import warnings
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from dsim.analysis.workbench import Workbench, solving
from dsim.errors import ConvergenceError, DsimWarning, InputError
from dsim.physics.mobility import LAWS
from dsim.results import Statistics
from dsim.solver.options import SolverOptions
from tests.transistors import biased, mosfet

BREAKDOWN = 800.0  # V/um: 8 MV/cm across the gate oxide
FORWARD = 1.0  # V, at most, on a junction
JUNCTION = 5.0  # V, at most, between the contacts on the silicon under `avalanche` or `btbt`
AGREEMENT = 1e-4  # between the routes, of the largest terminal current


class Case(NamedTuple):
    structure: dict[str, Any]
    bias: tuple[float, ...]  # drain, gate, source, bulk
    temperature: float


def draw(random: np.random.Generator) -> Case:
    """One transistor and one bias."""

    def spread(low: float, high: float) -> float:
        return float(f"{math.exp(random.uniform(math.log(low), math.log(high))):.3g}")

    def chance(probability: float) -> bool:
        return bool(random.random() < probability)

    law = str(random.choice(["bulk", *LAWS]))
    local = law in LAWS and not {"surface", "back"} & set(LAWS[law].uses)
    switches = "concmob", "fieldmob", "tempmob", "srh", "conctau", "auger", "bgn"
    structure: dict[str, Any] = {
        "length": spread(0.03, 50),
        "oxide": spread(0.001, 0.1),
        "doping": spread(1e14, 3e18),
        "polarity": 1 if chance(0.5) else -1,
        "film": spread(0.005, 0.2) if chance(0.4) else None,
        "surfmodel": law,
        "reference": "current" if local and chance(0.3) else "interface",
        "sampling": "cell" if chance(0.5) else "edge",
    } | {switch: chance(0.7) for switch in switches}
    structure |= {switch: chance(0.3) for switch in ("fermi", "avalanche", "btbt")}
    structure["quantum"] = (
        str(random.choice(["both", "electrons", "holes"])) if chance(0.3) else False
    )
    structure["dit"] = spread(1e10, 1e13) if chance(0.3) else 0.0
    limit = BREAKDOWN * structure["oxide"]
    while True:
        drain, gate, bulk = random.uniform(-limit, limit, 3)
        if not structure["film"]:
            drain = abs(drain) if chance(0.8) else -random.uniform(0, FORWARD)
            bulk = random.choice([0, -abs(bulk), random.uniform(0, FORWARD)])
            if bulk - drain > FORWARD:
                continue
        if max(abs(gate - drain), abs(gate - bulk)) <= limit:
            break
    across = np.ptp([drain, 0, 0 if structure["film"] else bulk])
    if (structure["avalanche"] or structure["btbt"]) and across > JUNCTION:
        drain, bulk = (v * JUNCTION / across for v in (drain, bulk))
    bias = tuple(round(float(structure["polarity"] * v), 3) for v in (drain, gate, 0, bulk))
    return Case(structure, bias, float(random.choice([77, 500, *random.integers(77, 500, 6)])))


def examine(case: Case) -> tuple[str, Statistics]:
    """What is wrong with a case (nothing, if it passes), and the cost of the straight route."""
    deck = biased(mosfet(**case.structure), case.bias, temperature=case.temperature)
    bias, straight = np.array(case.bias), Statistics()
    routes = [bias], [bias * [0, 1.1, 0, 0], bias * [0, 1, 0, 1], bias]
    ends = []
    for route, statistics in zip(routes, (straight, Statistics()), strict=True):
        bench = Workbench(deck, SolverOptions(), statistics)
        try:
            with solving("straight" if len(route) == 1 else "by the second route"):
                path = bench.from_equilibrium(bench.circuit, route[0])
                for corner in route[1:]:
                    path.move_to(corner)
        except ConvergenceError as error:
            return str(error), straight
        row = bench.system(bench.circuit, bias).read(path.u).row
        ends.append(np.array([row[f"i{terminal}(m1)"] for terminal in "dgsb"]))
    largest = abs(ends[0]).max()
    if not abs(ends[0].sum()) <= 1e-9 * largest:
        return f"the currents {ends[0]} do not sum to zero", straight
    if not abs(ends[0] - ends[1]).max() <= AGREEMENT * largest:
        return f"the routes end at {ends[0]} and {ends[1]}", straight
    return "", straight


def run(seed: int, without: Sequence[str] = ()) -> tuple[Case, str, Statistics]:
    """The case of a seed, less some models. One that its mobility law refuses is drawn again."""
    random = np.random.default_rng(seed)
    case = draw(random)
    while True:
        case = case._replace(
            structure={k: v for k, v in case.structure.items() if k not in without}
        )
        try:
            with warnings.catch_warnings(action="ignore", category=DsimWarning):
                fault, statistics = examine(case)
        except InputError:
            case = draw(random)
            continue
        if not re.search("m1 (breaks down|drops out of breakdown)", fault):
            return case, fault, statistics
        case = case._replace(bias=tuple(volts / 2 for volts in case.bias))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1, help="processes that share the cases")
    parser.add_argument("--without", nargs="+", default=(), help="models to leave off")
    arguments = parser.parse_args()
    start, failures, iterations = time.perf_counter(), 0, []
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.cases)
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for seed, (case, fault, statistics) in zip(
            seeds, pool.map(partial(run, without=arguments.without), seeds), strict=True
        ):
            iterations.append(statistics.newton_iterations)
            if fault:
                failures += 1
                print(f"seed {seed}: {fault}\n    {case}", flush=True)
    print(
        f"{arguments.cases - failures} of {arguments.cases} cases pass, "
        f"in {time.perf_counter() - start:.0f} s. Newton iterations on the straight route: "
        f"median {np.median(iterations):.0f}, mean {np.mean(iterations):.0f}, "
        f"most {max(iterations)} (seed {arguments.first_seed + np.argmax(iterations)})."
    )
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
