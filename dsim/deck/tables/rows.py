"""Finding a table's delimiter, and cutting its lines into cells."""

import re
from collections import Counter
from dataclasses import replace

from dsim.deck.tables.cells import Cell
from dsim.deck.text.decoding import plain
from dsim.errors import Origin

_SPREADSHEET_ERROR = r"#(?:n/[av]\b|name\?|[\w/]+!|#{3,}[,;\t])"
_REMARK = re.compile(rf'\s*"?(?:(?!{_SPREADSHEET_ERROR})#|\*|//|```|sep=.\s*$)|[\s,;|"]*$', re.I)
_QUOTED = r'"(?:[^"]|"")*"'
_DATA = re.compile(r'\s*"?[-+.]*\d(?!\d*\s*$)')  # starts with a number, and is more than a count
_SAMPLE = 200


def split_rows(lines: list[Origin]) -> list[list[Cell]]:
    """The cells of every line that has any, and is not a comment."""
    lines = [line for line in lines if not _REMARK.match(line.text)]
    telling = [line for line in lines if _DATA.match(plain(line.text))] or lines
    delimiter = _delimiter(telling[-_SAMPLE:])
    rows = (_cells(line, delimiter) for line in lines)
    return [row for row in rows if any(cell.text for cell in row)]


def _delimiter(lines: list[Origin]) -> str:
    """The first that most lines have. Commas give way to spaces that part numbers such as 0,5."""
    bare = [re.sub(_QUOTED, "", plain(line.text)) for line in lines]
    for delimiter in ";\t|":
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


def _cells(line: Origin, delimiter: str) -> list[Cell]:
    if delimiter == " ":
        pattern = rf"({_QUOTED}(?!\S)|\S+)"
    else:
        mark = re.escape(delimiter)
        pattern = rf"{mark} *({_QUOTED}(?= *(?:{mark}|$))|[^{mark}]*) *"
    cells = []
    for match in re.finditer(pattern, delimiter * (delimiter != " ") + plain(line.text)):
        start = match.start(1) - (delimiter != " ")
        text = line.text[start : start + len(match[1])].rstrip()
        origin = replace(line, column=start, length=max(len(text), 1))
        if re.fullmatch(_QUOTED, match[1]):
            text = text[1:-1].replace('""', '"')
        cells.append(Cell(text.strip(), origin))
    return cells
