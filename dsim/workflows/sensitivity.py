"""Which numbers of a deck matter most to its figures of merit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dsim.analysis.derivatives import derivative_name
from dsim.analysis.sensitivity import STEP
from dsim.deck.adjustable import role_of, value_of, with_values
from dsim.errors import InputError, silenced, warn
from dsim.extract.merit import figures_of_merit
from dsim.extract.merit.figures import unit_of
from dsim.netlist import Deck
from dsim.netlist.analyses import steady_by_name
from dsim.physics.constants import ZERO_CELSIUS
from dsim.results import Result
from dsim.results.table import columns_of

_MOST_COLUMNS = 6  # that are ranked for an analysis with no figures


def checked_names(deck: Deck, names: str | Sequence[str]) -> tuple[str, ...]:
    """From a list, or from a text with commas. Each must be a number of the deck."""
    items = names.split(",") if isinstance(names, str) else names
    found = tuple(dict.fromkeys(item.strip().lower() for item in items))
    for name in found:
        value_of(name, deck)
    if found and not steady_by_name(deck.analyses):
        raise InputError("sensitivities are those of .op and .dc, and the deck has neither")
    return found


def ranking(deck: Deck, results: Mapping[str, Result], names: Sequence[str]) -> Result:
    """A row for each quantity and name, with the name that matters most first.

    The quantities are the figures of merit. If there are none, they are the printed columns at the
    last point. The results must hold the derivatives by these names.
    """
    steady = {name: results[name] for name in steady_by_name(deck.analyses)}
    with silenced():
        own = _quantities(deck, steady)
    rows: list[dict[str, Any]] = []
    for name in names:
        value, step = value_of(name, deck), _step(steady, name, value_of(name, deck))
        with silenced():
            moved = {key: _moved(result, name, step) for key, result in steady.items()}
            near = _quantities(with_values(deck, {name: value + step}), moved)
        size = value + ZERO_CELSIUS * (role_of(name, deck) == "temperature")
        for quantity, (amount, unit) in own.items():
            slope = (near.get(quantity, (np.nan,))[0] - amount) / step
            row = {"quantity": quantity, "value": amount, "unit": unit, "parameter": name}
            rows.append(row | {"at": value, "derivative": slope, "per_percent": slope * size / 100})
    order = list(own)
    rows.sort(
        key=lambda row: (order.index(row["quantity"]), -np.nan_to_num(abs(row["per_percent"])))
    )
    return Result("sensitivity", (), columns_of(rows), deck.title)


def _quantities(deck: Deck, results: Mapping[str, Result]) -> dict[str, tuple[float, str]]:
    """Each with its unit."""
    if figures := figures_of_merit(deck, results):
        return {name: (value, unit_of(name)) for name, value in figures.items()}
    found = {}
    for key, result in results.items():
        columns = [column for column, _ in _differentiated(result)]
        printed = [column for column in deck.printed.get(result.kind, ()) if column in columns]
        inner = [column for column in dict.fromkeys(columns) if _moves(result, column)]
        for column in (printed or inner)[:_MOST_COLUMNS]:
            label = f"{column} in {key}" if len(results) > 1 else column
            found[label] = float(result[column][-1]), "V" if column.startswith("v(") else "A"
    return found


def _differentiated(result: Result) -> Iterator[tuple[str, Any]]:
    """The columns that have derivatives, each with one of those."""
    for name, slopes in result.items():
        if name.startswith("d("):
            yield name[2:].rpartition(")/d(")[0], slopes


def _moves(result: Result, column: str) -> bool:
    return any(slopes[-1] for own, slopes in _differentiated(result) if own == column)


def _step(results: Mapping[str, Result], name: str, value: float) -> float:
    """For a value of zero: the one that changes no column by more than STEP of its largest."""
    steepest = max(
        (
            abs(result[key]).max() / (abs(column).max() or np.inf)
            for result in results.values()
            for own, column in result.items()
            if (key := derivative_name(own, name)) in result
        ),
        default=0,
    )
    if not steepest:
        warn(f"nothing depends on {name}; a doping's border counts only in steps of the mesh", None)
    return STEP * (abs(value) or 1 / (steepest or 1))


def _moved(result: Result, name: str, step: float) -> Result:
    """The table for a value that is larger by this step."""
    columns = {
        own: column + step * result.get(derivative_name(own, name), 0.0)
        for own, column in result.items()
    }
    return replace(result, columns=columns)
