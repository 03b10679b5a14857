"""Reading the words of a statement in turn, as names and numbers."""

import re
from collections.abc import Sequence

from dsim.deck.syntax.parameters import Formula, Scope
from dsim.deck.syntax.statements import Word
from dsim.deck.text.numbers import DECIMAL_COMMA, literal, parse_number, scale_of
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError, Origin, warn

TRUTH = dict.fromkeys(("true", "yes", "on"), True) | dict.fromkeys(("false", "no", "off"), False)
_VALUE = re.compile(r"[{']|[+-]?[.{]?[0-9{]|[+-]\{")


def whole(value: float, what: str, origin: Origin) -> int:
    """A number that must be an integer, but for rounding."""
    if abs(value - round(value)) > 1e-9 or abs(value) > 1e15:
        raise InputError(f"{what} must be a whole number of sensible size, not {value:g}", origin)
    return round(value)


class Words:
    """A cursor over words, true while any are left. `what` names a value in error messages."""

    def __init__(self, words: Sequence[Word], scope: Scope, start: int = 0) -> None:
        self._words, self._index, self.scope = words, start, scope

    def __bool__(self) -> bool:
        return self._index < len(self._words)

    @property
    def last(self) -> Word:
        """The word that was taken last."""
        return self._words[self._index - 1]

    @property
    def next(self) -> str:
        """The coming word's text; empty at the end."""
        return self._words[self._index].text if self else ""

    @property
    def at_number(self) -> bool:
        return bool(_VALUE.match(self.next))

    @property
    def at_assignment(self) -> bool:
        return bool(self) and self._words[self._index].assigned

    def error(self, cause: str) -> InputError:
        """An error that marks the last word."""
        return InputError(cause, self.last.origin)

    def take(self, what: str) -> Word:
        if not self:
            raise self.error(f"{what} is missing after {self.last}")
        self._index += 1
        return self.last

    def skip(self, text: str) -> bool:
        """Take the coming word if it is this one."""
        return self.next == text and bool(self.take(text))

    def keyword(self) -> Word:
        """A word that is not a value."""
        if self.at_number:
            word = self.take("a keyword")
            raise self.error(DECIMAL_COMMA if word.after_comma else f"one value too many: {word}")
        return self.take("a keyword")

    def finish(self) -> None:
        if self:
            raise InputError(f"unexpected {self.keyword()}", self.last.origin)

    def choice(self, what: str, choices: Sequence[str]) -> str:
        word = self.take(what)
        if (text := word.text.strip("\"'")) not in choices:
            raise unknown(what, text, choices, word.origin)
        return text

    def number(self, what: str) -> float:
        """A SPICE number, an expression in braces or single quotes, or a parameter's name."""
        word = self.take(what)
        if word.text.lstrip("+-").startswith(("{", "'")) or word.text in self.scope:
            return self.scope.evaluate(Formula(word.text, word.origin))
        if literal(word.text) is None and not _VALUE.match(word.text):
            raise self.error(f"expected a number for {what}, not {word}")
        return parse_number(word.text, word.origin)

    def positive(self, what: str) -> float:
        if (value := self.number(what)) <= 0:
            raise self.error(f"{what} must be positive, not {value:g}")
        return value

    def not_negative(self, what: str) -> float:
        if (value := self.number(what)) < 0:
            raise self.error(f"{what} must not be negative, but is {value:g}")
        return value

    def integer(self, what: str) -> int:
        return whole(self.number(what), what, self.last.origin)

    def length(self, what: str) -> float:
        """In um, as all lengths in a model are."""
        value = self.number(what)
        if self and not self.last.after_comma:
            self._refuse_decimal_comma(self._index)
        if value and scale_of(self.last.text) in ("u", "n"):
            message = f"lengths in a model are in um already, so {self.last} is {value:g} um"
            warn(message, self.last.origin)
        return value

    def flag(self) -> bool:
        """The state of the flag just taken: `name`, `^name` or `name=false`."""
        word, state = self.last, True
        if word.assigned and self.next in TRUTH:
            state = TRUTH[self.take("a value").text]
        elif word.assigned:
            state = self.number(f"{word} (or true or false)") != 0
        return state != word.text.startswith("^")

    def numbers(self, what: str, *, in_pairs: bool = False) -> list[float]:
        """All the numbers that come next. `1,5` is refused unless commas part them all."""
        start, values = self._index, []
        while self.at_number or (self.next in self.scope and not self.at_assignment):
            values.append(self.number(what))
        words = self._words[start : self._index]
        if len(words) == 2 or not all(word.after_comma for word in words[1:]):
            for k in range(2, len(words), 2) if in_pairs else range(1, len(words)):
                self._refuse_decimal_comma(start + k)
        return values

    def _refuse_decimal_comma(self, index: int) -> None:
        whole, fraction = self._words[index - 1 : index + 1]
        if fraction.after_comma and re.fullmatch(
            r"[+-]?\d+,\d[^.]*", f"{whole.text},{fraction.text}"
        ):
            raise InputError(DECIMAL_COMMA, fraction.origin)
