"""ngspice's `.control` blocks: their analyses are run, and nothing else in them is."""

from collections.abc import Iterator

from dsim.deck.commands.analyses import ANALYSES
from dsim.deck.syntax.statements import Statement, Word
from dsim.errors import InputError, warn

_IMPLIED = ("run", "quit", "exit")
#: After one of these, ngspice would run an analysis on another circuit, or several times.
_CHANGING = "alter altermod alterparam option options foreach while repeat dowhile if source"


def analyses_in_control(opening: Word, statements: Iterator[Statement]) -> list[Statement]:
    """Take statements up to `.endc`, and say which were skipped."""
    kept: list[Statement] = []
    skipped: dict[str, None] = {}
    for statement in statements:
        head = statement.head
        if head.text == ".endc":
            if skipped:
                warn(f"skipped in this .control block: {', '.join(skipped)}", opening.origin)
            return kept
        setting = [word.text for word in statement.words[:2]]
        if head.text in ANALYSES:
            kept.append(statement)
        elif head.text in _CHANGING.split() or setting in (["set", "temp"], ["set", "tnom"]):
            warn(
                f"{head} is skipped, so results will differ from ngspice's: each analysis runs "
                "once, on the circuit as written (see --set and dsim study)",
                head.origin,
            )
        elif head.text not in _IMPLIED:
            skipped[head.text[:20]] = None
    raise InputError("this .control has no .endc", opening.origin)
