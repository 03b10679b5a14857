"""The instances of subcircuits: their nodes, their parameters, and the definitions they see."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from dsim.deck.circuit.blocks import Block, positional
from dsim.deck.syntax.expressions import NAME
from dsim.deck.syntax.parameters import Formula, Scope, assignments
from dsim.deck.syntax.statements import Statement, Word
from dsim.deck.text import limits
from dsim.deck.text.vocabulary import nearest, unknown
from dsim.errors import InputError, warn
from dsim.netlist import GROUND


@dataclass
class Frame:
    """One instance of a block, inside the instance that called it."""

    block: Block
    scope: Scope
    shared: frozenset[str]  # the `.global` nodes
    prefix: str = ""
    ports: dict[str, str] = field(default_factory=dict)
    caller: "Frame | None" = None
    home: "Frame | None" = None  # the instance of the block that holds this one's definition
    copies: float = 1.0  # in parallel, by the `m=` of all its callers

    def node(self, word: Word) -> str:
        """A node's name in the flat circuit."""
        if word.assigned or word.text[0] in "{'\"":
            raise InputError(f"expected a node, not {word}: are there too few?", word.origin)
        if word.text in (GROUND, "gnd"):
            return GROUND
        if word.text in self.shared:
            return word.text
        return self.ports.get(word.text, self.prefix + word.text)

    def callers(self) -> Iterator["Frame"]:
        yield self
        yield from self.caller.callers() if self.caller else ()

    def homes(self) -> Iterator["Frame"]:
        yield self
        yield from self.home.homes() if self.home else ()

    def owner(self, what: str, name: Word, names: Callable[[Block], Any]) -> "Frame":
        """The frame that defines a model or a subcircuit: the nearest around this one's
        definition or, failing that, around its call."""
        frames = [*self.homes(), *self.callers()]
        for frame in frames:
            if name.text in names(frame.block):
                return frame
        known = [known for frame in frames for known in names(frame.block)]
        raise unknown(what, name.text, known, name.origin)


def called(statement: Statement, caller: Frame) -> Frame:
    """The frame that an X line opens."""
    if not (words := positional(statement)):
        raise InputError("expected nodes and the name of a subcircuit", statement.head.origin)
    *nodes, name = words
    home = caller.owner("subcircuit", name, lambda block: block.subcircuits)
    block, callers = home.block.subcircuits[name.text], list(caller.callers())
    if any(frame.block is block for frame in callers):
        raise InputError(f"subcircuit {name} contains itself", name.origin)
    limits.within(len(callers), limits.NESTING, "levels of subcircuits", name.origin)
    if len(nodes) != len(block.ports):
        raise InputError(f"{name} has {len(block.ports)} ports, not {len(nodes)}", name.origin)
    given, copies = assignments(statement, alone=False), 1.0
    if "m" in given and "m" not in block.parameters:
        multiplier = given.pop("m")
        if not 1e-15 < (copies := caller.scope.evaluate(multiplier)) * caller.copies < 1e15:
            raise InputError(f"there cannot be {copies:g} copies of {name}", multiplier.origin)
    scope = _scope(block, _declared(given, block, name), caller.scope)
    prefix = f"{caller.prefix}{statement.head.text}."
    ports = {port.text: caller.node(node) for port, node in zip(block.ports, nodes, strict=True)}
    frame = Frame(block, scope, caller.shared, prefix, ports, caller, home, copies * caller.copies)
    for port, node in zip(block.ports, nodes, strict=True):
        if frame.node(port) != ports[port.text]:
            warn(
                f"as in ngspice, port {port} is a global node, and {node} is left out", node.origin
            )
    return frame


def _declared(given: Mapping[str, Formula], block: Block, name: Word) -> dict[str, Formula]:
    """Schematic editors pass all that their symbol has, whatever the subcircuit takes."""
    unused = [key for key in given if key not in block.parameters]
    for key in unused:
        if nearest(key, block.parameters.keys() - given.keys(), 0.75):
            raise unknown(f"parameter of {name}:", key, block.parameters, given[key].origin)
    if unused:
        names = ", ".join(unused)[:200]
        warn(f"ignored, since {name} has no such parameter: {names}", given[unused[0]].origin)
    return {key: formula for key, formula in given.items() if key in block.parameters}


def _scope(block: Block, given: Mapping[str, Formula], outer: Scope) -> Scope:
    """As in ngspice, arguments see each other and the defaults before the caller's parameters.

    Where that leads in a circle, as in `x1 n s a={b} b={a}`, they mean the caller's.
    """
    try:
        scope = Scope({**block.parameters, **given}, outer, block.functions)
    except InputError as error:
        try:
            values = {key: outer.evaluate(formula) for key, formula in given.items()}
        except InputError:
            raise error from None
        return Scope({**block.parameters, **values}, outer, block.functions)
    for key, (text, origin) in given.items():
        for name in sorted(set(re.findall(rf"(?<![\w.]){NAME}", text)) - {key}):
            if name in outer and (inner := scope.value(name)) != outer.value(name):
                warn(
                    f"as in ngspice, {name} here is the subcircuit's own, {inner:g}, "
                    f"and not the caller's, {outer.value(name):g}",
                    origin,
                )
    return scope
