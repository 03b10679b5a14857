"""Run random circuits in transient, with default settings: gates, latches, pumps and fast edges.

A case passes if it reaches its end, the currents of each transistor sum to zero at every step, and
no node strays further from the supplies than the circuit could pump it. With `--compare`, each is
run again at a much tighter tolerance, and the difference of the waveforms is reported.
"""

import argparse
import math
import sys
import time
import warnings
from dataclasses import replace

import numpy as np

from benchmarks.agreement import waveforms
from dsim.analysis import Simulation
from dsim.errors import ConvergenceError, DsimWarning
from dsim.netlist import Deck, Options, Passive, Source, Transient, Transistor
from dsim.netlist.waveforms import Pulse, Sine
from dsim.results import Result
from tests.transistors import mosfet

TIGHT = 1e-5  # reltol, of the run to compare with
KINDS = "inverters", "nand", "latch", "ring", "pump", "sampler", "dynamic", "inductive"


class Sketch:
    """A random process and clock. Each of the KINDS is a method that wires a circuit of them."""

    def __init__(self, seed: int) -> None:
        self.random = random = np.random.default_rng(seed)
        length = self.spread(0.1, 2)
        self.supply = float(np.clip(3.3 * math.sqrt(length) * random.uniform(0.8, 1.3), 1.2, 5))
        process = {
            "length": length,
            "oxide": self.supply / random.uniform(200, 450),
            "doping": self.spread(0.7e17, 1.5e17) / length,
            "film": self.spread(0.03, 0.1) if random.random() < 0.25 else None,
            "rows": 8,
            "surfmodel": str(random.choice(["bulk", "hybrid"])),
        } | {name: bool(random.random() < 0.8) for name in ("concmob", "fieldmob", "srh")}
        self.models = {"n": mosfet(**process), "p": mosfet(polarity=-1, **process)}
        self.options = Options(temperature=float(random.uniform(230, 400)))
        self.period = self.spread(1e-9, 1e-5) * length
        self.stop = 1.5 * self.period
        self.sources = [Source("vdd", "v", ("vdd", "0"), self.supply)]
        self.transistors: list[Transistor] = []
        self.passives: list[Passive] = []
        self.initial: dict[str, float] = {}

    def spread(self, low: float, high: float) -> float:
        return math.exp(self.random.uniform(math.log(low), math.log(high)))

    def clock(self, node: str, delay: float = 0.05) -> None:
        """Its edges take from a tenth of the period to a hundred-thousandth."""
        edge, period = self.period * self.spread(1e-5, 0.1), self.period
        pulse = Pulse(0, self.supply, delay * period, edge, edge, 0.38 * period, period)
        self.sources.append(Source(f"v{node}", "v", (node, "0"), waveform=pulse))

    def mos(self, kind: str, drain: str, gate: str, source: str) -> None:
        nodes = drain, gate, source, "0" if kind == "n" else "vdd"
        name, width = f"m{len(self.transistors)}", self.spread(1e-6, 1e-5)
        self.transistors.append(Transistor(name, nodes, self.models[kind], width))

    def passive(self, kind: str, one: str, other: str, low: float, high: float) -> None:
        name = f"{kind}{len(self.passives)}"
        self.passives.append(Passive(name, kind, (one, other), self.spread(low, high)))

    def inverter(self, given: str, out: str) -> None:
        self.mos("p", out, given, "vdd")
        self.mos("n", out, given, "0")
        self.passive("c", out, "0", 1e-16, 1e-13)

    def inverters(self) -> None:
        self.clock("in")
        self.inverter("in", "a")
        self.inverter("a", "out")

    def nand(self) -> None:
        self.clock("a")
        self.clock("b", 0.25)
        for given, drain, source in ("a", "out", "middle"), ("b", "middle", "0"):
            self.mos("p", "out", given, "vdd")
            self.mos("n", drain, given, source)

    def latch(self) -> None:
        self.inverter("q", "out")
        self.inverter("out", "q")
        for node, side, delay in ("set", "out", 0.05), ("reset", "q", 0.55):
            self.clock(node, delay)
            self.mos("n", side, node, "0")
            self.transistors[-1] = replace(self.transistors[-1], width=2e-5)
        self.initial = {"out": self.supply, "q": 0.0}

    def ring(self) -> None:
        for given, out in ("out", "a"), ("a", "b"), ("b", "out"):
            self.inverter(given, out)
        self.initial, self.stop = {"out": 0.0}, min(self.stop, 1e-10 * self.supply)

    def pump(self) -> None:
        """Dickson's, of two stages."""
        for given, out in ("vdd", "a"), ("a", "b"), ("b", "out"):
            self.mos("n", given, given, out)
        for node, phase, delay in ("a", "one", 0.05), ("b", "two", 0.55):
            self.clock(phase, delay)
            self.passive("c", node, phase, 5e-14, 1e-12)
        self.passive("c", "out", "0", 5e-14, 1e-12)
        self.passive("r", "out", "0", 1e6, 1e10)

    def sampler(self) -> None:
        self.clock("clock")
        signal = Sine(0.3 * self.supply, 0.25 * self.supply, 0.7 / self.period)
        self.sources.append(Source("vin", "v", ("in", "0"), waveform=signal))
        self.mos("n", "in", "clock", "out")
        self.passive("c", "out", "0", 1e-15, 1e-12)

    def dynamic(self) -> None:
        """A node that is precharged, and then floats until an input discharges it."""
        self.clock("clock")
        self.clock("in", 0.25)
        self.mos("p", "out", "clock", "vdd")
        self.mos("n", "out", "in", "foot")
        self.mos("n", "foot", "clock", "0")

    def inductive(self) -> None:
        """A switch whose load kicks its drain above the supply, and rings down."""
        self.clock("in")
        self.mos("n", "out", "in", "0")
        self.passive("r", "vdd", "coil", 1e3, 3e3)
        self.passive("l", "coil", "out", 10 * self.period, 50 * self.period)
        self.passive("c", "out", "0", 3e-6 * self.period, 1e-5 * self.period)


def run(seed: int, reltol: float | None = None) -> tuple[Result, str]:
    """The circuit of a seed, and what is wrong with its result: nothing, if it passes."""
    sketch = Sketch(seed)
    getattr(sketch, KINDS[seed % len(KINDS)])()
    deck = Deck(
        sources=tuple(sketch.sources),
        transistors=tuple(sketch.transistors),
        passives=tuple(sketch.passives),
        initial=sketch.initial,
        options=replace(sketch.options, reltol=reltol or sketch.options.reltol),
    )
    try:
        with warnings.catch_warnings(action="ignore", category=DsimWarning):
            result = Simulation(deck).run(Transient(sketch.stop, sketch.stop), "none")
    except ConvergenceError as error:
        return error.partial, str(error)
    for transistor in deck.transistors:
        currents = np.array([result[name] for name in transistor.current_columns])
        if not abs(currents.sum(0)).max() <= 1e-6 * abs(currents).max():
            return result, f"the currents of {transistor.name} do not sum to zero"
    volts = np.array([result[name] for name in result.columns if name.startswith("v(")])
    if not -sketch.supply < volts.min() <= volts.max() < 3 * sketch.supply:
        return result, f"nodes range from {volts.min():g} to {volts.max():g} V"
    return result, ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=50)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--compare", action="store_true", help=f"with runs at reltol={TIGHT:g}")
    arguments = parser.parse_args()
    start, failures = time.perf_counter(), 0
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.cases):
        result, fault = run(seed)
        if not fault:
            cost, steps = result.statistics, len(result["time"])
            report = f"{steps} steps, {cost.cut_steps} cut, {cost.newton_iterations} iterations"
        if arguments.compare and not fault:
            tight, fault = run(seed, TIGHT)
            report += "" if fault else f", {waveforms(result.columns, tight.columns):.2%} off"
        failures += bool(fault)
        print(f"seed {seed}, {KINDS[seed % len(KINDS)]}: {fault or report}", flush=True)
    seconds = time.perf_counter() - start
    print(f"{arguments.cases - failures} of {arguments.cases} circuits pass, in {seconds:.0f} s.")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
