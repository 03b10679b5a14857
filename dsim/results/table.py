"""The table of one analysis."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from dsim.arrays import Floats
from dsim.results.fields import Fields
from dsim.results.statistics import Statistics


@dataclass(frozen=True, eq=False)
class Result(Mapping[str, Floats]):
    """Columns by name, such as `result["id(m1)"]`, with a row for each point; complex in AC."""

    kind: str  # op, dc, ac or tran
    axes: tuple[str, ...]  # the swept sources, inner one first; or frequency; or time
    columns: Mapping[str, Floats]
    title: str = ""
    fields: Mapping[int, Mapping[str, Fields]] = field(default_factory=dict)  # [row][transistor]
    statistics: Statistics = field(default_factory=Statistics)

    def __getitem__(self, name: str) -> Floats:
        return self.columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.columns)
