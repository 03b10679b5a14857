"""Telling the dialects apart, and what is done to a device from either."""

from dataclasses import replace

from dsim.deck.numos.cider import read_cider
from dsim.deck.numos.codecs import read_codecs
from dsim.deck.numos.model import TYPES, Model, numbered
from dsim.deck.overrides import Overrides
from dsim.deck.syntax.parameters import Scope
from dsim.deck.syntax.statements import Statement
from dsim.deck.text import limits
from dsim.deck.text.files import Files
from dsim.deck.text.vocabulary import nearest
from dsim.device import Device
from dsim.device.checks import validated_layout
from dsim.device.terminals import MOSFET
from dsim.errors import InputError, blaming

_COMPACT = ("nmos", "pmos", "npn", "pnp", "d")
_CIDER_CARDS = ("x.m", "y.m", "dom", "reg", "dop", "elec", "mat", "mod", "mob", "meth", "int")


def read_model(statement: Statement, scope: Scope, files: Files, overrides: Overrides) -> Model:
    """Build and check a model."""
    name, kind = statement.words[1:3]
    if kind.text not in TYPES:
        cause = (
            f"model {name} is of type {kind}, but only the numerical models numos, numd and nbjt "
            "can be simulated"
        )
        meant = nearest(kind.text, TYPES, 0.75) if kind.text not in _COMPACT else None
        raise InputError(f"{cause}; did you mean '{meant}'?" if meant else cause, kind.origin)
    terminals = TYPES[kind.text]
    with blaming(name.origin):
        if is_cider(statement):
            model = read_cider(statement, terminals, scope, files, overrides.models)
        else:
            model = read_codecs(statement, terminals, scope, overrides.models)
        device = replace(model.device, name=name.text, origin=name.origin)
        parts = device.regions, device.dopings, device.contacts, device.channels, device.interfaces
        limits.within(sum(map(len, parts)), limits.MODEL_PARTS, "parts in a model", name.origin)
        _check_connected(device, terminals)
        if overrides.refine > 1:
            device = device.refined(int(overrides.refine))
        validated_layout(device)
    return replace(model, device=device)


def _check_connected(device: Device, terminals: tuple[str, ...]) -> None:
    """A MOS structure may do with any two contacts; a diode or a bipolar needs all of its own."""
    missing = [name for name in terminals if name not in device.connected]
    if missing and (terminals != MOSFET or len(device.connected) < 2):
        need = "at least two" if terminals == MOSFET else "all"
        raise InputError(
            f"model {device.name} has no {' or '.join(missing)} contact; "
            f"it needs {need} of {numbered(terminals)}"
        )


def is_cider(statement: Statement) -> bool:
    """By the mesh keywords; without any, by whether some line starts as a card does."""
    starts = [words[0].text for line in statement.lines[1:] if (words := line.words())]
    if any(start.startswith(_CIDER_CARDS[:2]) for start in starts):
        return True
    if any(word.text in ("xmesh", "ymesh") for word in statement.words):
        return False
    if any(word.text == "automesh" for word in statement.words):
        return any(start.startswith(("dom", "reg")) for start in starts)
    return any(start.startswith(_CIDER_CARDS) for start in starts)
