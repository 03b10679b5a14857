"""The error of the automatic mesh on seeded random template devices, from 20 nm to 10 um.

Each device is solved on its mesh, and at four of its points on meshes 2 and 4 times as fine.
For a capacitor, the capacitance at the full supply stands in for the on-current.
"""

import argparse
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import dsim
from dsim.analysis import Point, Simulation
from dsim.deck.templates import KINDS, template_text
from dsim.deck.templates.generations import GENERATIONS, generation
from dsim.extract.richardson import extrapolate
from dsim.netlist import OperatingPoint

MOST_NODES, CURRENT_ERROR, THRESHOLD_ERROR = 2500, 0.02, 0.005


class Errors(NamedTuple):
    nodes: int
    on: float  # relative
    tangent: float  # V: of the threshold from the tangent at the largest transconductance
    weak: float  # V: of the gate voltage at a fixed current, just below that threshold

    @property
    def met(self) -> bool:
        threshold = max(abs(self.tangent), abs(self.weak))
        sizes = self.nodes / MOST_NODES, abs(self.on) / CURRENT_ERROR, threshold / THRESHOLD_ERROR
        return max(sizes) <= 1


def random_device(seed: int) -> tuple[str, dict[str, float]]:
    """A kind and its settings: those of some process that suits the length, each well scattered."""
    random, kind = np.random.default_rng(seed), list(KINDS)[seed % len(KINDS)]

    def between(low: float, high: float) -> float:
        return float(f"{np.exp(random.uniform(np.log(low), np.log(high))):.3g}")

    length = between(0.02, 10)
    largest = GENERATIONS.index(generation("length", length))
    process = GENERATIONS[max(largest - int(random.choice([0, 0, 1, 3, 7])), 0)]
    film = kind in ("soi", "double_gate")
    settings = {
        "length": length,
        "tox": between(0.7 * process.tox, 1.4 * process.tox),
        "nsub": between(1e15, process.nsub)
        if film
        else between(process.nsub / 3, 1.5 * process.nsub),
        "xj": between(0.6, 1.6) * (process.film if film else process.xj),
        "vdd": process.vdd,
    }
    return kind, {
        k: float(f"{v:.3g}") for k, v in settings.items() if (k, kind) != ("xj", "moscap")
    }


def errors(deck: dsim.Deck, factors: Sequence[int] = (2, 4)) -> Errors:
    """With a single factor, the error is taken to be of second order."""
    device = deck.transistor().device
    solved = list(Simulation(deck).points(deck.analyses[0]))
    points, figures = (_transistor if "drain" in device.connected else _capacitor)(solved)
    levels = [figures(points)]
    for factor in factors:
        finer = Simulation(deck.varied(refine=factor))
        points = [_again(finer, point) for point in points]
        levels.append(figures(points))
    if len(factors) == 1:
        misses = (levels[0] - levels[1]) / (1 - factors[0] ** -2)
    else:
        found = [extrapolate(*values) for values in np.transpose(levels).tolist()]
        misses = [each.bound if each.error is None else each.error for each in found]
    return Errors(int(np.prod(device.mesh.shape)), *map(float, misses))


Figures = Callable[[list[Point]], np.ndarray]


def _column(points: list[Point], name: str) -> np.ndarray:
    return np.array([point.values[name] for point in points])


def _transistor(points: list[Point]) -> tuple[list[Point], Figures]:
    """The points that decide the figures, and the function that gives those from them."""
    linear = points[: len(points) // 2]
    gate, current = _column(linear, "vg"), abs(_column(linear, "id(m1)"))
    k = int(np.diff(current).argmax())

    def tangent(currents: np.ndarray) -> float:
        return gate[k] - currents[0] * (gate[k + 1] - gate[k]) / (currents[1] - currents[0])

    weak = max(int(abs(gate - tangent(current[k:])).argmin()) - 2, 0)
    swing = (gate[weak + 1] - gate[weak]) / np.log(current[weak + 1] / current[weak])

    def figures(chosen: list[Point]) -> np.ndarray:
        below, *steepest, on = abs(_column(chosen, "id(m1)"))
        return np.array([np.log(on), tangent(np.array(steepest)), -swing * np.log(below)])

    return [linear[weak], linear[k], linear[k + 1], points[-1]], figures


def _capacitor(points: list[Point]) -> tuple[list[Point], Figures]:
    """Its threshold is where the quasi-static capacitance rises fastest."""
    gate, capacitance = _column(points, "vg"), _column(points, "cqs(m1)")
    k = int(np.diff(capacitance).argmax())
    slope = (capacitance[k + 1] - capacitance[k]) / (gate[k + 1] - gate[k])

    def figures(chosen: list[Point]) -> np.ndarray:
        before, after, on = _column(chosen, "cqs(m1)")
        return np.array([np.log(on), -after / slope, -before / slope])

    return [points[k], points[k + 1], points[-1]], figures


def _again(finer: Simulation, point: Point) -> Point:
    if "cqs(m1)" not in point.values:
        return finer.repeat(point)
    sources = [replace(s, dc=v) for s, v in zip(finer.deck.sources, point.sources, strict=True)]
    return next(Simulation(replace(finer.deck, sources=tuple(sources))).points(OperatingPoint()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", nargs="*", type=int, default=range(30))
    parser.add_argument("--quick", action="store_true", help="refine twice only")
    arguments, results = parser.parse_args(), []
    warnings.simplefilter("error", dsim.DsimWarning)
    print("seed  nodes   on, %  tangent, mV  weak, mV")
    for seed in arguments.seeds:
        kind, settings = random_device(seed)
        deck = dsim.parse_deck(template_text(kind, settings))
        results.append(found := errors(deck, (2,) if arguments.quick else (2, 4)))
        described = " ".join(f"{name}={value:g}" for name, value in settings.items())
        print(f"{seed:4} {_row(found)}  {kind} {described}", "MISSED" * (not found.met), flush=True)
    print(f"most {_row(Errors(*np.abs(results).max(0)))}")
    print(f"{sum(found.met for found in results)} of {len(results)} meet all three targets")


def _row(found: Errors) -> str:
    nodes, on, tangent, weak = found
    return f"{nodes:6.0f} {100 * on:7.2f} {1e3 * tangent:12.2f} {1e3 * weak:9.2f}"


if __name__ == "__main__":
    main()
