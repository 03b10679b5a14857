"""Figures of merit, sensitivities and mesh errors, as lines of text."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from dsim.extract.merit import PER_WIDTH, Figures, unit_of
from dsim.extract.richardson import Convergence
from dsim.results import Result
from dsim.results.table import rows_of


def figure_lines(figures: Figures) -> list[str]:
    """Each figure with its conditions, and why the others are missing."""
    width = max(map(len, figures), default=0)
    lines = [
        f"{name:<{width}} = {_quantity(name, value):<16} {figures.conditions[name]}"
        + _per_width(name, figures)
        for name, value in figures.items()
    ]
    names = defaultdict(list)
    for name, reason in figures.left_out.items():
        names[reason].append(name)
    lines += figures.notes.values()
    return lines + [f"no {', '.join(group)}: {reason}" for reason, group in names.items()]


def sensitivity_lines(ranked: Result) -> list[str]:
    """For each quantity, what 1 % more of the three names that matter most does to it."""
    effects = defaultdict(list)
    for row in rows_of(ranked):
        if change := row["per_percent"]:
            is_voltage = row["unit"] == "V" or not row["value"]
            shown = 1e3 * change if is_voltage else 100 * change / row["value"]
            unit = f"m{row['unit']}" if is_voltage else "%"
            effects[row["quantity"]].append(f"{row['parameter']} {shown:+.3g} {unit}")
    width = max(map(len, effects), default=0)
    return [f"{name:<{width}} for +1 % of {', '.join(of[:3])}" for name, of in effects.items()]


def mesh_error_lines(details: Mapping[str, Any]) -> list[str]:
    """From the details of a mesh error's result: each curve's extremes, and the figures."""
    errors = details["points"] | {f"{n} ({unit_of(n)})": c for n, c in details["figures"].items()}
    width = max(map(len, [*errors, "mesh error"]))
    lines = [f"{'mesh error':{width}} {'value':>12} {'order':>6} {'extrapolated':>13}  error"]
    for label, error in errors.items():
        lines.append(f"{label:{width}} {error['value']:12.5g} {_verdict(Convergence(**error))}")
    missing = details["left_out"].items()
    return lines + [f"{name}: not found on a finer mesh: {reason}" for name, reason in missing]


def _quantity(name: str, value: float) -> str:
    digits = f"{value:#.4g}".removesuffix(".")
    return f"{digits} {unit_of(name)}"


def _per_width(name: str, figures: Figures) -> str:
    figure, bracket, transistor = name.partition("(")
    if figure not in PER_WIDTH:
        return ""
    detail, unit = PER_WIDTH[figure]
    return f"; {figures.details[detail + bracket + transistor]:.4g} {unit}"


def _verdict(c: Convergence) -> str:
    if c.extrapolated is None or c.error is None:
        return f"  not yet regular: {c.finer:.5g} and {c.finest:.5g} on the finer meshes"
    order = "-" if c.order is None else f"{c.order:.2f}"
    share = f" ({c.error / c.extrapolated:+.2%})" if c.extrapolated else ""
    return f"{order:>6} {c.extrapolated:13.5g}  {c.error:+.2g}{share}"
