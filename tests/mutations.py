"""Damage to text files, at random. DSIM_MUTATIONS sets how many each test tries."""

import os
import re
import warnings

from dsim.errors import DsimWarning, InputError

COUNT = int(os.environ.get("DSIM_MUTATIONS", 70))
NUMBERS = "0 -1 1 2 3 0.5 1e-9 1e9 1e30 -1e30 1e308 -1e308 1e-308 5e-324 1e999 nan 99999 {1/0} 1,5"
SIGNS = [*"{}()'\"=,+^*$;.#\n\t\0\x1b\u0130\u00b5\u2212\u0663", "\n+ ", "\n+ + ", "\n.end\n"]


def mutated(text, chance, words):
    for _ in range(chance.choice([1, 1, 1, 2, 4])):
        kind = chance.randrange(8)
        pattern = [r"-?\d[\w.+-]*", r"-?\d[\w.+-]*", r"[^\s=]+", r"\S+", r"\n", r".*\n", r".", r"."]
        spans = [match.span() for match in re.finditer(pattern[kind], text)] or [(0, 0)]
        start, end = chance.choice(spans)
        word, number = chance.choice(words), chance.choice(NUMBERS.split())
        line = chance.choice([*text.splitlines(keepends=True), ""])
        new = [number, number, word, "", f" {word}={number}\n", chance.choice(["", line])]
        text = text[:start] + [*new, chance.choice(SIGNS), ""][kind] + text[end:]
    return text


def outcome(read, shown):
    """Any other exception fails the test, as does a warning from numpy."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", DsimWarning)
        try:
            read()
        except InputError as error:
            assert error.origin, f"{error}\n{shown}"
            assert str(error).replace("\n", "").isprintable(), shown
            return "refused"
        except Exception as error:
            error.add_note(shown)
            raise
    return "read"
