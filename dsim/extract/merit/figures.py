"""Figures by name, and the reasons for those that are missing."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from dsim.extract.merit.curves import Curve

UNITS = {
    "vth": "V",
    "vth_cc": "V",
    "swing": "mV/decade",
    "ion": "A",
    "ioff": "A",
    "gm_max": "S",
    "dibl": "mV/V",
    "ron": "ohm",
    "gds": "S",
}


def unit_of(name: str) -> str:
    """Of a figure such as `vth` or `vth(m2)`."""
    return UNITS[name.partition("(")[0]]


class Unsupported(Exception):
    """The curve cannot give a figure. The message is the reason."""


Method = Callable[[Curve], tuple[float, str]]  # a value, and where and how it was taken


@dataclass(frozen=True)
class Figures(Mapping[str, float]):
    """Numbers by name, such as `figures["vth"]`.

    `conditions` says where and how each was taken, and `left_out` why a figure is missing.
    `curves` has a row for every curve: its transistor, its fixed voltages and its own figures.
    """

    numbers: dict[str, float] = field(default_factory=dict)
    conditions: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)
    curves: list[dict[str, Any]] = field(default_factory=list)

    def __getitem__(self, name: str) -> float:
        if name in self.left_out:
            raise KeyError(f"{name} was left out: {self.left_out[name]}")
        return self.numbers[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.numbers)

    def __len__(self) -> int:
        return len(self.numbers)


def attempt(
    figures: Figures, name: str, method: Callable[..., tuple[float, str]], *on: Any
) -> None:
    """Enter what a method finds, or its reason."""
    try:
        value, figures.conditions[name] = method(*on)
        figures.numbers[name] = float(value)
    except Unsupported as reason:
        figures.left_out[name] = str(reason)
