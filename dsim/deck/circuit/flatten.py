"""The circuit's elements, with every subcircuit expanded and every model in use built."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from dsim.deck.circuit import devices, elements, sources
from dsim.deck.circuit.blocks import Block, positional
from dsim.deck.numos import Model
from dsim.deck.syntax.expressions import NAME
from dsim.deck.syntax.parameters import Scope, assignments
from dsim.deck.syntax.statements import Statement, Word
from dsim.deck.syntax.words import Words
from dsim.deck.text import limits
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError, Origin, warn
from dsim.netlist import GROUND, Passive, Source, Transistor


@dataclass
class Frame:
    """One instance of a block, inside the instance that called it."""

    block: Block
    scope: Scope
    shared: frozenset[str]  # the `.global` nodes
    prefix: str = ""
    ports: dict[str, str] = field(default_factory=dict)
    caller: "Frame | None" = None

    def node(self, word: Word) -> str:
        """A node's name in the flat circuit."""
        if word.assigned or word.text[0] in "{'\"":
            raise InputError(f"expected a node, not {word}: are there too few?", word.origin)
        if word.text in (GROUND, "gnd"):
            return GROUND
        own = word.text if word.text in self.shared else self.prefix + word.text
        return self.ports.get(word.text, own)

    def outwards(self) -> Iterator["Frame"]:
        yield self
        yield from self.caller.outwards() if self.caller else ()

    def owner(self, what: str, name: Word, names: Callable[[Block], Any]) -> "Frame":
        """The innermost frame that defines a model or a subcircuit."""
        for frame in self.outwards():
            if name.text in names(frame.block):
                return frame
        known = [known for frame in self.outwards() for known in names(frame.block)]
        raise unknown(what, name.text, known, name.origin)


class FlatCircuit:
    """The elements under a frame. `commands` are its dot statements, each with its own frame."""

    def __init__(self, top: Frame, read_model: Callable[[Statement, Scope], Model]) -> None:
        self.passives: list[Passive] = []
        self.sources: dict[str, Source] = {}
        self.transistors: list[tuple[Transistor, Model, devices.Instance]] = []
        self.commands: list[tuple[Statement, Frame]] = []
        self._read_model = read_model
        self._models: dict[tuple[Any, ...], Model] = {}
        self._names: dict[str, Origin] = {}
        self._warned: set[Origin] = set()
        self._size = 0
        self._expand(top)

    def _expand(self, frame: Frame) -> None:
        self.commands += [(command, frame) for command in frame.block.commands]
        for statement in frame.block.elements:
            head = statement.head
            name, kind, origin = frame.prefix + head.text, head.text[0], head.origin
            if kind not in (*"virclx", *devices.LETTERS):
                raise _refusal(head)
            if first := self._names.get(name):
                raise InputError(f"{head} is already defined at {first.file}:{first.line}", origin)
            self._names[name] = origin
            self._size += 1
            limits.within(self._size, limits.ELEMENTS, "elements", origin)
            if kind == "x":
                self._expand(_called(statement, frame))
            elif kind in devices.LETTERS:
                self._add_device(name, kind, Words(statement.words, frame.scope, 1), frame)
            else:
                self._add(name, kind, Words(statement.words, frame.scope, 1), frame)

    def _add(self, name: str, kind: Any, words: Words, frame: Frame) -> None:
        origin = words.last.origin
        nodes: Any = tuple(frame.node(words.take("a node")) for _ in range(2))
        if kind in "vi":
            self.sources[name] = sources.with_values(
                Source(name, kind, nodes, origin=origin), words
            )
        else:
            passive = Passive(name, kind, nodes, 0.0, origin=origin)
            self.passives.append(elements.with_value(passive, words))

    def _add_device(self, name: str, letter: str, words: Words, frame: Frame) -> None:
        def is_model(text: str) -> bool:
            return any(text in outer.block.models for outer in frame.outwards())

        origin = words.last.origin
        written, model_name = devices.nodes_and_model(letter, words, is_model)
        nodes, model = tuple(map(frame.node, written)), self._model(model_name, frame)
        instance = devices.instance(letter, words, model, self._warn_once)
        transistor = Transistor(name, nodes, model.device, instance.width, origin=origin)
        devices.check_nodes(transistor, self._warn_once)
        self.transistors.append((transistor, model, instance))

    def _model(self, name: Word, frame: Frame) -> Model:
        """Built once for each set of values that it reads from its subcircuit's parameters."""
        owner = frame.owner("model", name, lambda block: block.models)
        statement, *others = owner.block.models[name.text]
        if others:
            raise InputError(f"model {name} is defined twice", others[0].words[1].origin)
        text = " ".join(line.code.lower() for line in statement.lines) if owner.caller else ""
        used = [word for word in re.findall(NAME, text) if word in owner.scope]
        key = (id(statement), *map(owner.scope.value, used))
        if key not in self._models:
            self._models[key] = self._read_model(statement, owner.scope)
        return self._models[key]

    def _warn_once(self, message: str, origin: Origin) -> None:
        if origin not in self._warned:
            self._warned.add(origin)
            warn(message, origin)


def _called(statement: Statement, caller: Frame) -> Frame:
    """The frame that an X line opens."""
    if not (words := positional(statement)):
        raise InputError("expected nodes and the name of a subcircuit", statement.head.origin)
    *nodes, name = words
    owner = caller.owner("subcircuit", name, lambda block: block.subcircuits)
    block, callers = owner.block.subcircuits[name.text], list(caller.outwards())
    if any(frame.block is block for frame in callers):
        raise InputError(f"subcircuit {name} contains itself", name.origin)
    limits.within(len(callers), limits.NESTING, "levels of subcircuits", name.origin)
    if len(nodes) != len(block.ports):
        raise InputError(f"{name} has {len(block.ports)} ports, not {len(nodes)}", name.origin)
    given = {}
    for key, formula in assignments(statement, alone=False).items():
        if key not in block.parameters:
            raise unknown(f"parameter of {name}:", key, block.parameters, formula.origin)
        given[key] = caller.scope.evaluate(formula)
    ports = {port.text: caller.node(node) for port, node in zip(block.ports, nodes, strict=True)}
    scope = Scope(block.parameters | given, caller.scope)
    prefix = f"{caller.prefix}{statement.head.text}."
    return Frame(block, scope, caller.shared, prefix, ports, caller)


def _refusal(head: Word) -> InputError:
    kind = elements.REFUSED.get(head.text[0])
    cause = f"{head} would be {kind}, which is not supported" if kind else f"{head} is no element"
    return InputError(
        f"{cause}: elements are M or N (numos), D (numd), Q (nbjt), R, C, L, V, I and X; "
        "a model's lines start with +, and comments with *",
        head.origin,
    )
