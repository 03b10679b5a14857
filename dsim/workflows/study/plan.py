"""All that a worker needs for any case of a study, with no disk to read."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from dsim import __version__
from dsim.deck import parse_number, read_deck
from dsim.deck.numos.settings import is_keyword, keywords
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError, Origin
from dsim.netlist import Deck
from dsim.solver.options import SolverOptions
from dsim.workflows.study.cases import Case

TEMPERATURE = ("temp", "temperature")


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A deck with its includes, and `read_deck`'s arguments before a case changes them."""

    path: str
    files: Mapping[str, bytes]
    roles: Mapping[str, str]  # for each varied name: params, models or temperature
    params: Mapping[str, str] = field(default_factory=dict)
    models: Mapping[str, str] = field(default_factory=dict)
    temperature: float | None = None
    refine: int = 1
    solver: SolverOptions = field(default_factory=SolverOptions)
    plugins: tuple[tuple[str, bytes], ...] = ()  # the name and the source of each
    version: str = __version__

    def __post_init__(self) -> None:
        for name, role in self.roles.items():
            given = getattr(self, role)
            is_fixed = given is not None if role == "temperature" else name in given
            if is_fixed:
                raise InputError(f"{name} is both varied and set to one value")

    def deck(self, case: Case) -> Deck:
        """The deck as a case changes it."""
        changes: dict[str, Any] = {"params": dict(self.params), "models": dict(self.models)}
        changes["temperature"] = self.temperature
        for name, text in case.values.items():
            if self.roles[name] == "temperature":
                changes["temperature"] = parse_number(text)
            else:
                changes[self.roles[name]][name] = text
        return read_deck(self.path, files=self.files, refine=self.refine, **changes)

    def fingerprint(self) -> dict[str, str]:
        """Of everything but the case that a result depends on, wherever the files lie."""
        flags = sorted(self.params.items()), sorted(self.models.items()), self.temperature
        return {
            "deck": _digest(list(self.files.values())),
            "flags": _digest((flags, self.refine, self.solver)),
            "plugins": _digest([source for _, source in self.plugins]),
            "version": self.version,
        }


def roles_of(names: Mapping[str, Origin | None], deck: Deck) -> dict[str, str]:
    """What each name sets. The deck's own names come before dsim's."""
    own = [*deck.parameters, *(source.name for source in deck.sources)]
    roles: dict[str, str] = {}
    for name, origin in names.items():
        if name in own:
            roles[name] = "params"
        elif name in TEMPERATURE:
            if "temperature" in roles.values():
                raise InputError("the temperature is varied twice", origin)
            roles[name] = "temperature"
        elif is_keyword(name):
            roles[name] = "models"
        else:
            known = [*own, *TEMPERATURE, *keywords()]
            raise unknown("parameter, source or model keyword", name, known, origin)
    return roles


def _digest(content: Any) -> str:
    return hashlib.sha256(ascii(content).encode()).hexdigest()
