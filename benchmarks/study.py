"""Time a 16-case study with --jobs 1 and --jobs 2, as whole processes, plots included.

Run it on an idle machine with at least two cores. The exit status is 1 if the tables differ.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

DECK = Path(__file__).resolve().parents[1] / "decks" / "rolloff.cir"
CASES = "--vary", "length=0.06:1:8:log", "--vary", "tox=0.002,0.003"


def timed_study(*flags: str) -> tuple[float, dict[Path, bytes]]:
    """The seconds that a study takes in an empty folder, and all its CSV files."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "dsim", "study", str(DECK), "-q", "-o", folder, *flags]
        start = time.perf_counter()
        subprocess.run(command, check=True)
        seconds = time.perf_counter() - start
        return seconds, {p.relative_to(folder): p.read_bytes() for p in Path(folder).rglob("*.csv")}


def compare(refine: int, repeat: int) -> bool:
    """Print a row of the table, and return whether all the runs gave the same files."""
    flags = *CASES, "--refine", str(refine)
    runs = [timed_study(*flags, "--jobs", jobs) for _ in range(repeat) for jobs in "12"]
    one, two = (min(seconds for seconds, _ in runs[first::2]) for first in (0, 1))
    same = all(tables == runs[0][1] for _, tables in runs)
    verdict = "identical" if same else "DIFFERENT"
    print(f"| {refine} | {one:.1f} s | {two:.1f} s | {one / two:.2f} | {verdict} |", flush=True)
    return same


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--refine", type=int, nargs="+", default=[1, 2], help="a row for each")
    parser.add_argument("--repeat", type=int, default=1, help="keep the fastest of so many runs")
    options = parser.parse_args()
    timed_study("--vary", "length=0.1,0.2")  # fills the caches of kernels and fonts
    print("| refine | one job | two jobs | ratio | tables |\n|---|---|---|---|---|")
    verdicts = [compare(refine, max(options.repeat, 1)) for refine in options.refine]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
