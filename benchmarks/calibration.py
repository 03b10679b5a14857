"""Calibrate fresh templates to IHP's SG13G2 measurements, and time the sensitivities.

DATA has the folders hv_pmos, hv_nmos and lv_nmos, with the .mdm files of the IHP Open PDK.
Each family is fitted to its 300 K Id-Vg and gate C-V files, and then compared with the rest.
Run it on an idle machine. The exit status is 1 if a target is missed.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[1]
THIRTEEN = "length,tox,nsub,xj,nsd,width,temp,vd,n.mus,n.ta,n.tb,n.vsat,n.mumax"
SECONDS, CAPACITANCE, OXIDE = 180, 0.04, 0.15
FITTED = "*idvg~300K*", "*~Cg*"
#: The files that are only compared, and the flags for them.
OTHERS = {
    "temperatures": (("*idvg~233K*", "*idvg~398K*"), ()),
    "output_curves": (("*idvd~300K*",), ("--model", "avalanche=on")),
}


class Family(NamedTuple):
    kind: str
    settings: str  # the shortest gate, the supply, and the oxide of the model card
    oxide: float  # um
    on: float
    below: float


FAMILIES = {
    "hv_pmos": Family("pmos", "length=0.35 vdd=3.3 tox=0.007", 0.00695, 0.02, 0.06),
    "hv_nmos": Family("nmos", "length=0.33 vdd=3.3 tox=0.0074", 0.00743, 0.04, 0.12),
    "lv_nmos": Family("nmos", "length=0.13 vdd=1.2 tox=0.0022", 0.00224, 0.04, 0.12),
}


def dsim(*words: object) -> float:
    """The seconds that a command takes, as a whole process."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "dsim", *map(str, words), "-q"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def record(deck: Path, data: Path, patterns: tuple[str, ...], folder: Path, *flags: str) -> Any:
    files = sorted(file for pattern in patterns for file in data.glob(pattern))
    seconds = dsim("fit", deck, *files, "-o", folder, *flags)
    return json.loads((folder / "fit.json").read_text()) | {"seconds": seconds}


def print_errors(name: str, errors: list[Any]) -> None:
    for series in sorted(errors, key=lambda s: (s["quantity"], s["temperature"], s["length"])):
        rms = ", ".join(f"{kind} {value:.3f}" for kind, value in series["rms"].items())
        sweep = "Id-Vd" if "idvd" in series["file"] else series["quantity"]
        where = f"{series['length'] * 1e6:g} um | {series['temperature']:g} C"
        print(f"| {name} | {sweep} | {where} | {rms} |", flush=True)


def calibrate(name: str, data: Path, folder: Path, others: bool) -> bool:
    """Print a family's rows, and return whether it meets all its targets."""
    kind, settings, oxide, on, below = FAMILIES[name]
    dsim("new", kind, *(f"--set={word}" for word in settings.split()), "-o", folder)
    found = record(folder / f"{kind}.cir", data, FITTED, folder)
    tox = found["parameters"]["tox"]["value"]
    print(f"\n{name}: {found['seconds']:.0f} s, oxide {tox * 1e3:.2f} nm ({tox / oxide - 1:+.0%})")
    print_errors(name, found["errors"])
    for what, (patterns, flags) in OTHERS.items() if others else ():
        if any(any(data.glob(pattern)) for pattern in patterns):
            deck = folder / "fitted.cir"
            compared = record(deck, data, patterns, folder / what, "--no-fit", *flags)
            print_errors(name, compared["errors"])
    limits = {"on": on, "below": below, "capacitance": CAPACITANCE}
    errors = [pair for series in found["errors"] for pair in series["rms"].items()]
    close = all(value <= limits[kind] for kind, value in errors)
    return close and abs(tox / oxide - 1) <= OXIDE and found["seconds"] <= SECONDS


def time_sensitivities(folder: Path) -> bool:
    print("| refine | plain run | with 13 sensitivities | ratio |\n|---|---|---|---|")
    run, ratios = ("run", ROOT / "decks/nmos_transfer.cir", "-o", folder), []
    dsim(*run, "--sensitivity", THIRTEEN)  # fills the caches of kernels and fonts
    for refine in 1, 2, 4:
        plain, both = (
            min(dsim(*run, "--refine", refine, *flags) for _ in range(2))
            for flags in ((), ("--sensitivity", THIRTEEN))
        )
        ratios.append(both / plain)
        print(f"| {refine} | {plain:.1f} s | {both:.1f} s | {ratios[-1]:.1f} |", flush=True)
    return max(ratios) <= 4


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", metavar="DATA", type=Path, nargs="?", help="else sensitivities")
    parser.add_argument("--family", choices=FAMILIES, nargs="+", default=list(FAMILIES))
    parser.add_argument("--others", action="store_true", help="also 233 K, 398 K, Id-Vd and Ib")
    parser.add_argument("-o", "--output", type=Path, help="keep the decks, tables and plots here")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.output or Path(scratch)
        if not options.data:
            return int(not time_sensitivities(folder))
        met = [calibrate(n, options.data / n, folder / n, options.others) for n in options.family]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
