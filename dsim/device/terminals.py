"""A device's terminals: any number of them, by name."""

from collections.abc import Iterable, Sequence
from itertools import product

MOSFET = ("drain", "gate", "source", "bulk")
BIPOLAR = ("collector", "base", "emitter")
DIODE = ("anode", "cathode")


def terminals_of(names: Iterable[str]) -> tuple[str, ...]:
    """The terminals of a device whose contacts have these names, in the order of its nodes.

    Names from one of the familiar devices bring all of its terminals, in SPICE's order. One that
    has no contact then carries no current. Any other names stand in the order given.
    """
    named = tuple(dict.fromkeys(names))
    return next((kind for kind in (MOSFET, BIPOLAR, DIODE) if set(named) <= set(kind)), named)


def labels(terminals: Sequence[str]) -> tuple[str, ...]:
    """What stands for each terminal in a column such as id(m1): its initial, if those differ."""
    initials = tuple(terminal[0] for terminal in terminals)
    usable = set(initials) - set("mpri")  # im(), ip(), ir() and ii() are forms of AC currents
    return initials if len(usable) == len(initials) else tuple(terminals)


def common_terminal(terminals: Sequence[str]) -> str:
    """The one that voltages are quoted against: the source, or else the last."""
    return "source" if "source" in terminals else terminals[-1]


#: The customary names of conductances: which terminal's current, by which one's voltage.
_CONDUCTANCES: dict[tuple[str, ...], dict[str, tuple[int, int]]] = {
    MOSFET: {"gm": (0, 1), "gds": (0, 0), "gmb": (0, 3)},
    BIPOLAR: {"gm": (0, 1), "go": (0, 0), "gpi": (1, 1)},
    DIODE: {"gd": (0, 0)},
}


def conductance_names(terminals: tuple[str, ...]) -> dict[str, tuple[int, int]]:
    """The entries of the admittance matrix that are reported as conductances, by name."""
    return _CONDUCTANCES.get(terminals) or _entries("g", terminals)


def capacitance_names(terminals: tuple[str, ...]) -> dict[str, tuple[int, int]]:
    """A name for every entry of the capacitance matrix, such as cgd."""
    return _entries("c", terminals)


def _entries(prefix: str, terminals: tuple[str, ...]) -> dict[str, tuple[int, int]]:
    pairs = product(enumerate(labels(terminals)), repeat=2)
    return {f"{prefix}{row}{column}": (i, j) for (i, row), (j, column) in pairs}
