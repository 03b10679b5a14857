"""`dsim film`: a film's subbands, valley shares and current against gate voltage."""

import argparse
import math
from typing import TYPE_CHECKING

from dsim.cli import arguments as shared
from dsim.cli import console
from dsim.cli.charted_table import ChartedTable
from dsim.errors import InputError
from dsim.physics.constants import MICRON, NANOMETRE, ZERO_CELSIUS
from dsim.physics.mobility import valleys

if TYPE_CHECKING:
    from dsim.compact.soi import Inversion

MOST_POINTS, MOST_LEVELS = 100_000, 24
INVERTED = 3e11  # cm^-2; every sweep starts at weak fields, where next to no current flows
#: Each flag's unit, type, default and meaning. The defaults are the device of Yamamura et al.
QUANTITIES = {
    "--thickness": ("NM", shared.size, 5, "of the silicon"),
    "--oxide": ("NM", shared.size, 3, "the gate oxide's thickness"),
    "--buried-oxide": ("NM", shared.size, 200, "the buried oxide's thickness"),
    "--acceptors": ("CM^-3", shared.number, 5e15, "the film's doping"),
    "--workfunction": ("EV", shared.positive, 4.61, "of the gate"),
    "--back-workfunction": ("EV", shared.positive, 4.95, "of the wafer or back gate"),
    "--length": ("UM", shared.size, 0.5, "of the channel"),
    "--width": ("UM", shared.size, 1, "of the channel"),
    "--drain": ("V", shared.number, 0.1, "the drain voltage, which must be small"),
    "--back-gate": ("V", shared.number, 0, "the voltage of the wafer or back gate"),
    "--temp": ("CELSIUS", shared.number, 26.85, "the temperature"),
    "--levels": ("N", shared.count, 3, "how many subbands of each ladder to list"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    shared.add_output_argument(parser)
    shared.add_quiet_argument(parser)
    add(
        "--gate",
        nargs=3,
        metavar=("START", "STOP", "STEP"),
        type=shared.number,
        default=(0, 2, 0.05),
        help="the gate voltages (0 2 0.05)",
    )
    for flag, (unit, reader, default, purpose) in QUANTITIES.items():
        add(flag, metavar=unit, type=reader, default=default, help=f"{purpose} ({default:g})")
    add("--roughness", action="store_true", help="add scattering by a rough interface")


def execute(arguments: argparse.Namespace) -> None:
    from dsim.compact.soi import SoiStack
    from dsim.physics.film import Film

    if arguments.levels > MOST_LEVELS:
        raise InputError(f"--levels is at most {MOST_LEVELS}")
    gates = _steps(*arguments.gate)
    stack = SoiStack(
        Film(arguments.thickness * NANOMETRE, arguments.acceptors, arguments.temp + ZERO_CELSIUS),
        oxides=(arguments.oxide * NANOMETRE, arguments.buried_oxide * NANOMETRE),
        workfunctions=(arguments.workfunction, arguments.back_workfunction),
        roughness=float(arguments.roughness),
    )
    table, rows = ChartedTable(shared.output_folder(arguments), "film"), []
    with console.progress("film") as advance:
        for gate in gates:
            rows.append({"vg": gate} | _row(stack.at(gate, arguments.back_gate), arguments))
            table.add(rows[-1])
            advance(len(rows) / len(gates))
    valleys.warn_outside_fields([row["e_eff"] for row in rows if row["n_inv"] > INVERTED])

    from dsim.output.plots.film import film_figure

    table.finish(film_figure(rows, f"A film of {arguments.thickness:g} nm"))


def _steps(start: float, stop: float, step: float) -> list[float]:
    spaces = abs((stop - start) / step) if step else math.inf
    if not spaces < MOST_POINTS:
        raise InputError(f"--gate needs a step that gives at most {MOST_POINTS:,} points")
    step = math.copysign(step, stop - start)
    return [round(start + k * step, 12) for k in range(int(spaces + 1e-9) + 1)]


def _row(state: "Inversion", arguments: argparse.Namespace) -> dict[str, float]:
    from dsim.compact.ballistic import subband_current

    bands, width = state.bands, arguments.width * MICRON
    row = {
        "id": width * state.current(arguments.drain, arguments.length * MICRON),
        "id_ballistic": width * subband_current(bands, arguments.drain),
        "n_inv": bands.sheet_density,
        "e_eff": state.effective_field,
        "share_2fold": bands.twofold_share,
        "share_4fold": float(bands.shares[1].sum()),
        "mu_2fold": state.twofold_mobility,
        "mu_4fold": state.fourfold_mobility,
        "mu_eff": state.mobility,
    }
    for ladder, energies in zip(("2fold", "4fold"), bands.energies, strict=True):
        row |= {f"energy_{ladder}_{k}": energies[k] for k in range(arguments.levels)}
    return row
