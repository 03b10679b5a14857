"""How large an input may be. Each limit is checked before the memory is taken."""

from dsim.errors import InputError, Origin

FILE_BYTES = 20_000_000  # of a deck and all that it reads, or of one data file
LINE_LENGTH = 100_000
LINES = 200_000  # after includes
NESTING = 30  # of includes, and of subcircuits
ELEMENTS = 50_000  # statements, after subcircuits are expanded
MODEL_PARTS = 2_000  # regions, dopings, contacts, channels and interfaces of one model
EXPRESSION_DEPTH = 100  # parameters that wait for other parameters count too
CALLS = 100_000  # of the functions that a deck defines
POINTS = 1_000_000  # of one sweep
TIME_STEPS = 100_000_000


def within(count: float, limit: int, what: str, origin: Origin | None) -> None:
    """Refuse a count that is over its limit, or is no number at all."""
    if not count <= limit:
        raise InputError(f"over the limit of {limit:,} {what}", origin)
