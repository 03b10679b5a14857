"""`.print`, `.plot` and `.save`: the quantities that a run shows."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

from dsim.deck.commands.analyses import ANALYSES
from dsim.deck.numos.model import TYPES
from dsim.deck.syntax.statements import Statement
from dsim.deck.text.vocabulary import unknown
from dsim.device.layout import Layout
from dsim.device.pieces import capacitor_gate
from dsim.device.terminals import capacitance_names, conductance_names, labels
from dsim.errors import InputError, Origin, warn
from dsim.netlist import DC, GROUND, Controlled, Deck, Passive, Source, Transistor
from dsim.netlist.checks import nodes_of

_AC_FORMS = ("m", "p", "db", "r", "i")


def _small_signal(terminals: tuple[str, ...]) -> list[str]:
    conductances = conductance_names(terminals)
    return [*conductances, *capacitance_names(terminals), "cqs", *["ft"] * ("gm" in conductances)]


def _of_device(terminals: tuple[str, ...]) -> dict[str, Collection[str]]:
    """The functions of a device with these terminals, and the analyses that have each."""
    return {
        **{f"i{label}": ANALYSES for label in labels(terminals)},
        **{f"i{label}{form}": ["ac"] for label in labels(terminals) for form in _AC_FORMS},
        **{name: ["op", "dc"] for name in _small_signal(terminals)},
    }


SMALL_SIGNAL = {name for terminals in TYPES.values() for name in _small_signal(terminals)}
#: For each function: what its argument names, and the analyses that have it.
_FUNCTIONS: dict[str, tuple[str, Collection[str]]] = {
    "v": ("node", ANALYSES),
    "i": ("voltage source or inductor", ANALYSES),
    **{f"v{form}": ("node", ["ac"]) for form in _AC_FORMS},
    **{f"i{form}": ("voltage source or inductor", ["ac"]) for form in _AC_FORMS},
    **{
        name: ("transistor", kinds)
        for terminals in TYPES.values()
        for name, kinds in _of_device(terminals).items()
    },
}
_ITEM = re.compile(r"\w+\s*\([^()]*\)(?![^\s,(])|\([^()]*\)|[^\s,]+")
_CALL = re.compile(r"(\w+)\s*\(([^()]*)\)")
_ALWAYS_SHOWN = ("all", "time", "frequency", "allv", "alli", "v-sweep", "i-sweep", "temp-sweep")


def with_printed(deck: Deck, statement: Statement) -> Deck:
    """The deck with a statement's quantities added. Without an analysis named, they go to all."""
    items = list(_items(statement))[1:]
    named = items.pop(0)[0] if items and items[0][0] in ANALYSES else None
    branches: list[Source | Passive | Controlled] = [
        *deck.sources,
        *deck.passives,
        *deck.controlled,
    ]
    names = {
        "node": {GROUND, *nodes_of(deck)},
        "voltage source or inductor": {e.name for e in branches if e.kind in "vleh"},
        "transistor": {transistor.name for transistor in deck.transistors},
    }
    swept = {sweep.source for a in deck.analyses if isinstance(a, DC) for sweep in a.sweeps}
    printed = dict(deck.printed)
    for text, origin in items:
        if text in _ALWAYS_SHOWN or text.startswith("("):  # (low, high) are a plot's limits
            continue
        if text in swept and text not in names["node"]:
            continue
        if not (call := _CALL.fullmatch(_as_call(text, names))):
            warn(f"'{text[:60]}' is not a quantity that dsim prints, and is skipped", origin)
            continue
        try:
            function, quantity = call[1], _checked(call[1], call[2], names, origin)
        except InputError as error:
            if statement.head.text != ".save":  # to ngspice that is a wish, and no more
                raise
            warn(f"{error.cause} (skipped)", origin)
            continue
        what, kinds = _FUNCTIONS[function]
        if what == "transistor":
            _check_device_has(function, deck.transistor(quantity[len(function) + 1 : -1]), origin)
        if named and named not in kinds:
            raise InputError(f"{function}() belongs to {' and '.join(kinds)}, not {named}", origin)
        for kind in [named] if named else [a.kind for a in deck.analyses if a.kind in kinds]:
            printed[kind] = tuple(dict.fromkeys([*printed.get(kind, ()), quantity]))
    return replace(deck, printed=printed)


def _items(statement: Statement) -> Iterator[tuple[str, Origin]]:
    for origin, code in statement.lines:
        for match in _ITEM.finditer(code):
            yield match[0].lower(), replace(origin, column=match.start(), length=len(match[0]))


def _as_call(text: str, names: dict[str, set[str]]) -> str:
    """ngspice's other spellings: `out` for v(out), and `vdd#branch` for i(vdd)."""
    if text.endswith("#branch"):
        return f"i({text.removesuffix('#branch')})"
    return f"v({text})" if text in names["node"] or re.fullmatch(r"[\w.]+", text) else text


def _check_device_has(function: str, transistor: Transistor, origin: Origin) -> None:
    terminals = transistor.device.terminals
    if function not in _of_device(terminals):
        own = [*(f"i{label}" for label in labels(terminals)), *conductance_names(terminals)]
        cause = f"{transistor.name} has no {function}(): its terminals are {', '.join(terminals)}"
        raise InputError(f"{cause}, and it has {', '.join(own)} and capacitances", origin)
    if function == "cqs" and not capacitor_gate(Layout(transistor.device)):
        cause = f"cqs() is for capacitors, and {transistor.name} conducts"
        raise InputError(f"{cause}; .options cvfreq=0 makes its capacitances quasi-static", origin)


def _checked(function: str, inside: str, names: dict[str, set[str]], origin: Origin) -> str:
    if function not in _FUNCTIONS:
        raise unknown("quantity", function, _FUNCTIONS, origin)
    what = _FUNCTIONS[function][0]
    arguments = [GROUND if name == "gnd" else name for name in inside.replace(",", " ").split()]
    if not 1 <= len(arguments) <= (2 if what == "node" else 1):
        raise InputError(f"{function}() takes the name of a {what}", origin)
    for name in arguments:
        if name not in names[what]:
            raise unknown(what, name, names[what], origin)
    return f"{function}({','.join(arguments)})"
