"""An astable multivibrator and a BiCMOS driver in dsim and in ngspice: agreement, and both times.

Run it on an idle machine, as `python -m benchmarks.bipolar`. The exit status is 1 if they disagree.
"""

import sys
from pathlib import Path

import numpy as np

from benchmarks.simulators import Columns, run_dsim, run_ngspice

DECKS = Path(__file__).with_name("decks")
TOLERANCE = 0.01  # of an edge's time, and of the output's swing


def edges(columns: Columns, level: float) -> np.ndarray:
    """The times at which the output crosses a voltage."""
    time, above = columns["time"], columns["v(out)"] - level
    k = np.flatnonzero(np.diff(above > 0))
    return time[k] - above[k] * np.diff(time)[k] / np.diff(above)[k]


def differences(ours: Columns, theirs: Columns) -> tuple[float, float]:
    """The largest of the edges' times, and that of the outputs once their edges are aligned.

    An oscillator's edges drift apart by the error of its period, which the first figure measures.
    """
    wanted = theirs["v(out)"]
    mine, peers = (edges(run, (wanted.max() + wanted.min()) / 2) for run in (ours, theirs))
    if len(mine) != len(peers):
        return np.inf, np.inf
    end = theirs["time"][-1]
    aligned = np.interp(theirs["time"], [0, *peers, end], [0, *mine, end])
    got = np.interp(aligned, ours["time"], ours["v(out)"])
    return float(abs(mine / peers - 1).max()), float(abs(got - wanted).max() / np.ptp(wanted))


def main() -> int:
    print("| deck | dsim (s) | ngspice (s) | edge times differ by | outputs differ by |")
    print("|---|---|---|---|---|")
    worst = 0.0
    for name in "astable", "bicmos":
        ours, theirs = (run(DECKS / f"{name}.cir") for run in (run_dsim, run_ngspice))
        timing, shape = differences(ours.columns, theirs.columns)
        worst = max(worst, timing, shape)
        print(
            f"| {name} | {ours.seconds:.2f} | {theirs.seconds:.2f} | {timing:.3%} | {shape:.2%} |"
        )
    return int(worst > TOLERANCE)


if __name__ == "__main__":
    sys.exit(main())
