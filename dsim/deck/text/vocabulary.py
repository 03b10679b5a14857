"""Finding the word that was meant."""

import difflib
from collections.abc import Iterable, Mapping

from dsim.errors import InputError, Origin


def unknown(what: str, word: str, known: Iterable[str], origin: Origin | None) -> InputError:
    """An error that suggests the nearest known word, or lists them all if they are few."""
    word, known = word[:60], sorted(set(known))
    if close := nearest(word, known):
        hint = f"; did you mean '{close}'?"
    else:
        hint = f"; expected one of {', '.join(known)}" if 0 < len(known) <= 12 else ""
    return InputError(f"unknown {what} '{word}'{hint}", origin)


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known word that is most like this one, if any is."""
    return next(iter(difflib.get_close_matches(word[:60], list(known), 1, cutoff)), None)


def aliases(names: Iterable[str]) -> dict[str, str]:
    """From entries such as `number|node`: the first name of its entry, for every name."""
    return {alias: entry.split("|")[0] for entry in names for alias in entry.split("|")}


def expand(prefix: str, names: Mapping[str, str], origin: Origin | None) -> str | None:
    """The meaning of a name, or of the start of one. None if no name starts so."""
    if prefix in names:
        return names[prefix]
    meanings = {names[name]: name for name in reversed(list(names)) if name.startswith(prefix)}
    if len(meanings) > 1:
        rivals = " or ".join(sorted(meanings.values()))
        raise InputError(f"'{prefix}' is ambiguous: it may be {rivals}", origin)
    return next(iter(meanings), None)
