"""Time dsim against DEVSIM and ngspice's CIDER, as whole processes, and print Markdown tables.

Run it on an idle machine. The exit status is 1 if a run fails or two results disagree.
"""

import argparse
import functools
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.agreement import Difference, on_state_currents, waveforms
from benchmarks.simulators import (
    MissingPeer,
    Run,
    RunFailed,
    own_megabytes,
    run_devsim,
    run_dsim,
    run_ngspice,
)
from benchmarks.variants import ring_of, tightened

ROOT = Path(__file__).resolve().parents[1]
CASES = ROOT / "tests" / "reference" / "cases"
CONSTANT, HYBRID = CASES / "nmos2um_constant.cir", CASES / "nmos2um_linear.cir"
INVERTER, FAMILY = CASES / "inverter_tran.cir", CASES / "nmos2um_output.cir"
DEMO, SHORT = ROOT / "decks" / "nmos_transfer.cir", ROOT / "decks" / "nmos_80nm.cir"
SAMPLE_HOLD, RING, NAND = (
    ROOT / "benchmarks" / "decks" / f"{name}.cir" for name in ("sample_hold", "ring", "nand")
)
#: Each part, and about how many minutes it takes. The last is run only when it is asked for.
PARTS = {
    "circuits": 2,
    "devsim": 7,
    "rings": 2,
    "cold": 0.3,
    "models": 0.3,
    "cores": 1,
    "scaling": 1,
    "surface": 8,
}
PATIENCE = 10.0  # s: a run that takes longer is not repeated
WAVEFORMS = 0.005  # of the swing, by which a run may differ from one at much tighter tolerances
PEERS_WAVEFORMS = 0.05  # and ngspice's, at its own default tolerances
TASKS = {"setup": "set-up", "assembly": "assembly", "factorization": "LU", "solve": "solves"}

Row = dict[str, str]


class Benchmark:
    """Each of the PARTS is a method that yields the rows of a table. They share their runs."""

    def __init__(self, options: argparse.Namespace, folder: Path) -> None:
        self.options, self.folder, self.failed = options, folder, False
        self.fastest = functools.cache(self._fastest)

    def circuits(self) -> Iterator[Row]:
        """Circuits against ngspice's CIDER. Errors are against dsim at much tighter tolerances"""
        for deck in SAMPLE_HOLD, RING, NAND:
            theirs, ours = self.fastest(run_ngspice, deck), self._dsim(deck)
            tight = tightened(deck, self.folder)
            exact = run_dsim(tight, flags=("--solver", "tolerance=1e-8")).columns
            error, peers = (waveforms(run.columns, exact) for run in (ours, theirs))
            agree = error <= WAVEFORMS and peers <= PEERS_WAVEFORMS
            yield {
                "deck": deck.stem,
                "dsim": _cost(ours),
                "ngspice": _cost(theirs),
                "times faster": self._ratio(ours, theirs, agree),
                "dsim's error": f"{error:.2%}",
                "ngspice's error": f"{peers:.2%}",
                "points; iterations; LUs; solves": _counts(ours),
            }

    def devsim(self) -> Iterator[Row]:
        """Against DEVSIM with MKL Pardiso: constant mobility, 51 gate voltages"""
        for refine in self.options.refine:
            ours = self._dsim(CONSTANT, refine)
            row, sizes = _mesh(ours, refine) | {"dsim": _cost(ours)}, []
            for predict, peer in (False, "DEVSIM"), (True, "with its predictor"):
                theirs = self.fastest(run_devsim, refine, predict)
                difference = on_state_currents(ours.columns, theirs.columns, 1e-4)
                sizes.append(difference.size)
                row[peer] = _cost(theirs)
                row["times faster" + " than that" * predict] = self._ratio(
                    ours, theirs, difference.acceptable
                )
            yield row | {"currents differ by": f"{max(sizes):.0e}"}

    def rings(self) -> Iterator[Row]:
        """Rings of more and more stages, over the same 1.5 ns"""
        costs = []
        for stages in 5, 101:
            run = self._dsim(ring_of(stages, RING, self.folder))
            steps = len(run.columns["time"]) - 1
            costs.append(run.seconds / (steps * 2 * stages))
            yield {
                "stages": str(stages),
                "dsim": _cost(run),
                "steps": str(steps),
                "ms for a step and transistor": f"{1e3 * costs[-1]:.2f}",
                "relative": f"{costs[-1] / costs[0]:.2f}",
            }

    def cold(self) -> Iterator[Row]:
        """The first run ever of the deck of `make demo`, which compiles the kernels"""
        for flags in (), ("--plot",):
            first, later = run_dsim(DEMO, flags=flags, cold=True), self._dsim(DEMO, 1, flags)
            peer = self.fastest(run_devsim, 1, False)
            yield {
                "plots": "with" if flags else "without",
                "first run": _cost(first),
                "later": _cost(later),
                "DEVSIM at 930 nodes": _cost(peer),
                "first run / DEVSIM": f"{first.seconds / peer.seconds:.1f}",
            }

    def models(self) -> Iterator[Row]:
        """What further physics costs"""
        quantum = "--model", "fermi=1", "--model", "quantum=1"
        for refine in self.options.refine[:2]:
            pairs = {
                "hybrid against constant mobility": (CONSTANT, HYBRID, ()),
                "`fermi quantum` against classical": (SHORT, SHORT, quantum),
            }
            for name, (plain, richer, flags) in pairs.items():
                before, after = self._dsim(plain, refine), self._dsim(richer, refine, flags)
                costs = {"without": _cost(before), "with": _cost(after)}
                ratio = f"{after.seconds / before.seconds:.2f}"
                yield {"model": name} | _mesh(after, refine) | costs | {"ratio": ratio}

    def cores(self) -> Iterator[Row]:
        """One core against all"""
        for deck, refine in (RING, 1), (NAND, 2), (FAMILY, 2), (CONSTANT, 3):
            together, alone = self._dsim(deck, refine), run_dsim(deck, refine, threads=1)
            same = all(np.array_equal(x, together.columns[k]) for k, x in alone.columns.items())
            costs = {"one core": _cost(alone), "all": _cost(together)}
            ratio = {"times faster": self._ratio(together, alone, same)}
            yield {"deck": deck.stem} | _mesh(alone, refine) | costs | ratio

    def scaling(self) -> Iterator[Row]:
        """Where the time goes, in seconds"""
        meshes = [(CONSTANT, refine) for refine in (*self.options.refine, self.options.finest)]
        for deck, refine in [*meshes, (SAMPLE_HOLD, 1), (RING, 1), (NAND, 1)]:
            run = self._dsim(deck, refine)
            seconds = run.summary["seconds"]
            split = {"start-up": seconds["startup"] + seconds.get("kernels", 0.0)}
            split |= {label: seconds.get(task, 0.0) for task, label in TASKS.items()}
            split["the rest"] = run.seconds - sum(split.values())
            yield (
                {"deck": deck.stem, "nodes": f"{run.summary['nodes']:,}", "total": _cost(run)}
                | {label: f"{spent:.2f}" for label, spent in split.items()}
                | {"points; iterations; LUs; solves": _counts(run)}
            )

    def surface(self) -> Iterator[Row]:
        """Decks with surface mobility, which ngspice 39 takes minutes to set up"""
        for deck in HYBRID, INVERTER:
            theirs, ours = self.fastest(run_ngspice, deck), self._dsim(deck)
            if deck == HYBRID:
                difference = on_state_currents(ours.columns, theirs.columns, 1e-3)
            else:
                difference = Difference(waveforms(ours.columns, theirs.columns), 1e-2)
            yield {
                "deck": deck.stem,
                "dsim": _cost(ours),
                "ngspice": _cost(theirs),
                "times faster": self._ratio(ours, theirs, difference.acceptable),
                "results differ by": f"{difference.size:.0e}",
            }

    def report(self, part: str) -> None:
        """Print a part's table, each row as soon as it is known."""
        rows = getattr(self, part)
        print(f"### {rows.__doc__}\n", flush=True)
        try:
            for count, row in enumerate(rows()):
                heading = [] if count else [[*row], ["---:"] * len(row)]
                for cells in [*heading, [*row.values()]]:
                    print("|", " | ".join(cells), "|", flush=True)
        except MissingPeer as reason:
            print(f"Skipped: {reason}.")
        except RunFailed as reason:
            print(f"\nFailed: {reason}")
            self.failed = True
        print()

    def _dsim(self, deck: Path, refine: int = 1, flags: tuple[str, ...] = ()) -> Run:
        return self.fastest(run_dsim, deck, refine, flags)

    def _fastest(self, simulate: Callable[..., Run], *arguments: object) -> Run:
        """A run that had to compile kernels does not count."""
        runs = [simulate(*arguments)]
        if runs[0].summary.get("seconds", {}).get("kernels", 0.0) > 1:
            runs = [simulate(*arguments)]
        while len(runs) < self.options.repeat and runs[-1].seconds < PATIENCE:
            runs.append(simulate(*arguments))
        return min(runs, key=lambda run: run.seconds)

    def _ratio(self, ours: Run, theirs: Run, agree: bool) -> str:
        self.failed |= not agree
        return f"{theirs.seconds / ours.seconds:.1f}" if agree else "disagree"


def _mesh(run: Run, refine: int) -> Row:
    return {"`--refine`": str(refine), "nodes": f"{run.summary['nodes']:,}"}


def _cost(run: Run) -> str:
    bound = "at most " if run.megabytes <= own_megabytes() else ""
    return f"{run.seconds:.2f} s, {bound}{run.megabytes:,.0f} MB"


def _counts(run: Run) -> str:
    costs = [run.summary[name] for name in ("newton_iterations", "factorizations")]
    points = len(next(iter(run.columns.values())))
    return "; ".join(f"{count:,}" for count in (points, *costs, run.summary["triangular_solves"]))


def main() -> int:
    minutes = ", ".join(f"{part} {cost}" for part, cost in PARTS.items())
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.bench", description=__doc__, epilog=f"Minutes: {minutes}."
    )
    add, usual = parser.add_argument, list(PARTS)[:-1]
    add("--only", nargs="+", choices=PARTS, default=usual, help="default: all but surface")
    add("--skip", nargs="+", choices=PARTS, default=(), help="the parts to leave out")
    add("--refine", nargs="+", type=int, default=(1, 3, 6), metavar="N", help="default: 1 3 6")
    add("--finest", type=int, default=10, metavar="N", help="a further mesh for scaling (10)")
    add("--repeat", type=int, default=3, metavar="N", help="take the fastest of N short runs (3)")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        benchmark = Benchmark(options, Path(folder))
        for part in options.only:
            if part not in options.skip:
                benchmark.report(part)
    return int(benchmark.failed)


if __name__ == "__main__":
    sys.exit(main())
