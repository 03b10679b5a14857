"""A run's figures of merit, on the screen and in summary.json."""

from collections import defaultdict

from dsim.cli import console
from dsim.cli.running import Run
from dsim.extract.merit import Figures, figures_of_merit, unit_of


def report_figures(run: Run) -> None:
    """They go to standard error, so that standard output stays one table."""
    figures = figures_of_merit(run.deck, run.results)
    if figures or figures.left_out:
        run.summary.update(
            figures, conditions=figures.conditions, left_out=figures.left_out, curves=figures.curves
        )
        console.note("\n".join(_lines(figures)))


def _lines(figures: Figures) -> list[str]:
    width = max(map(len, figures), default=0)
    lines = [
        f"{name:<{width}} = {_quantity(name, value):<16} {figures.conditions[name]}"
        for name, value in figures.items()
    ]
    names = defaultdict(list)
    for name, reason in figures.left_out.items():
        names[reason].append(name)
    return lines + [f"no {', '.join(group)}: {reason}" for reason, group in names.items()]


def _quantity(name: str, value: float) -> str:
    digits = f"{value:#.4g}".removesuffix(".")
    return f"{digits} {unit_of(name)}"
