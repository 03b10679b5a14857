"""Values that replace the deck's own: `--set`, `--model`, the temperature and `--refine`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from dsim.deck.circuit.lengths import LONGEST
from dsim.deck.syntax.parameters import Formula, Function, Scope
from dsim.deck.text.decoding import plain, printable
from dsim.deck.text.numbers import literal
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError
from dsim.netlist import Deck


@dataclass(frozen=True)
class Overrides:
    """Names and values are lower-case text, as if they stood in a deck."""

    params: Mapping[str, str]
    models: Mapping[str, str]
    temperature: float | None  # Celsius
    refine: int

    def updated(
        self,
        params: Mapping[str, float | str] | None,
        models: Mapping[str, str | float | bool] | None,
        temperature: float | None,
        refine: int,
    ) -> "Overrides":
        """With further values, which overrule these where both set the same thing."""
        return Overrides(
            as_text({**self.params, **as_text(params)}),
            {k: v for k, v in self.models.items() if k not in as_text(models)} | as_text(models),
            self.temperature if temperature is None else temperature,
            self.refine * refine,
        )

    def scope(self, parameters: Mapping[str, Formula], functions: Mapping[str, Function]) -> Scope:
        """The deck's parameters."""
        given = {name: _value(name, text) for name, text in self.params.items()}
        definitions = {name: given.get(name, formula) for name, formula in parameters.items()}
        return Scope(definitions, functions=functions)

    def lengths(self, scope: Scope) -> dict[str, float]:
        """The gate lengths in m that were set as `m1.l`, by the names of their transistors."""
        lengths = {}
        for name, text in self.params.items():
            if name.endswith(".l"):
                length = lengths[name.removesuffix(".l")] = _evaluated(name, text, scope)
                if not 0 < length <= LONGEST:
                    raise InputError(f"{name} is a length in metres, as in 0.18u, not {length:g}")
        return lengths

    def with_sources(self, deck: Deck, scope: Scope) -> Deck:
        """The deck with the DC values that were set. A parameter hides a source of its name."""
        sources = {source.name: source for source in deck.sources}
        lengths = [f"{t.name}.l" for t in deck.transistors if t.length]
        for name, text in self.params.items():
            if name in scope or name in lengths:
                continue
            if name.endswith(".l"):
                raise InputError(
                    f"{name} cannot be set: no such transistor has a model with lparam="
                )
            if name not in sources:
                raise unknown("parameter or source", name, [*scope, *sources], None)
            sources[name] = replace(sources[name], dc=_evaluated(name, text, scope))
        return replace(deck, sources=tuple(sources.values()))


def as_text(values: Mapping[str, float | str | bool] | None) -> dict[str, str]:
    """Each name and value in the form that a deck's words have, sorted by name."""

    def text(value: float | str | bool) -> str:
        if not isinstance(value, str | bool) and str(value) not in ("True", "False"):
            value = repr(float(value))
        return plain(printable(str(value))).strip().lower()

    return dict(sorted((text(name), text(value)) for name, value in (values or {}).items()))


def _evaluated(name: str, text: str, scope: Scope) -> float:
    value = _value(name, text)
    return scope.evaluate(value) if isinstance(value, Formula) else value


def _value(name: str, text: str) -> Formula | float:
    value = literal(text)
    if value is not None and math.isfinite(value):
        return value
    if not text.startswith("{"):
        hint = " (write a decimal point)" if "," in text else ""
        raise InputError(f"{name} is set to '{text[:60]}': not a number or {{expression}}{hint}")
    return Formula(text, None)
