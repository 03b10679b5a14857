"""The dot statements that act on the finished circuit."""

from dataclasses import replace

from dsim.deck.analyses import ANALYSES
from dsim.deck.flatten import Frame
from dsim.deck.options import with_options, with_temperature
from dsim.deck.printed import with_printed
from dsim.deck.statements import Statement
from dsim.deck.vocabulary import unknown
from dsim.deck.words import Words
from dsim.errors import InputError, warn
from dsim.netlist import Deck
from dsim.netlist.checks import nodes_of

_OPTIONS = ("options", "option", "opt")
_PRINTS = ("print", "plot", "save")
_NO_EFFECT = ("title", "width", "global")
_SKIPPED = ("meas", "measure", "four", "probe")  # they only work on results
_REFUSED = ("noise", "tf", "pz", "sens", "disto", "pss", "sp", "step", "func", "if", "alter")
_ELSEWHERE = ("model", "param", "subckt", "ends", "include", "lib", "control", "end")


def with_commands(deck: Deck, commands: list[tuple[Statement, Frame]]) -> Deck:
    """The deck with its analyses, options, initial conditions and printed quantities."""
    prints, sources = [], {source.name for source in deck.sources}
    for statement, frame in commands:
        head, words = statement.head, Words(statement.words, frame.scope, 1)
        name = head.text.removeprefix(".")
        if name in ANALYSES:
            deck = replace(deck, analyses=(*deck.analyses, ANALYSES[name](words, sources)))
            words.finish()
        elif name in _OPTIONS:
            deck = replace(deck, options=with_options(deck.options, words))
        elif name == "temp":
            deck = replace(deck, options=with_temperature(deck.options, words))
            words.finish()
        elif name == "ic":
            deck = replace(deck, initial={**deck.initial, **_voltages(words, frame, deck)})
        elif name == "nodeset":
            deck = replace(deck, nodeset={**deck.nodeset, **_voltages(words, frame, deck)})
        elif name in _PRINTS:
            prints.append(statement)
        elif name in _SKIPPED:
            warn(f"{head} is not supported, and is skipped", head.origin)
        elif name in _REFUSED:
            raise InputError(f"{head} is not supported", head.origin)
        elif name not in _NO_EFFECT:
            known = [
                *ANALYSES,
                *_OPTIONS,
                *_PRINTS,
                *_NO_EFFECT,
                *_ELSEWHERE,
                "temp",
                "ic",
                "nodeset",
            ]
            raise unknown("command", head.text, (f".{name}" for name in known), head.origin)
    for statement in prints:
        deck = with_printed(deck, statement)
    return deck


def _voltages(words: Words, frame: Frame, deck: Deck) -> dict[str, float]:
    """`v(node)=value`, any number of times."""
    voltages, nodes = {}, nodes_of(deck)
    while words:
        if words.keyword().text != "v":
            raise words.error("expected v(node)=value")
        if (node := frame.node(words.take("a node"))) not in nodes:
            raise unknown("node (other than ground)", node, nodes, words.last.origin)
        voltages[node] = words.number("the voltage")
    return voltages
