"""Reading a deck again, with other values, from the files that it came with."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

from dsim.deck.overrides import Overrides
from dsim.errors import InputError
from dsim.netlist import Deck, Options

T = TypeVar("T", Deck, Options)


@dataclass(frozen=True)
class Reading:
    """How a deck was read, and what came of it before any program changed it."""

    read: Callable[[Mapping[str, bytes], Overrides], Deck]
    overrides: Overrides
    result: Deck

    def again(self, deck: Deck, **changes: Any) -> Deck:
        """See `Deck.varied`."""
        fresh = self.read(self.result.files, self.overrides.updated(**changes))
        if deck.analyses != self.result.analyses:
            fresh = replace(fresh, analyses=deck.analyses)
            deck = replace(deck, analyses=self.result.analyses)
        return _merged(self.result, deck, fresh)


def _merged(original: T, edited: T, fresh: T) -> T:
    """The fresh reading, with the fields that a program has edited since the original one."""
    kept: dict[str, Any] = {}
    for name in (field.name for field in fields(original) if field.compare):
        old, own, new = (getattr(one, name) for one in (original, edited, fresh))
        if own is old or own == old:
            continue
        if isinstance(old, Options):
            kept[name] = _merged(old, own, new)
        elif new in (old, own):
            kept[name] = own
        else:
            raise InputError(
                f"this value cannot be varied: it changes the deck's {name}, "
                "which were edited after the deck was read"
            )
    return replace(fresh, **kept)
