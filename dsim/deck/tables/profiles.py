"""Doping profiles in text files: a count, then pairs of a position and a concentration."""

import re
from itertools import pairwise

from dsim.deck.tables.cells import Cell, Notation
from dsim.deck.tables.columns import Column
from dsim.deck.tables.rows import Rows, filled, split_rows, warn_if_data
from dsim.deck.tables.table import are_units, with_units
from dsim.deck.text.numbers import parse_number
from dsim.errors import InputError, Origin, warn

_OTHER_UNIT = re.compile(r"(?i)(?<![\w^/-])(nm|mm|angstroms?|\u00c5|m\^?-3)(?![\w^-])")


def read_profile(lines: list[Origin]) -> tuple[list[float], list[float]]:
    """Positions in um and unsigned concentrations in cm^-3.

    The count may be left out, and a heading added, which may name other units.
    """
    split = split_rows(lines)
    titles, count, pairs = _parts([filled(row) for row in split.rows])
    if len(pairs) < 2:
        raise InputError(
            "a profile needs two or more lines of position and concentration", lines[0]
        )
    for pair in pairs:
        if len(pair) != 2:
            cause = f"expected a position and a concentration, not {len(pair)} value(s)"
            raise InputError(cause, pair[-1].origin)
    if count and parse_number(count.text, count.origin) != len(pairs):
        raise InputError(
            f"the count is {count.text[:60]}, but {len(pairs)} pairs follow", count.origin
        )
    warn_if_data(split.comments, 2, "a comment")
    warn_if_data([row for row in titles[1:] if row[-1].is_numeric], 2, "a title")
    notation = Notation(cell for pair in pairs for cell in pair)
    depth, doping = (
        Column(name, tuple(map(notation.pointed, cells)))
        for name, *cells in zip(_header(split, titles, pairs[0]), *pairs, strict=True)
    )
    if not depth.unit:
        _warn_of_other_units(titles + split.comments)
    positions = depth.values("um").tolist()
    for cell, (earlier, later) in zip(depth.cells[1:], pairwise(positions), strict=True):
        if later <= earlier:
            raise InputError("the positions must increase", cell.origin)
    return positions, abs(doping.values("cm^-3")).tolist()


def _parts(rows: list[list[Cell]]) -> tuple[list[list[Cell]], Cell | None, list[list[Cell]]]:
    """The rows of text above the numbers, the count if there is one, and the pairs."""
    titles: list[list[Cell]] = []
    count = None
    for start, row in enumerate(rows):
        if not row[0].is_numeric:
            titles.append(row)
        elif len(row) == 1 and not count:
            count = row[0]
        else:
            cells = [cell for pair in rows[start:] for cell in pair]
            if count and count.text == str(len(cells) / 2).removesuffix(".0"):
                # CIDER takes the numbers in any layout
                return titles, count, [cells[k : k + 2] for k in range(0, len(cells), 2)]
            return titles, count, rows[start:]
    return titles, count, []


def _header(split: Rows, titles: list[list[Cell]], first: list[Cell]) -> list[Cell]:
    """The two names, which are empty in a file without a heading."""
    if titles and len(titles[-1]) == 2 and are_units(titles[-1], first):
        return with_units([cell._replace(text="column") for cell in titles[-1]], titles[-1])
    names = next((row for row in reversed(titles) if len(row) == 2), None)
    return names or filled(split.comment_above(first) or []) or [c._replace(text="") for c in first]


def _warn_of_other_units(remarks: list[list[Cell]]) -> None:
    for cell in (cell for row in remarks for cell in row):
        if match := _OTHER_UNIT.search(cell.text):
            warn(
                f"this line speaks of {match[0]}, but the profile is read in um and cm^-3; to "
                "change that, give it a header such as: depth (nm), doping (cm^-3)",
                cell.origin,
            )
            return
