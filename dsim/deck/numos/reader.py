"""Telling the dialects apart, and what is done to a device from either."""

from dataclasses import replace

from dsim.deck.numos.cider import read_cider
from dsim.deck.numos.codecs import read_codecs
from dsim.deck.numos.model import Model
from dsim.deck.overrides import Overrides
from dsim.deck.syntax.parameters import Scope
from dsim.deck.syntax.statements import Statement
from dsim.deck.text import limits
from dsim.deck.text.files import Files
from dsim.deck.text.vocabulary import nearest
from dsim.device import TERMINALS
from dsim.device.checks import validated_layout
from dsim.device.slips import likely_slips
from dsim.errors import InputError, blaming, warn

_CIDER_CARDS = ("x.m", "y.m", "dom", "reg", "dop", "elec", "mat", "mod", "mob", "meth", "int")


def read_model(statement: Statement, scope: Scope, files: Files, overrides: Overrides) -> Model:
    """Build and check a model, and warn of its likely slips."""
    name, kind = statement.words[1:3]
    if kind.text != "numos":
        hint = "did you mean 'numos'?" if nearest(kind.text, ["numos"], 0.75) else ""
        cause = f"model {name} is of type {kind}, but only numos models can be simulated"
        raise InputError(f"{cause}; {hint}" if hint else cause, kind.origin)
    with blaming(name.origin):
        if _is_cider(statement):
            model = read_cider(statement, scope, files, overrides.models)
        else:
            model = read_codecs(statement, scope, overrides.models)
        device = replace(model.device, name=name.text, origin=name.origin)
        parts = device.regions, device.dopings, device.contacts, device.channels, device.interfaces
        limits.within(sum(map(len, parts)), limits.MODEL_PARTS, "parts in a model", name.origin)
        for number, terminal in enumerate(TERMINALS, 1):
            if all(contact.terminal != terminal for contact in device.contacts):
                raise InputError(
                    f"model {name} has no {terminal} contact (number {number}); "
                    "the four are drain, gate, source and bulk, in that order"
                )
        if overrides.refine > 1:
            device = device.refined(int(overrides.refine))
        for message, origin in likely_slips(validated_layout(device)):
            warn(message, origin or name.origin)
    return replace(model, device=device)


def _is_cider(statement: Statement) -> bool:
    """By the mesh keywords; without any, by whether some line starts as a card does."""
    starts = [words[0].text for line in statement.lines[1:] if (words := line.words())]
    if any(start.startswith(_CIDER_CARDS[:2]) for start in starts):
        return True
    if any(word.text in ("xmesh", "ymesh") for word in statement.words):
        return False
    return any(start.startswith(_CIDER_CARDS) for start in starts)
