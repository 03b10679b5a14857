"""Lines without their comments, joined into statements and split into words."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from dsim.deck.text import limits
from dsim.deck.text.decoding import plain
from dsim.errors import InputError, Origin, warn

_QUOTE_OR_COMMENT = re.compile(r'"[^"]*"|(;|(?<![^\s+])\$|(?<!\S)//)')
_REMARK = re.compile(r"[\s+]*(?:[*#]|$)")
_FREE_TEXT = re.compile(r"[\s+]*(\.title|(?<=[\s+])(t|ti|tit\w*|com\w*))\s(?!\s*=)", re.IGNORECASE)
#: A command, or an element: its name, a node, and then somewhere a number, a formula or ground.
_DISABLED = re.compile(
    r"\s*;\s*(\.[a-z]+\b|[c-ilmnqrvx]\w*\s+\S+(\s+[a-z_/]\S*){0,5}\s+([-+.]*\d|\{|gnd\b|\w+\s*[(=]))",
    re.IGNORECASE,
)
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
        return list(_words(self))


@lru_cache(maxsize=1024)  # a fit reads the same lines again and again
def _words(line: Line) -> tuple[Word, ...]:
    found, end = [], 0
    for match in _WORD.finditer(line.code):
        after_comma = line.code[end : match.start()] == ","
        found.append(
            Word(match[1].lower(), line.origin, match.start(), bool(match[2]), after_comma)
        )
        end = match.end()
    return tuple(found)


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


def code_lines(origins: Iterable[Origin], doubtful: list[Origin] | None) -> list[Line]:
    """The lines that hold code. One that ends in `\\\\`, or within braces, takes in the next."""
    lines: list[Line] = []
    is_open = False
    for line in _enabled(origins, doubtful):
        continues = line.code.lstrip().startswith("+")
        broken = bool(lines) and lines[-1].code.rstrip().endswith("\\\\")
        if broken:
            lines[-1] = Line(lines[-1].origin, lines[-1].code.rstrip().removesuffix("\\\\"))
        if is_open if continues else broken:
            origin, code = lines.pop()
            code += " " + (line.code.replace("+", " ", 1) if continues else line.code).strip()
            limits.within(len(code), limits.LINE_LENGTH, "characters in a line", origin)
            line = Line(replace(origin, text=code), code)
        lines.append(line)
        is_open = _ends_in_an_expression(line.code)
    return lines


def _ends_in_an_expression(code: str) -> bool:
    quoted = code.count("'") % 2 == 1 and code.rpartition("'")[0].rstrip().endswith("=")
    return (quoted or code.count("{") > code.count("}")) and not _FREE_TEXT.match(code)


def _enabled(origins: Iterable[Origin], doubtful: list[Origin] | None) -> Iterator[Line]:
    """ngspice joins `+` lines to a line that starts with `;`, and so comments them out too.

    We follow it where that line is a statement, and add the line to `doubtful`; without that list,
    never. After a mere remark, or within a model, the loss can hardly be meant.
    """
    remark, dropping, in_model = None, False, False
    for origin in origins:
        if not (line := uncommented(origin)):
            remark = origin if origin.text.lstrip().startswith(";") else remark
            continue
        if not line.code.lstrip().startswith("+"):
            dropping, in_model = False, line.code.lstrip().lower().startswith(".model")
        elif remark and not dropping:
            disabled = _DISABLED.match(remark.text)
            if doubtful is not None and disabled and (disabled[1][0] == "." or not in_model):
                dropping = True
                doubtful.append(remark)
                warn("as in ngspice, ; comments out the + lines of this statement too", remark)
            else:
                warn("the + lines after this one are read; ngspice needs * here for that", remark)
        remark = None
        if not dropping:
            yield line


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
