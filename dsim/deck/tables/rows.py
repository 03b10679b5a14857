"""Finding a table's delimiter, and cutting its lines into cells."""

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from dsim.deck.tables.cells import Cell
from dsim.deck.tables.units import kind_of
from dsim.deck.text.decoding import plain
from dsim.errors import Origin, warn

_SPREADSHEET_ERROR = r"#(?:n/[av]\b|name\?|[\w/]+!|#{3,}[,;\t])"
_COMMENT = re.compile(rf'\s*"?(?:(?!{_SPREADSHEET_ERROR})#+|\*+|//)', re.I)
_BLANK = re.compile(r'\s*"?(?:```|sep=.\s*$)|[\s,;|"]*$|[\s|+:]*[-=]{3}[-=\s|+:]*$', re.I)
_QUOTED = r'"(?:[^"]|"")*"'
_DATA = re.compile(r'\s*"?[-+.]*\d(?!\d*\s*$)')  # starts with a number, and is more than a count
_SAMPLE = 200


class Rows(NamedTuple):
    """The cells of a file's lines. Comments are cut up too, since one may be the header."""

    rows: list[list[Cell]]
    comments: list[list[Cell]]

    def comment_above(self, row: list[Cell]) -> list[Cell] | None:
        """The last comment before a row that could name its cells."""
        line, width = row[0].origin.line, len(filled(row))
        above = (comment for comment in reversed(self.comments) if comment[0].origin.line < line)
        return next((c for c in above if len(filled(c)) == width and not has_number(c)), None)


def split_rows(lines: list[Origin], delimiter: str = "") -> Rows:
    """The cells of every line that has any. By default the lines show their delimiter."""
    lines = [line for line in lines if not _BLANK.match(line.text)]
    marks = [_COMMENT.match(line.text) for line in lines]
    real = [line for line, mark in zip(lines, marks, strict=True) if not mark]
    telling = [line for line in real if _DATA.match(plain(line.text))] or real
    delimiter, split = delimiter or _delimiter(telling[-_SAMPLE:], real[:_SAMPLE]), Rows([], [])
    for line, mark in zip(lines, marks, strict=True):
        if filled(row := _cells(line, delimiter, mark.end() if mark else 0)):
            (split.comments if mark else split.rows).append(row)
    return split


def filled(row: list[Cell]) -> list[Cell]:
    """The cells that are not empty."""
    return [cell for cell in row if cell.text]


def has_number(row: list[Cell]) -> bool:
    return any(cell.is_numeric for cell in row)


def warn_if_data(skipped: list[list[Cell]], width: int, taken_as: str) -> None:
    """Name the skipped rows that look like data: as wide as the table, and largely numbers."""
    like_data = [
        row[0].origin
        for row in skipped
        if (len(row) == width and (row[-1].is_numeric or row[0].is_numeric))
        or (len(row) > 1 and all(cell.is_numeric for cell in filled(row)))
    ]
    if like_data:
        lines = ", ".join(str(origin.line) for origin in like_data[:10])
        which = f"lines {lines}" if like_data[1:] else "this line"
        more = " and more" if like_data[10:] else ""
        warn(f"left out as {taken_as}, though like data: {which}{more}", like_data[0])


def _delimiter(lines: list[Origin], first: list[Origin]) -> str:
    """The first that most lines have. Commas give way to spaces that part numbers such as 0,5.

    A mark that the file's `first` lines do not all have, while they have the same number of
    commas, is part of a remark.
    """
    bare, top = ([re.sub(_QUOTED, "", plain(line.text)) for line in of] for of in (lines, first))
    commas = {text.count(",") for text in top}
    for delimiter in ";\t|":
        if len(commas) == 1 and commas != {0} and not all(delimiter in text for text in top):
            continue
        if 2 * sum(delimiter in text.strip(" ") for text in bare) >= max(len(bare), 1):
            # Tabs that only pad a line, or that line up columns with spaces, are just space.
            return " " if delimiter == "\t" and _spaced(lines, ragged=True) else delimiter
    if any("," in text for text in bare) and not _spaced(lines):
        return ","
    return " " if _spaced(lines) or _spaced(lines, words=True) else ","


def _spaced(lines: list[Origin], *, ragged: bool = False, words: bool = False) -> bool:
    """Whether most lines fall into the same number (above one) of numbers at white space."""
    rows = [_cells(line, " ") for line in lines]
    sizes = Counter(len(row) for row in rows if words or all(cell.is_numeric for cell in row))
    size, count = max(sizes.items(), key=lambda item: item[::-1], default=(0, 0))
    if ragged and sum(len(_cells(line, "\t")) == size for line in lines) >= count:
        return False
    return size > 1 and (count == len(rows) if words else 2 * count >= len(rows))


def _cells(line: Origin, delimiter: str, start: int = 0) -> list[Cell]:
    """Of the line from a column on."""
    text = plain(line.text)[start:]
    if delimiter == " ":
        spans = _words(text)
    else:
        mark = re.escape(delimiter)
        pattern = rf"{mark} *({_QUOTED}(?= *(?:{mark}|$))|[^{mark}]*) *"
        spans = [(m.start(1) - 1, m.end(1) - 1) for m in re.finditer(pattern, delimiter + text)]
    cells = []
    for first, last in spans:
        written = line.text[start + first : start + last].rstrip()
        origin = replace(line, column=start + first, length=max(len(written), 1))
        if re.fullmatch(_QUOTED, text[first:last]):
            written = written[1:-1].replace('""', '"')
        cells.append(Cell(written.strip(), origin))
    return cells


def _words(text: str) -> list[tuple[int, int]]:
    """Where cells parted by spaces begin and end. A unit stays with its number or its name."""
    spans: list[tuple[int, int]] = []
    for word in re.finditer(rf"{_QUOTED}(?!\S)|\([^()]*\)(?!\S)|\[[^][]*\](?!\S)|\S+", text):
        before = text[slice(*spans[-1])] if spans else ""
        of_name = word[0][0] in "([" and before[:1] not in "([" and before[-1:] not in ")]"
        if of_name or (re.fullmatch(r"[-+.,\d]*\d(e[-+]?\d+)?", before, re.I) and kind_of(word[0])):
            spans[-1] = spans[-1][0], word.end()
        else:
            spans.append(word.span())
    return spans
