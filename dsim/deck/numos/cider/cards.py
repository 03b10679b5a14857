"""Cutting a model into cards, and reading a card's parameters."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from dsim.deck.numos.cider.grammar import CARDS, OTHER_CARDS, OWN_CARDS
from dsim.deck.numos.model import TYPES
from dsim.deck.syntax.parameters import Scope
from dsim.deck.syntax.statements import Line, Statement, Word
from dsim.deck.syntax.words import Words
from dsim.deck.text.vocabulary import aliases, expand, unknown
from dsim.errors import InputError, Origin, warn

_NAMES = aliases([*CARDS, *OTHER_CARDS])
_GRAMMAR = {entry.split("|")[0]: kinds for entry, kinds in CARDS.items()}


class Card(dict[str, Any]):
    """The values that a card gives, by their full names, in the order given."""

    def __init__(self, name: str, words: Words) -> None:
        self.name, self.origin = name, words.last.origin
        self._places: dict[str, Origin] = {}
        names, kinds = _parameters(name)
        while words:
            word = words.keyword()
            text = word.text.removeprefix("^")
            if not (key := expand(text, names, word.origin)):
                raise _unknown_parameter(name, word, names)
            if text != word.text and kinds[key] != "flag":
                raise words.error(f"{key} is not a flag, so ^ cannot turn it off")
            earlier, self[key] = self.pop(key, None), _value(words, kinds[key], key)
            self._places[key] = words.last.origin
            if isinstance(earlier, int | float) and earlier != self[key]:
                warn(f"this card gives {key} twice; the later counts", word.origin)

    def __missing__(self, key: str) -> Any:
        raise InputError(f"this {self.name} card needs {key}=", self.origin)

    def place(self, key: str) -> Origin:
        """Where a value stands."""
        return self._places.get(key, self.origin)

    def error(self, key: str, cause: str) -> InputError:
        return InputError(cause, self.place(key))

    def chosen(self, *flags: str, default: str = "") -> str:
        """Which of some rival flags is set.

        Of several, CIDER takes the first on a doping card, and the last on any other.
        """
        given = [key for key in self if key in flags and self[key]] or [default]
        winner = given[0 if self.name == "doping" else -1]
        if len(given) > 1:
            rivals = " and ".join(given)
            warn(
                f"{rivals} contradict each other; as in CIDER, {winner} counts", self.place(winner)
            )
        return winner


def level_of(statement: Statement, scope: Scope) -> int | None:
    """The `level` that stands before the first card."""
    words = Words(statement.words, scope, 3)
    while words and words.next in TYPES:
        words.keyword()
    if not words or words.next != "level":
        return None
    words.keyword()
    return words.integer("the level")


def split_cards(statement: Statement) -> Iterator[tuple[str, list[Word]]]:
    """Each card's full name and its words, the first being that name as written."""
    cards: list[tuple[str, list[Word]]] = []
    opening = [word for word in statement.words[3:] if word.line is statement.lines[0].origin]
    for continued, words in [(False, opening), *map(_words, statement.lines[1:])]:
        if not cards and words and words[0].text in TYPES:
            words = words[1:]
        if not cards and words and words[0].text == "level":
            words = words[2:]
        if not words:
            continue
        if continued:
            if not cards:
                raise InputError("`+ +` continues a card, but none came before", words[0].origin)
            cards[-1][1].extend(words)
        elif (name := _card_name(words[0])) == "end":
            break
        else:
            cards.append((name, words))
    return (card for card in cards if card[0] not in ("title", "comment"))


def _words(line: Line) -> tuple[bool, list[Word]]:
    if line.code.lstrip().startswith("+"):
        return True, Line(line.origin, line.code.replace("+", " ", 1)).words()
    return False, line.words()


def _card_name(word: Word) -> str:
    if word.text in OWN_CARDS:
        return word.text
    if word.assigned:
        raise InputError(
            f"{word} is not a card; start a line with `+ +` to continue one", word.origin
        )
    if name := expand(word.text, _NAMES, word.origin):
        return name
    raise unknown("card", word.text, [*_NAMES, *OWN_CARDS], word.origin)


@cache
def _parameters(card: str) -> tuple[dict[str, str], dict[str, str]]:
    """The full name for each name, and the kind of value for each full name."""
    tables = {kind: aliases(entries.split()) for kind, entries in _GRAMMAR[card].items()}
    names = {alias: name for table in tables.values() for alias, name in table.items()}
    return names, {name: kind for kind, table in tables.items() for name in table.values()}


def _unknown_parameter(card: str, word: Word, names: dict[str, str]) -> InputError:
    """The word may be a misspelt abbreviation, so it is also compared with the names' starts."""
    starts = [name[: len(word.text)] for name in names if len(name) > len(word.text) + 2]
    whole = unknown(f"{card} parameter", word.text, names, word.origin)
    if "did you mean" in whole.cause:
        return whole
    return unknown(f"{card} parameter", word.text, [*names, *starts], word.origin)


def _value(words: Words, kind: str, name: str) -> Any:
    if kind == "flag":
        return words.flag()
    if kind == "word":
        return words.take(f"the value of {name}")
    if kind == "integers":
        values = [words.integer(name)]
        while words.at_number:
            values.append(words.integer(name))
        return tuple(values)
    return getattr(words, kind)(name)
