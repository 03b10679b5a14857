"""`dsim run --error-estimate` and `--adapt`."""

import argparse
import textwrap
from typing import Any

import numpy as np

from dsim.cli import console, interruption
from dsim.cli.running import Run
from dsim.device import Mesh
from dsim.errors import InputError, warn
from dsim.extract.merit import unit_of
from dsim.extract.richardson import Convergence
from dsim.netlist import Deck
from dsim.output.csv_table import write_csv
from dsim.output.files import write_text
from dsim.workflows.mesh.adaptation import adapt, require_one_transistor
from dsim.workflows.mesh.error import MAX_NODES, PointError, estimate_mesh_error, steady_analyses

MESH_FORMAT = 1


def check_request(deck: Deck, arguments: argparse.Namespace) -> None:
    """Refuse what cannot be done, before any file is touched."""
    steady_analyses(deck)
    if arguments.adapt:
        require_one_transistor(deck)
    if arguments.adapt and not 1e-4 <= arguments.adapt < 1:
        raise InputError("--adapt takes a share from 0.0001 to below 1: 0.01 means one per cent")


def adapt_mesh(run: Run, tolerance: float) -> None:
    """Give the run a mesh that meets the tolerance, and write its new lines to mesh.inc."""

    def report(mesh: Mesh, error: float) -> None:
        console.note(f"{mesh.shape[0]} x {mesh.shape[1]} lines: error about {error:.2%}")

    original = run.deck
    run.deck, error = adapt(original, tolerance, run.options, report, interruption.check)
    old, new = (deck.transistor().device.mesh for deck in (original, run.deck))
    run.summary["adapt"] = {"tolerance": tolerance, "error": error, "lines": new.shape}
    if error >= tolerance:
        warn(f"the error is still {error:.2%} at the limit of {MAX_NODES:,} nodes", None)
    lines = [
        f"* dsim mesh, format {MESH_FORMAT}: include this among the + lines of the model.",
        f"* The drain current's error is about {error:.2%}.",
    ]
    for keyword, after, before in ("xlines", new.x, old.x), ("ylines", new.y, old.y):
        added = " ".join(f"{position:.12g}" for position in np.setdiff1d(after, before))
        lines += [f"+ {keyword} {part}" for part in textwrap.wrap(added, 80)]
    assert run.files.folder
    write_text(run.files.folder.claim("mesh.inc"), "\n".join(lines) + "\n")


def report_mesh_error(run: Run) -> None:
    """Solve on finer meshes; show the figures' errors and those of each curve's extremes."""
    with console.progress("finer meshes") as advance:
        estimate = estimate_mesh_error(run.deck, run.results, run.options, advance)
    points = {_label(c): c.convergence for c in _extremes(estimate.points)}
    run.summary["mesh_error"] = {
        "points": {label: c._asdict() for label, c in points.items()},
        "figures": {name: c._asdict() for name, c in estimate.figures.items()},
        "left_out": estimate.left_out,
    }
    if run.files.folder:
        write_csv(run.files.folder.claim("mesh_error.csv"), map(_row, estimate.points))
    if run.prints:
        figures = {f"{name} ({unit_of(name)})": c for name, c in estimate.figures.items()}
        width = max(map(len, [*points, *figures, "mesh error"]))
        console.say(
            f"\n{'mesh error':{width}} {'value':>12} {'order':>6} {'extrapolated':>13}  error"
        )
        for label, convergence in (points | figures).items():
            console.say(f"{label:{width}} {convergence.value:12.5g} {_verdict(convergence)}")
        for name, reason in estimate.left_out.items():
            console.say(f"{name}: not found on a finer mesh: {reason}")


def _extremes(errors: list[PointError]) -> list[PointError]:
    """In each analysis: each drain current's largest and smallest, each voltage's least certain."""
    chosen = []
    for analysis, column in dict.fromkeys((e.analysis, e.column) for e in errors):
        own = [e for e in errors if (e.analysis, e.column) == (analysis, column)]
        if column.startswith("id("):
            chosen += [pick(own, key=lambda e: abs(e.convergence.value)) for pick in (max, min)]
        elif column.startswith("v("):
            chosen.append(max(own, key=lambda e: e.convergence.bound))
    return chosen


def _label(error: PointError) -> str:
    where = " ".join(f"{name}={value:g}" for name, value in error.where.items())
    return f"{error.analysis} {error.column} {where}".strip()


def _row(error: PointError) -> dict[str, Any]:
    names = {"analysis": error.analysis, **error.where, "column": error.column}
    return names | error.convergence._asdict()


def _verdict(c: Convergence) -> str:
    if c.extrapolated is None or c.error is None:
        return f"  not yet regular: {c.finer:.5g} and {c.finest:.5g} on the finer meshes"
    order = "-" if c.order is None else f"{c.order:.2f}"
    share = f" ({c.error / c.extrapolated:+.2%})" if c.extrapolated else ""
    return f"{order:>6} {c.extrapolated:13.5g}  {c.error:+.2g}{share}"
