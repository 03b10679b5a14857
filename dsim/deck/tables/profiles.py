"""Doping profiles in text files: a count, then pairs of a position (um) and a concentration."""

from dsim.deck.tables.cells import Cell, Notation
from dsim.deck.tables.rows import split_rows
from dsim.errors import InputError, Origin


def read_profile(lines: list[Origin]) -> tuple[list[float], list[float]]:
    """Positions and unsigned concentrations. The count may be left out, and a heading added."""
    rows = split_rows(lines)
    rows = rows[next((k for k, row in enumerate(rows) if row[0].is_numeric), len(rows)) :]
    count: Cell | None = None
    if rows and len([cell for cell in rows[0] if cell.text]) == 1:
        count, rows = rows[0][0], rows[1:]
        rows = rows[1:] if rows and not rows[0][0].is_numeric else rows
    pairs = [[cell for cell in row if cell.text] for row in rows]
    if count and any(len(pair) > 2 for pair in pairs):  # CIDER takes the numbers in any layout
        cells = [cell for pair in pairs for cell in pair]
        if count.text == str(len(cells) // 2):
            pairs = [cells[k : k + 2] for k in range(0, len(cells), 2)]
    if len(pairs) < 2:
        raise InputError(
            "a profile needs two or more lines of position and concentration", lines[0]
        )
    notation = Notation([cell for pair in pairs for cell in pair])
    positions: list[float] = []
    for pair in pairs:
        if len(pair) != 2:
            cause = f"expected a position and a concentration, not {len(pair)} value(s)"
            raise InputError(cause, pair[-1].origin)
        positions.append(notation.number(pair[0]))
        if len(positions) > 1 and positions[-1] <= positions[-2]:
            raise InputError("the positions must increase", pair[0].origin)
    if count and notation.number(count) != len(pairs):
        raise InputError(
            f"the count is {count.text[:60]}, but {len(pairs)} pairs follow", count.origin
        )
    return positions, [abs(notation.number(pair[1])) for pair in pairs]
