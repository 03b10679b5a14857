"""All that a worker needs for any case of a study, with no disk to read."""

import hashlib
import pickle
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from dsim import __version__
from dsim.deck import parse_number
from dsim.deck.adjustable import role_of
from dsim.deck.overrides import Overrides
from dsim.deck.syntax.words import TRUTH
from dsim.device import Models
from dsim.errors import InputError, Origin
from dsim.netlist import Deck
from dsim.netlist.slips import warn_of_swept
from dsim.solver.options import SolverOptions
from dsim.workflows.plugins import Plugin
from dsim.workflows.study.cases import Case, Variation, value_of

#: Later options count only where they are set, so that the cases that 0.1.0 stored stay valid.
_FIRST_OPTIONS = (
    "tolerance",
    "max_iterations",
    "predictor",
    "mobility_derivatives",
    "predictor_mobility_terms",
    "plain_newton",
    "record_residuals",
)
_SWITCHES = TRUTH | {"1": True, "0": False}


@dataclass(frozen=True)
class Plan:
    """A deck, and what each varied name sets in it: params, models or temperature."""

    base: Deck
    roles: Mapping[str, str]
    solver: SolverOptions = field(default_factory=SolverOptions)

    @classmethod
    def of(cls, deck: Deck, variation: Variation, solver: SolverOptions | None = None) -> "Plan":
        """Refuses a name that sets nothing, or that was given one value as the deck was read."""
        roles, fixed = roles_of(variation.names, deck), _overrides(deck)
        for name, role in roles.items():
            given = getattr(fixed, role)
            if given is not None if role == "temperature" else name in given:
                raise InputError(f"{name} is both varied and set to one value")
        params = [name for name, role in roles.items() if role == "params"]
        warn_of_swept(deck, params, "temperature" in roles.values())
        return cls(deck, roles, solver or SolverOptions())

    def deck(self, case: Case) -> Deck:
        """The deck as a case changes it."""
        changes: dict[str, Any] = {"params": {}, "models": {}}
        for name, text in case.values.items():
            if self.roles[name] == "temperature":
                changes["temperature"] = parse_number(text)
            else:
                changes[self.roles[name]][name] = text
        if self.base.reading:
            return self.base.varied(**changes) if case.values else self.base
        deck = _with_values(self.base, changes["params"], changes["models"])
        return deck.varied(temperature=changes.get("temperature"))

    def fingerprint(self, plugins: Sequence[Plugin] = ()) -> dict[str, str]:
        """Of everything but the case that a result depends on, wherever the files lie."""
        deck, fixed = self.base, _overrides(self.base)
        content = list(deck.files.values())
        as_read = getattr(deck.reading, "result", None)
        for name in (part.name for part in fields(Deck) if part.compare):
            if getattr(deck, name) is not getattr(as_read, name, None):  # a program has set it
                content.append(pickle.dumps(getattr(deck, name)))
        flags = sorted(fixed.params.items()), sorted(fixed.models.items()), fixed.temperature
        options = ", ".join(
            f"{name}={value!r}"
            for name, value in vars(self.solver).items()
            if name in _FIRST_OPTIONS or value != getattr(SolverOptions, name)
        )
        return {
            "deck": _digest(ascii(content)),
            "flags": _digest(f"({flags!a}, {fixed.refine}, SolverOptions({options}))"),
            "plugins": _digest(ascii([plugin.source for plugin in plugins])),
            "version": __version__,
        }


def roles_of(names: Mapping[str, Origin | None], deck: Deck) -> dict[str, str]:
    """What each name sets."""
    roles: dict[str, str] = {}
    for name, origin in names.items():
        if (role := role_of(name, deck, origin)) == "temperature" and role in roles.values():
            raise InputError("the temperature is varied twice", origin)
        roles[name] = role
    return roles


def _overrides(deck: Deck) -> Overrides:
    return getattr(deck.reading, "overrides", Overrides({}, {}, None, 1))


def _with_values(deck: Deck, sources: dict[str, str], models: dict[str, str]) -> Deck:
    """For a deck that was built in Python, which has no text to read again."""
    switches: dict[str, Any] = {}
    for name, text in models.items():
        if not hasattr(Models, name):
            raise InputError(f"{name} can be varied only in a deck; change the device in a loop")
        is_switch = isinstance(getattr(Models, name), bool | None)
        switches[name] = _SWITCHES.get(text, text) if is_switch else value_of(text)
    values = {name: parse_number(text) for name, text in sources.items()}
    deck = replace(
        deck, sources=tuple(replace(s, dc=values.get(s.name, s.dc)) for s in deck.sources)
    )
    return deck.with_devices(lambda d: replace(d, models=replace(d.models, **switches)))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
