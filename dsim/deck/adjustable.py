"""The numbers of a deck that can be set by name: parameters, sources, coefficients and `temp`."""

from collections.abc import Mapping
from typing import Literal

from dsim.deck.numos.coefficients import coefficient_of, is_of_surface_law
from dsim.deck.numos.settings import is_keyword, keywords
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError, Origin
from dsim.netlist import Deck
from dsim.physics.constants import ZERO_CELSIUS

Role = Literal["params", "models", "temperature"]  # the argument of `read_deck` that sets it

TEMPERATURE = ("temp", "temperature")


def role_of(name: str, deck: Deck, origin: Origin | None = None) -> Role:
    """The deck's own names come before dsim's."""
    own = [*deck.parameters, *(source.name for source in deck.sources)]
    if name in own or name in (f"{transistor.name}.l" for transistor in deck.transistors):
        return "params"
    if name in TEMPERATURE:
        return "temperature"
    if is_keyword(name):
        return "models"
    known = [*own, *TEMPERATURE, *keywords()]
    raise unknown("parameter, source or model keyword", name, known, origin)


def value_of(name: str, deck: Deck) -> float:
    """The temperature is in Celsius. A coefficient must be the same in all transistors."""
    role = role_of(name, deck)
    if role == "temperature":
        return deck.options.temperature - ZERO_CELSIUS
    if role == "params":
        known = {f"{t.name}.l": t.length for t in deck.transistors}
        known |= {source.name: source.dc for source in deck.sources} | {**deck.parameter_values}
        if (value := known[name]) is None:
            raise InputError(f"{name} cannot change: the model has a length of its own")
        return value
    devices = [transistor.device for transistor in deck.transistors]
    if is_of_surface_law(name):
        devices = [d for d in devices if d.is_mosfet or d.models.surfmodel != "bulk"] or devices
    values = {coefficient_of(device, name) for device in devices}
    if len(values) != 1:
        raise InputError(
            f"the deck's models have {len(values)} values of {name}: "
            "write the one that you mean with a .param, and name that"
        )
    return values.pop()


def with_values(deck: Deck, values: Mapping[str, float], temperature: float | None = None) -> Deck:
    """The deck read again with these values, and at a temperature (Celsius) if they name none."""
    given: dict[Role, dict[str, float]] = {"params": {}, "models": {}, "temperature": {}}
    for name, value in values.items():
        given[role_of(name, deck)][name] = value
    temperature = next(iter(given["temperature"].values()), temperature)
    return deck.varied(params=given["params"], models=given["models"], temperature=temperature)
