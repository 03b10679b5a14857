"""The table of one analysis."""

import math
import reprlib
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dsim.arrays import Floats
from dsim.results.exchange import optional
from dsim.results.fields import Fields
from dsim.results.statistics import Statistics


class FieldsByRow(dict[int, Mapping[str, Fields]]):
    """The rows at which fields were kept. As in a column, row -1 is the table's last."""

    points = 0

    def __missing__(self, row: int) -> Mapping[str, Fields]:
        if isinstance(row, int | np.integer) and row < 0 and row + self.points in self:
            return self[row + self.points]
        raise KeyError(f"there are no fields at row {row!r}, only {self!r}; see fields='all'")

    def __repr__(self) -> str:
        names = ", ".join(next(iter(self.values()), ()))
        return f"<fields of {names} at rows {reprlib.repr(list(self))}>" if self else "<no fields>"


@dataclass(frozen=True, eq=False, repr=False)
class Result(Mapping[str, Floats]):
    """Columns by name, such as `result["id(m1)"]`, with a row for each point; complex in AC."""

    kind: str  # op, dc, ac or tran; or the job that made it, such as study
    axes: tuple[str, ...]  # the swept sources, inner one first; or frequency; or time
    columns: Mapping[str, Floats]
    title: str = ""
    fields: Mapping[int, Mapping[str, Fields]] = field(default_factory=dict)  # [row][transistor]
    statistics: Statistics = field(default_factory=Statistics)
    details: Mapping[str, Any] = field(default_factory=dict)  # what fits no column; plain JSON

    # Mapping's own comparison would ask for the truth of an array.
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __post_init__(self) -> None:
        object.__setattr__(self, "fields", by_row := FieldsByRow(self.fields))
        by_row.points = self.points

    def to_pandas(self) -> Any:
        """A DataFrame with these columns."""
        return optional("pandas").DataFrame(dict(self.columns))

    def to_xarray(self) -> Any:
        """A Dataset over the axes, the outer one first; or over `row`, if they repeat a point."""
        dataset, frame = optional("xarray").Dataset, self.to_pandas().rename_axis("row")
        if self.axes and not frame.duplicated(list(self.axes)).any():
            frame = frame.set_index(list(self.axes[::-1]))
        return dataset.from_dataframe(frame).assign_attrs(title=self.title, kind=self.kind)

    @property
    def points(self) -> int:
        """The number of rows."""
        return len(next(iter(self.columns.values()), ()))

    def __getitem__(self, name: str) -> Floats:
        try:
            return self.columns[str(name).lower()]
        except KeyError:
            raise KeyError(f"{name} is not one of {', '.join(self.columns)}") from None

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.columns)

    def __repr__(self) -> str:
        return f"<{self.kind} Result, {self.points} x ({textwrap.shorten(', '.join(self), 240)})>"


def columns_of(rows: Sequence[Mapping[str, Any]]) -> dict[str, Floats]:
    """Rows turned into columns. A missing value becomes NaN or, among texts, an empty one."""
    columns = {}
    for name in dict.fromkeys(name for row in rows for name in row):
        values = [row.get(name) for row in rows]
        gap = "" if any(isinstance(value, str) for value in values) else math.nan
        columns[name] = np.array([gap if value is None else value for value in values])
    return columns


def rows_of(columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Columns of equal length turned into rows, with None for NaN."""
    lists = (np.asarray(column).tolist() for column in columns.values())
    return [
        {name: value if value == value else None for name, value in zip(columns, row, strict=True)}
        for row in zip(*lists, strict=True)
    ]


def bias_at(result: Result, row: int) -> str:
    """Where a row's fields are, in words."""
    axes = () if result.kind == "ac" else result.axes
    values = (f"{axis} = {result[axis][row]:g} {axis_unit(axis, result)}" for axis in axes)
    return ", ".join(value.rstrip() for value in values) or "the operating point"


def title_at(result: Result, row: int, device: str) -> str:
    """The title of a picture of one device at one point."""
    return ": ".join(filter(None, [result.title, f"{device} at {bias_at(result, row)}"]))


def axis_unit(axis: str, result: Result | None = None) -> str:
    """Of time, frequency or what is swept; empty for a parameter, whose unit is not known.

    A source's unit follows from its name, which may be inside a subcircuit: x1.ibias. The units
    of other sweeps are among a result's details.
    """
    units = {"time": "s", "frequency": "Hz", "temp": "degC"}
    units |= result.details.get("axis_units", {}) if result is not None else {}
    return units.get(axis, {"v": "V", "i": "A"}.get(axis.rpartition(".")[2][:1], ""))


def axis_label(axis: str, result: Result) -> str:
    """Such as `vg (V)`, or a parameter's bare name."""
    return f"{axis} ({unit})" if (unit := axis_unit(axis, result)) else axis
