"""What follows the output nodes of a linear controlled source: E, F, G or H."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from dsim.deck.circuit.frames import Frame
from dsim.deck.syntax.words import Words
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError
from dsim.netlist import Controlled, Source

_NONLINEAR = ("poly", "value", "vol", "cur", "table", "laplace", "freq", "pwl", "and", "nand", "or")
_TYPE_NAMES = {"e": "vcvs", "f": "cccs", "g": "vccs", "h": "ccvs"}


def with_control(element: Controlled, words: Words, frame: Frame) -> Controlled:
    """The element with its gain, and its controlling nodes or source."""
    words.skip(_TYPE_NAMES[element.kind])
    first = words.take("what controls it")
    rest = first.line.text[first.column + len(first.text) :].lstrip()
    if first.text in _NONLINEAR and rest.startswith(("=", "(", "{", "'")):
        form = "NODE NODE" if element.kind in "eg" else "VSOURCE"
        raise words.error(
            f"{first} is not supported: a controlled source is linear, "
            f"as in {element.kind}1 NODE NODE {form} GAIN"
        )
    control: tuple[str, str] | str = frame.prefix + first.text
    if element.kind in "eg":
        control = frame.node(first), frame.node(words.take("a node"))
    if words.next in _NONLINEAR and words.next not in words.scope:
        raise InputError(f"{words.keyword()} is not supported: only a gain is", words.last.origin)
    if words.at_assignment:
        words.choice("parameter", ("gain",))
    gain = words.number("the gain")
    if element.kind in "fg" and words.skip("m"):
        gain *= words.positive("the multiplier")
    words.finish()
    # A source in a subcircuit carries the current of all its copies.
    gain *= {"g": frame.copies, "h": 1 / frame.copies}.get(element.kind, 1.0)
    return replace(element, control=control, gain=gain)


def check_sensed(elements: Iterable[Controlled], sources: Mapping[str, Source]) -> None:
    """Refuse an F or H that names no voltage source."""
    known = [name for name, source in sources.items() if source.kind == "v"]
    for element in elements:
        if isinstance(element.control, str) and element.control not in known:
            raise unknown("voltage source", element.control, known, element.origin)
