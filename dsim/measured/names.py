"""What the names of measured columns mean."""

import re
from typing import NamedTuple

_TERMINALS = {
    "d": "d|drain",
    "g": "g|gate|tg|topgate|fg",
    "s": "s|source",
    "b": "b|bulk|body|sub|subs|substrate|well|bg|backgate",
}
_CAPACITANCES = {"cgg": "c(gg|g|gate|gsdb|gdsb)", "cgc": "cg(c|ch|sd|ds)", "cgb": "cgb"}


class Meaning(NamedTuple):
    """A column holds `sign` times a quantity; a voltage may be measured `against` another."""

    quantity: str  # vd, id, cgg and so on
    sign: float = 1.0
    against: str = ""


def meaning_of(name: str) -> Meaning | None:
    """Of names such as Vg, V_GS, Vsb, GateV, Drain current, Idrain, |Id|, v(g) and id(m1)."""
    name = re.sub(r"^(?:abs|mag)\b|(?<=\w\w)\((?:x\w*\.)*m\w*\)|/w$", "", name.lower())
    word = re.sub(r"[^a-z0-9]", "", name)
    for quantity, pattern in _CAPACITANCES.items():
        if re.fullmatch(pattern, word):
            return Meaning(quantity)
    for letter, terminal in _TERMINALS.items():
        for kind, prefix, suffix in ("v", "[vu]", "v|volts?|voltage|bias"), ("i", "i", "i|current"):
            if re.fullmatch(f"{prefix}({terminal})|({terminal})({suffix})", word):
                return Meaning(kind + letter)
        for other in "sb".partition(letter)[0] if letter != "b" else "s":
            if re.fullmatch(f"[vu]({terminal}){other}", word):
                return Meaning(f"v{letter}", 1.0, f"v{other}")
            if word == f"v{other}{letter}":
                return Meaning(f"v{letter}", -1.0, f"v{other}")
    return {"ids": Meaning("id"), "isd": Meaning("id", -1.0)}.get(word)
