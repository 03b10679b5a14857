"""The dot statements that act on the finished circuit."""

from collections.abc import Collection
from dataclasses import replace

from dsim.deck.circuit.frames import Frame
from dsim.deck.commands.analyses import ANALYSES
from dsim.deck.commands.control import with_changes
from dsim.deck.commands.free import free_parameters
from dsim.deck.commands.options import with_options, with_temperature
from dsim.deck.commands.printed import with_printed
from dsim.deck.syntax.parameters import Scope
from dsim.deck.syntax.statements import Statement, Word
from dsim.deck.syntax.words import Words
from dsim.deck.text import limits
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError, warn
from dsim.netlist import AC, DC, Analysis, Deck
from dsim.netlist.checks import nodes_of

_OPTIONS = ("options", "option", "opt")
_PRINTS = ("print", "plot", "save")
_NO_EFFECT = ("title", "width", "global", "probe", "csparam", "backanno")
_SKIPPED = ("meas", "measure", "four")  # they only work on results
_REFUSED = ("noise", "tf", "pz", "sens", "disto", "pss", "sp", "step", "if", "alter")
_ELSEWHERE = ("model", "param", "func", "subckt", "ends", "include", "lib", "control", "end")


def with_commands(deck: Deck, commands: list[tuple[Statement, Frame]], scope: Scope) -> Deck:
    """The deck with its analyses, options, initial conditions and printed quantities.

    Commands without a dot are from `.control` blocks.
    """
    prints = []
    nodes, analyses, stored = nodes_of(deck), [], 0
    voltages: dict[str, dict[str, float]] = {"ic": {}, "nodeset": {}}
    for statement, frame in sorted(commands, key=lambda command: command[0].head.text == ".temp"):
        head, words = statement.head, Words(statement.words, frame.scope, 1)
        name = head.text.removeprefix(".")
        if name in ANALYSES:
            analyses.append(ANALYSES[name](words, deck))
            words.finish()
            stored += _stored_values(analyses[-1])
            limits.within(stored, 2 * limits.POINTS, "swept values in a deck", head.origin)
        elif name == head.text:
            continue
        elif name in _OPTIONS:
            deck = replace(deck, options=with_options(deck.options, words))
        elif name == "temp":  # it comes last, since it overrules `.options temp`
            deck = replace(deck, options=with_temperature(deck.options, words))
        elif name in voltages:
            voltages[name] |= _voltages(words, frame, nodes)
        elif name == "free":
            deck = replace(deck, free={**deck.free, **free_parameters(statement, frame.scope)})
        elif name in _PRINTS:
            prints.append(statement)
        else:
            _pass_over(head, [*voltages, "temp", "free"])
    deck = replace(
        deck, analyses=tuple(analyses), initial=voltages["ic"], nodeset=voltages["nodeset"]
    )
    for statement in prints:
        deck = with_printed(deck, statement)
    return with_changes(deck, (s for s, _ in commands if not s.head.text.startswith(".")), scope)


def _pass_over(head: Word, others: list[str]) -> None:
    """A command that dsim does nothing for: harmless, warned of, or refused."""
    name = head.text.removeprefix(".")
    if name in _SKIPPED:
        warn(f"{head} is not supported, and is skipped", head.origin)
    elif name in _REFUSED:
        raise InputError(f"{head} is not supported", head.origin)
    elif name not in _NO_EFFECT:
        known = [*ANALYSES, *_OPTIONS, *_PRINTS, *_NO_EFFECT, *_ELSEWHERE, *others]
        raise unknown("command", head.text, (f".{name}" for name in known), head.origin)


def _stored_values(analysis: Analysis) -> int:
    if isinstance(analysis, DC):
        return sum(len(sweep.values) for sweep in analysis.sweeps)
    return len(analysis.frequencies) if isinstance(analysis, AC) else 1


def _voltages(words: Words, frame: Frame, nodes: Collection[str]) -> dict[str, float]:
    """`v(node)=value`, any number of times; `all=value` stands for the other nodes."""
    voltages: dict[str, float] = {}
    while words:
        if words.skip("all"):
            voltages = dict.fromkeys(nodes, words.number("the voltage")) | voltages
            continue
        if words.keyword().text != "v":
            raise words.error("expected v(node)=value")
        if (node := frame.node(words.take("a node"))) not in nodes:
            raise unknown("node (other than ground)", node, nodes, words.last.origin)
        voltages[node] = words.number("the voltage")
    return voltages
