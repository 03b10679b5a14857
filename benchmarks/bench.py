"""Time dsim against DEVSIM and ngspice's CIDER, as whole processes, and print Markdown tables.

Run it on an idle machine. ngspice, and DEVSIM on the finer meshes, take minutes for each row.
The exit status is 1 if a run fails or two simulators disagree.
"""

import argparse
import functools
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.agreement import Difference, on_state_currents, output_waveforms
from benchmarks.simulators import (
    MissingPeer,
    Run,
    RunFailed,
    own_megabytes,
    run_devsim,
    run_dsim,
    run_ngspice,
)

CASES = Path(__file__).resolve().parents[1] / "tests" / "reference" / "cases"
CONSTANT, HYBRID, INVERTER = "nmos2um_constant", "nmos2um_linear", "inverter_tran"
PARTS = "devsim", "ngspice", "hybrid", "scaling", "cold"
PATIENCE = 20.0  # s: a run that takes longer is not repeated
TASKS = {"setup": "set-up", "assembly": "assembly", "factorization": "LU", "solve": "solves"}

Row = dict[str, str]


class Benchmark:
    """Each of the PARTS is a method that yields the rows of a table. They share their runs."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.failed = options, False
        self.fastest = functools.cache(self._fastest)

    def devsim(self) -> Iterator[Row]:
        """dsim against DEVSIM with MKL Pardiso: constant mobility, 51 gate voltages"""
        for refine in self.options.refine:
            theirs = self.fastest(run_devsim, refine, self.options.devsim_predictor)
            ours = self._dsim(CONSTANT, refine)
            difference = on_state_currents(ours.columns, theirs.columns, 1e-4)
            yield _mesh(ours, refine) | self._contest(ours, theirs, "DEVSIM", difference)

    def ngspice(self) -> Iterator[Row]:
        """dsim against ngspice's CIDER, on the same decks"""
        checks = {HYBRID: (on_state_currents, 1e-3), INVERTER: (output_waveforms, 1e-2)}
        for case, (compare, tolerance) in checks.items():
            theirs = self.fastest(run_ngspice, self._deck(case))
            ours = self._dsim(case, 1)
            difference = compare(ours.columns, theirs.columns, tolerance)
            yield {"deck": case} | self._contest(ours, theirs, "ngspice", difference)

    def hybrid(self) -> Iterator[Row]:
        """The hybrid surface mobility against constant mobility"""
        for refine in self.options.refine:
            constant, hybrid = self._dsim(CONSTANT, refine), self._dsim(HYBRID, refine)
            ratio = {"ratio": f"{hybrid.seconds / constant.seconds:.2f}"}
            yield (
                _mesh(hybrid, refine)
                | _cost(constant, "constant")
                | _cost(hybrid, "hybrid")
                | ratio
            )

    def scaling(self) -> Iterator[Row]:
        """Where the time goes, with constant mobility"""
        for refine in sorted({*self.options.refine, self.options.finest}):
            run = self._dsim(CONSTANT, refine)
            split = {label: run.summary["seconds"].get(task, 0.0) for task, label in TASKS.items()}
            split = {"start-up and rest": run.seconds - sum(split.values())} | split
            yield (
                _mesh(run, refine)
                | _cost(run, "total")
                | {f"{label} (s)": f"{seconds:.2f}" for label, seconds in split.items()}
                | {"Newton iterations": str(run.summary["newton_iterations"])}
                | {"LUs": str(run.summary["factorizations"])}
            )

    def cold(self) -> Iterator[Row]:
        """The first run ever, which compiles the kernels"""
        for case in CONSTANT, HYBRID:
            first = run_dsim(self._deck(case), cold=True)
            yield {"deck": case} | _cost(first, "first run") | _cost(self._dsim(case, 1), "later")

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

    def _deck(self, case: str) -> Path:
        return self.options.cases.resolve() / f"{case}.cir"

    def _dsim(self, case: str, refine: int) -> Run:
        _warm_up(self._deck(case))
        return self.fastest(run_dsim, self._deck(case), refine)

    def _fastest(self, simulate: Callable[..., Run], *arguments: object) -> Run:
        runs = [simulate(*arguments)]
        while len(runs) < self.options.repeat and runs[-1].seconds < PATIENCE:
            runs.append(simulate(*arguments))
        return min(runs, key=lambda run: run.seconds)

    def _contest(self, ours: Run, theirs: Run, peer: str, difference: Difference) -> Row:
        self.failed |= not difference.acceptable
        ratio = f"{theirs.seconds / ours.seconds:.1f}" if difference.acceptable else "disagree"
        verdict = {"results differ by": f"{difference.size:.0e}", "times faster": ratio}
        return _cost(ours, "dsim") | _cost(theirs, peer) | verdict


@functools.cache
def _warm_up(deck: Path) -> None:
    """Fill the kernel cache."""
    run_dsim(deck)


def _mesh(run: Run, refine: int) -> Row:
    return {"refine": str(refine), "nodes": f"{run.summary['nodes']:,}"}


def _cost(run: Run, name: str) -> Row:
    bound = "at most " if run.megabytes <= own_megabytes() else ""
    return {f"{name} (s)": f"{run.seconds:.2f}", f"{name} (MB)": f"{bound}{run.megabytes:.0f}"}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.bench", description=__doc__)
    add = parser.add_argument
    add("--only", nargs="+", choices=PARTS, default=PARTS, help="the parts to run")
    add("--skip", nargs="+", choices=PARTS, default=(), help="the parts or peers to leave out")
    add("--refine", nargs="+", type=int, default=(1, 3, 6), metavar="N", help="default: 1 3 6")
    add("--finest", type=int, default=10, metavar="N", help="a further mesh for scaling (10)")
    add("--repeat", type=int, default=3, metavar="N", help="take the fastest of N short runs (3)")
    add("--devsim-predictor", action="store_true", help="extrapolate DEVSIM's first guesses")
    add("--cases", type=Path, default=CASES, metavar="DIR", help="the folder of the decks")
    benchmark = Benchmark(options := parser.parse_args())
    for part in options.only:
        if part not in options.skip:
            benchmark.report(part)
    return int(benchmark.failed)


if __name__ == "__main__":
    sys.exit(main())
