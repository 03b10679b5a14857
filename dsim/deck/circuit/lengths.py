"""Models that take their gate length from the transistor: `.model nch numos lparam=NAME`."""

import re
from copy import copy

from dsim.deck.syntax.expressions import NAME
from dsim.deck.syntax.parameters import Scope
from dsim.deck.syntax.statements import Statement, Word
from dsim.deck.syntax.words import Words
from dsim.deck.text.numbers import tidy
from dsim.errors import InputError

KEYWORD = "lparam"
LONGEST = 0.01  # m; more than this is a length in um that lacks its suffix


def length_parameter(statement: Statement) -> tuple[Word | None, Statement]:
    """The name that a `.model` line gives after `lparam=`, if any, and the statement without it."""
    words = statement.lines[0].words()
    at = next((k for k in range(3, len(words)) if words[k].text == KEYWORD), None)
    if at is None:
        return None, statement
    if at + 1 == len(words) or not re.fullmatch(NAME, words[at + 1].text):
        cause = f"{KEYWORD} needs the name of the parameter that l= sets, as in {KEYWORD}=length"
        raise InputError(cause, words[at].origin)
    first, name = statement.lines[0], words[at + 1]
    start, end = words[at].column, name.column + len(name.text)
    code = first.code[:start] + " " * (end - start) + first.code[end:]
    return name, Statement([first._replace(code=code), *statement.lines[1:]])


def scope_at(
    scope: Scope, parameter: Word, length: float | None, model: Word
) -> tuple[Scope, float]:
    """The scope that a model is read in for a transistor's `l`, and the length in force, in m."""
    if length:
        scope = scope.with_value(parameter.text, tidy(length * 1e6))
    elif parameter.text not in scope:
        cause = f"model {model} takes {parameter} from the transistor: give it l="
        raise InputError(cause, model.origin)
    if (microns := scope.value(parameter.text)) <= 0:
        raise InputError(f"{parameter} is a gate length, and cannot be {microns:g}", model.origin)
    return scope, tidy(microns / 1e6)


def written_length(words: Words) -> float | None:
    """The `l` among the coming parameters of a transistor, in m. It takes none of the words."""
    words, length = copy(words), None
    while words:
        is_value = words.last.assigned
        if words.take("a parameter").text == "l" and not is_value:
            length = words.positive("the length")
            if length > LONGEST:
                raise words.error(f"the gate is {length:g} m long: l is in metres, as in l=0.18u")
    return length
