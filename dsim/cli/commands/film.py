"""`dsim film`: a film's subbands, valley shares and current against gate voltage."""

import argparse
import math
from dataclasses import fields
from functools import partial

from dsim.cli.charting import chart
from dsim.cli.flags import shared, values
from dsim.errors import InputError
from dsim.workflows.film import FilmTransistor, film

MOST_POINTS = 100_000
#: Each flag's unit, type and meaning.
QUANTITIES = {
    "--thickness": ("NM", values.size, "of the silicon"),
    "--oxide": ("NM", values.size, "the gate oxide's thickness"),
    "--buried-oxide": ("NM", values.size, "the buried oxide's thickness"),
    "--acceptors": ("CM^-3", values.number, "the film's doping"),
    "--workfunction": ("EV", values.positive, "of the gate"),
    "--back-workfunction": ("EV", values.positive, "of the wafer or back gate"),
    "--length": ("UM", values.size, "of the channel"),
    "--width": ("UM", values.size, "of the channel"),
    "--drain": ("V", values.number, "the drain voltage, which must be small"),
    "--back-gate": ("V", values.number, "the voltage of the wafer or back gate"),
    "--temp": ("CELSIUS", values.number, "the temperature"),
    "--levels": ("N", values.count, "how many subbands of each ladder to list"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    shared.add_output_argument(parser)
    shared.add_quiet_argument(parser)
    add(
        "--gate",
        nargs=3,
        metavar=("START", "STOP", "STEP"),
        type=values.number,
        default=(0, 2, 0.05),
        help="the gate voltages (0 2 0.05)",
    )
    for flag, (unit, reader, purpose) in QUANTITIES.items():
        name = "temperature" if flag == "--temp" else flag[2:].replace("-", "_")
        default = getattr(FilmTransistor, name)
        add(flag, metavar=unit, type=reader, default=default, help=f"{purpose} ({default:g})")
    add("--roughness", action="store_true", help="add scattering by a rough interface")


def execute(arguments: argparse.Namespace) -> None:
    given = vars(arguments) | {"temperature": arguments.temp}
    device = FilmTransistor(**{field.name: given[field.name] for field in fields(FilmTransistor)})
    chart(shared.output_folder(arguments), "film", partial(film, device, _steps(*arguments.gate)))


def _steps(start: float, stop: float, step: float) -> list[float]:
    spaces = abs((stop - start) / step) if step else math.inf
    if not spaces < MOST_POINTS:
        raise InputError(f"--gate needs a step that gives at most {MOST_POINTS:,} points")
    step = math.copysign(step, stop - start)
    return [round(start + k * step, 12) for k in range(int(spaces + 1e-9) + 1)]
