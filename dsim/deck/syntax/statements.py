"""Lines without their comments, joined into statements and split into words."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from dsim.deck.text.decoding import plain
from dsim.errors import InputError, Origin

_QUOTE_OR_COMMENT = re.compile(r'"[^"]*"|(;|(?<![^\s+])\$|(?<!\S)//)')
_REMARK = re.compile(r"[\s+]*(?:[*#]|$)")
_WORD = re.compile(r"""(\{(?:[^{}]|\{[^{}]*\})*\}|'[^']*'|"[^"]*"|[^\s(),=]+)(\s*=)?""")


class Word(NamedTuple):
    """A word in lower case. Spaces, parentheses, commas and `=` come between words."""

    text: str
    line: Origin
    column: int
    assigned: bool  # `=` follows it
    after_comma: bool  # a comma and nothing else lies between it and the word before

    @property
    def origin(self) -> Origin:
        return Origin(self.line.file, self.line.line, self.line.text, self.column, len(self.text))

    @property
    def file_name(self) -> str:
        """The word as it was written, without its quotes."""
        written = self.line.text[self.column : self.column + len(self.text)]
        return written[1:-1] if self.text[0] in "'\"" else written

    def __str__(self) -> str:
        return f"'{self.text[:60]}'"


class Line(NamedTuple):
    """A line of a file. Its `code` has the same columns, with no comment and no leading `+`."""

    origin: Origin
    code: str

    def words(self) -> list[Word]:
        found, end = [], 0
        for match in _WORD.finditer(self.code):
            after_comma = self.code[end : match.start()] == ","
            found.append(
                Word(match[1].lower(), self.origin, match.start(), bool(match[2]), after_comma)
            )
            end = match.end()
        return found


@dataclass
class Statement:
    """A line and the `+` lines that continue it."""

    lines: list[Line]

    @cached_property
    def words(self) -> list[Word]:
        return [word for line in self.lines for word in line.words()]

    @cached_property
    def head(self) -> Word:
        return self.lines[0].words()[0]


def uncommented(origin: Origin) -> Line | None:
    """A line's code, or None if it has none."""
    code = plain(origin.text)
    comment = next((match for match in _QUOTE_OR_COMMENT.finditer(code) if match[1]), None)
    code = code[: comment.start()] if comment else code
    return None if _REMARK.match(code) or not _WORD.search(code) else Line(origin, code)


def joined(lines: Iterable[Line]) -> list[Statement]:
    """The statements that lines make."""
    statements: list[Statement] = []
    for origin, code in lines:
        if not code.lstrip().startswith("+"):
            statements.append(Statement([Line(origin, code)]))
        elif statements:
            statements[-1].lines.append(Line(origin, code.replace("+", " ", 1)))
        else:
            raise InputError(
                "this line continues nothing (the first line of a deck is its title)", origin
            )
    return statements
