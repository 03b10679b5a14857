"""ngspice's `.control` blocks. Their analyses are run, once each and all on one circuit.

So a change is obeyed if it comes before every analysis. Any other that would matter is warned of.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from dsim.deck.commands.analyses import ANALYSES
from dsim.deck.commands.options import EFFECTIVE, with_options
from dsim.deck.syntax.parameters import Scope
from dsim.deck.syntax.statements import Statement, Word
from dsim.deck.syntax.words import Words
from dsim.errors import InputError, warn
from dsim.netlist import Deck

_SETTING = ("set", "option", "options", "pre_set")
#: After one of these, ngspice would run an analysis on another circuit, or several times, or not.
_UNFOLLOWED = """altermod alterparam foreach while repeat dowhile if goto source circbyline setcirc
    mc_source stop"""
_ALTERED = re.compile(r"@?([^\[\]]+)(?:\[(\w+)\])?")
_MAIN_VALUES = ("dc", "r", "resistance", "c", "capacitance", "l", "inductance")


def control_block(opening: Word, statements: Iterator[Statement]) -> list[Statement]:
    """Take statements up to `.endc`. Keep those that bear on results, and name the others."""
    kept: list[Statement] = []
    skipped: dict[str, None] = {}
    for statement in statements:
        name = statement.head.text
        if name == ".endc":
            if skipped:
                warn(f"skipped in this .control block: {', '.join(skipped)}", opening.origin)
            return kept
        if name in (*ANALYSES, *_UNFOLLOWED.split(), "alter", "run", "reset") or (
            name in _SETTING and any(word.text in EFFECTIVE for word in statement.words[1:])
        ):
            kept.append(statement)
        elif name not in ("quit", "exit"):
            skipped[name[:20]] = None
    raise InputError("this .control has no .endc", opening.origin)


def with_changes(deck: Deck, commands: Iterable[Statement], scope: Scope) -> Deck:
    """The deck as the commands of its `.control` blocks leave it for their first analysis."""
    original, started, undone = deck, False, None
    for statement in commands:
        head = statement.head
        if head.text in (*ANALYSES, "run"):
            started = True
            if undone:
                _warn_skipped(undone)
        elif head.text == "reset":
            altered = (deck.sources, deck.passives) != (original.sources, original.passives)
            undone = head if altered else None
        elif not started and (changed := _obeyed(deck, statement, scope)):
            deck = changed
        else:
            started |= head.text in _UNFOLLOWED.split()
            _warn_skipped(head)
    return deck


def _warn_skipped(command: Word) -> None:
    warn(
        f"{command} is skipped, so results will differ from ngspice's: each analysis runs "
        "once, and all on one circuit (see .dc, --set and dsim study)",
        command.origin,
    )


def _obeyed(deck: Deck, statement: Statement, scope: Scope) -> Deck | None:
    """None if that takes more of ngspice's language than plain numbers."""
    name, words = statement.head.text, statement.words
    try:
        if name == "alter":
            return _altered(deck, Words(words, scope, 1))
        for k, word in enumerate(words):
            if name in _SETTING and word.text in EFFECTIVE:
                if any(re.fullmatch(r"[-+*/^]", after.text) for after in words[k + 2 : k + 3]):
                    return None
                setting = Words(words[: k + 2], scope, k)
                deck = replace(deck, options=with_options(deck.options, setting))
    except InputError:
        return None
    return deck if name in _SETTING else None


def _altered(deck: Deck, words: Words) -> Deck | None:
    """`alter v1=2`, `alter v1 dc=2` or `alter @v1[dc]=2`, for a source or a passive."""
    if not (match := _ALTERED.fullmatch(words.take("an element").text)):
        return None
    name, parameter = match.groups()
    if not (parameter or words.at_number):
        parameter = words.take("a value").text
    value = words.number("the value")
    words.finish()
    is_source = name in [source.name for source in deck.sources]
    is_passive = value != 0 and name in [passive.name for passive in deck.passives]
    if parameter not in (None, *_MAIN_VALUES) or not (is_source or is_passive):
        return None
    return replace(
        deck,
        sources=tuple(replace(s, dc=value) if s.name == name else s for s in deck.sources),
        passives=tuple(p.rewritten(value) if p.name == name else p for p in deck.passives),
    )
