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
    "body_effect": "mV/V",
    "gamma": "V^0.5",
    "ron": "ohm",
    "gds": "S",
}
#: The figures that depend on the width: their names for 1 um of it, and their units then.
PER_WIDTH = {
    "ion": ("ion_per_um", "A/um"),
    "ioff": ("ioff_per_um", "A/um"),
    "gm_max": ("gm_max_per_um", "S/um"),
    "ron": ("ron_um", "ohm um"),
    "gds": ("gds_per_um", "S/um"),
}


def unit_of(name: str) -> str:
    """Of a figure such as `vth` or `vth(m2)`."""
    return UNITS[name.partition("(")[0]]


class Unsupported(Exception):
    """The curve cannot give a figure. The message is the reason."""


Method = Callable[[Curve], tuple[float, str]]  # a value, and where and how it was taken


@dataclass(frozen=True, repr=False)
class Figures(Mapping[str, float]):
    """Numbers by name, such as `figures["vth"]`.

    `conditions` says where and how each was taken, and `left_out` why a figure is missing.
    `curves` has a row for every curve: its transistor, its fixed voltages and its own figures.
    `details` has the figures per um of width (`ion_per_um`), `channel_length` (um),
    `threshold_current`, `vth_method`, and `extrinsic` or `floating_body` where they apply.
    `notes` has some of those in words, and `refusal` says why a device has no figures at all.
    """

    numbers: dict[str, float] = field(default_factory=dict)
    conditions: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)
    curves: list[dict[str, Any]] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)
    refusal: str = ""

    def __getitem__(self, name: str) -> float:
        if reason := self.left_out.get(name, self.refusal):
            raise KeyError(f"{name} was left out: {reason}")
        return self.numbers[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.numbers)

    def __len__(self) -> int:
        return len(self.numbers)

    def __repr__(self) -> str:
        shown = [f"{name} = {value:.4g} {unit_of(name)}" for name, value in self.items()]
        shown += [f"left out: {', '.join(self.left_out)}"] * bool(self.left_out)
        return f"<Figures: {'; '.join(shown) or self.refusal or 'none'}>"

    def include(self, other: "Figures", suffix: str) -> None:
        """Add those of one transistor among several, with a suffix such as `(m2)` on each name."""
        self.notes.update({k + suffix: f"{suffix} {note}" for k, note in other.notes.items()})
        for part in "numbers", "conditions", "left_out", "details":
            getattr(self, part).update({k + suffix: v for k, v in getattr(other, part).items()})
        self.curves.extend(other.curves)


def per_width(figures: Figures, width: float) -> dict[str, float]:
    """Those that depend on the width (um), for 1 um of it."""
    return {
        PER_WIDTH[name][0]: value * width if name == "ron" else value / width
        for name, value in figures.items()
        if name in PER_WIDTH
    }


def attempt(
    figures: Figures, name: str, method: Callable[..., tuple[float, str]], *on: Any
) -> None:
    """Enter what a method finds, or else the first reason that it has given."""
    try:
        value, figures.conditions[name] = method(*on)
        figures.numbers[name] = float(value)
        figures.left_out.pop(name, None)
    except Unsupported as reason:
        figures.left_out.setdefault(name, str(reason))
