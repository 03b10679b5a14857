"""A deck as one text, with its includes in place and the values that it was read with."""

import re
from collections import defaultdict
from collections.abc import Iterator

from dsim.deck.circuit.blocks import outline
from dsim.deck.numos.model import TYPES
from dsim.deck.numos.reader import is_cider
from dsim.deck.overrides import Overrides
from dsim.deck.reading import Reading
from dsim.deck.syntax.extent import Extent
from dsim.deck.syntax.includes import spliced
from dsim.deck.syntax.statements import Statement, uncommented
from dsim.deck.templates.draft import number
from dsim.deck.text.files import Files
from dsim.deck.text.numbers import literal
from dsim.errors import InputError, Origin, silenced
from dsim.netlist import Deck

_INCLUDE = re.compile(r"[\s+]*\.(include|incl|inc|lib)(?!\S)", re.IGNORECASE)
_PROFILE = re.compile(r"(?i)\b(inf\w*\s*=?\s*)(\"[^\"]*\"|'[^']*'|[^\s,()]+)")

Place = tuple[str, int]  # a file and a line


def standalone(deck: Deck, name: str, remark: str = "") -> dict[str, bytes]:
    """The deck under this file name, with a `remark` below its title.

    Doping profiles cannot stand in a deck, so each follows as a file that is named after it.
    """
    if not isinstance(deck.reading, Reading):
        raise InputError("only a deck that was read from text can be written out")
    files = Files(deck.files)
    own = files.lines(next(iter(deck.files)))
    with silenced():
        statements = Extent(own, files, generous=False).title_and_statements()[1]
        editor = _Editor(statements, deck.reading.overrides)
    title = next(k for k, line in enumerate(own) if line.text.strip())
    lines = [own[title].text, *(f"* {line}" for line in remark.splitlines()), *editor.opening]
    written: dict[str, bytes] = {}
    for origin in (line for own_line in own[title + 1 :] for line in _expanded(own_line, files)):
        text = editor.edited(origin)
        if (code := uncommented(origin)) and (match := _PROFILE.search(code.code)):
            try:
                source = files.lines(origin.text[slice(*match.span(2))].strip("\"'"), origin)
            except InputError:  # that word named no file
                source = []
            if source:
                copy = f"{name.rpartition('.')[0]}_profile{len(written) + 1}.txt"
                written[copy] = deck.files[source[0].file]
                text = text[: match.start(2)] + copy + text[match.end(2) :]
        lines += [text, *editor.below[origin.file, origin.line]]
    return {name: "\n".join([*lines, ""]).encode(errors="replace"), **written}


def _as_written(text: str) -> str:
    """3e11 for 300000000000.0, where that loses no digit."""
    value = literal(text)
    return number(value) if value is not None and float(number(value)) == value else text


def _expanded(line: Origin, files: Files) -> Iterator[Origin]:
    """The line, or the lines that it includes, each with the comments above it."""
    if not _INCLUDE.match(line.text):
        yield line
        return
    for origin, _ in spliced([line], files, doubtful=[]):
        above = files.lines(origin.file)[: origin.line - 1]
        start = max((k + 1 for k, other in enumerate(above) if uncommented(other)), default=0)
        yield from [*above[start:], origin]


class _Editor:
    """Puts a parameter's value where its formula stood, and model keywords below each model."""

    def __init__(self, statements: list[Statement], overrides: Overrides) -> None:
        self._changes: dict[Place, list[tuple[Origin, str]]] = defaultdict(list)
        self.below: dict[Place, list[str]] = defaultdict(list)
        self.opening: list[str] = []
        ends = {
            (line.origin.file, line.origin.line): (last.file, last.line)
            for statement in statements
            for last in [statement.lines[-1].origin]
            for line in statement.lines
        }
        formulas = outline(statements).parameters
        for name, text in overrides.params.items():
            value = _as_written(text)
            if name not in formulas or not (at := formulas[name].origin):
                self.opening.append(f"* Run it with --set {name}={value}")
            elif len(formulas[name].text) == at.length:
                self._changes[at.file, at.line].append((at, value))
            else:  # the formula goes on over several lines; the later definition counts
                self.below[ends[at.file, at.line]].append(f".param {name}={value}")
        keywords = [f"{name}={_as_written(text)}" for name, text in overrides.models.items()]
        for statement in statements:
            words, first = [word.text for word in statement.words], statement.lines[0].origin
            if words[0] == ".model" and words[2:] and words[2] in TYPES:
                card = "+ models " if is_cider(statement) else "+ "
                self.below[ends[first.file, first.line]] += [card + word for word in keywords]
        if overrides.refine > 1:
            self.opening.append(f"* Run it with --refine {overrides.refine}")
        if overrides.temperature is not None:
            last = statements[-1].lines[-1].origin
            self.below[last.file, last.line].append(f".temp {overrides.temperature:.12g}")

    def edited(self, line: Origin) -> str:
        """A comment further along stays in its column if there is room."""
        text = line.text
        for at, value in sorted(self._changes[line.file, line.line], key=lambda c: -c[0].column):
            rest = text[at.column + at.length :]
            room = len(text) - at.column - len(rest.lstrip(" "))
            padded = f"{value} ".ljust(room) if rest.startswith(" ") else value
            text = text[: at.column] + padded + rest.lstrip(" ")
        return text
