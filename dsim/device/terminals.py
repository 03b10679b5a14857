"""A device's terminals: any number of them, by name."""

from collections.abc import Iterable, Sequence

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
    return initials if len(set(initials)) == len(initials) else tuple(terminals)


def common_terminal(terminals: Sequence[str]) -> str:
    """The one that voltages are quoted against: the source, or else the last."""
    return "source" if "source" in terminals else terminals[-1]
