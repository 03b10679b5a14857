"""The circuit's elements, with every subcircuit expanded and every model in use built."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from dsim.deck.circuit import controlled, devices, passives, sources
from dsim.deck.circuit.frames import Frame, called
from dsim.deck.circuit.lengths import length_parameter, scope_at, written_length
from dsim.deck.numos import Model
from dsim.deck.syntax.expressions import NAME
from dsim.deck.syntax.parameters import Scope
from dsim.deck.syntax.statements import Statement, Word
from dsim.deck.syntax.words import Words
from dsim.deck.text import limits
from dsim.errors import InputError, Origin, warn
from dsim.netlist import Controlled, Passive, Source, Transistor

_REFUSED = {
    "a": "a code model",
    "b": "a behavioural source",
    "j": "a JFET",
    "k": "a mutual inductance",
    **dict.fromkeys("sw", "a switch"),
    **dict.fromkeys("optuy", "a transmission line"),
    "z": "a MESFET",
}


class FlatCircuit:
    """The elements under a frame. `commands` are its dot statements, each with its own frame."""

    def __init__(
        self,
        top: Frame,
        read_model: Callable[[Statement, Scope], Model],
        lengths: Mapping[str, float],
    ) -> None:
        """`lengths` overrule the `l` of transistors, by their names."""
        self._lengths = lengths
        self.passives: list[tuple[Passive, passives.Drift]] = []
        self.controlled: list[Controlled] = []
        self.sources: dict[str, Source] = {}
        self.transistors: list[tuple[Transistor, Model, devices.Instance]] = []
        self.commands: list[tuple[Statement, Frame]] = []
        self._read_model = read_model
        self._models: dict[tuple[Any, ...], Model] = {}
        self._names: dict[str, Origin] = {}
        self._warned: set[Origin] = set()
        self._size = 0
        self._expand(top)
        controlled.check_sensed(self.controlled, self.sources)

    def _expand(self, frame: Frame) -> None:
        self.commands += [(command, frame) for command in frame.block.commands]
        for statement in frame.block.elements:
            head = statement.head
            name, kind, origin = frame.prefix + head.text, head.text[0], head.origin
            if kind not in (*"virclefghx", *devices.LETTERS):
                raise _refusal(head)
            if first := self._names.get(name):
                raise InputError(f"{head} is already defined at {first.file}:{first.line}", origin)
            self._names[name] = origin
            self._size += 1
            limits.within(self._size, limits.ELEMENTS, "elements", origin)
            if kind == "x":
                self._expand(called(statement, frame))
            elif kind in devices.LETTERS:
                self._add_device(name, kind, Words(statement.words, frame.scope, 1), frame)
            else:
                self._add(name, kind, Words(statement.words, frame.scope, 1), frame)

    def _add(self, name: str, kind: Any, words: Words, frame: Frame) -> None:
        origin = words.last.origin
        nodes: Any = tuple(frame.node(words.take("a node")) for _ in range(2))
        if kind in "vi":
            source = Source(name, kind, nodes, origin=origin)
            self.sources[name] = sources.with_values(source, words, frame.copies)
        elif kind in "efgh":
            element = Controlled(name, kind, nodes, "", 0.0, origin=origin)
            self.controlled.append(controlled.with_control(element, words, frame))
        else:
            passive = Passive(name, kind, nodes, 0.0, origin=origin)
            self.passives.append(passives.with_value(passive, words, frame.copies))

    def _add_device(self, name: str, letter: str, words: Words, frame: Frame) -> None:
        def is_model(text: str) -> bool:
            return any(text in outer.block.models for outer in frame.callers())

        origin = words.last.origin
        written, model_name = devices.nodes_and_model(letter, words, is_model)
        nodes = tuple(map(frame.node, written))
        model = self._model(
            model_name, frame, lambda: self._lengths.get(name) or written_length(words)
        )
        instance = devices.instance(letter, words, model, self._warn_once)
        width = instance.width * frame.copies
        transistor = Transistor(name, nodes, model.device, width, model.length, origin=origin)
        devices.check_nodes(transistor, self._warn_once)
        self.transistors.append((transistor, model, instance))

    def _model(self, name: Word, frame: Frame, gate_length: Callable[[], float | None]) -> Model:
        """Built once for each gate length and each set of subcircuit values that it reads."""
        owner = frame.owner("model", name, lambda block: block.models)
        statement, *others = owner.block.models[name.text]
        if others:
            raise InputError(f"model {name} is defined twice", others[0].words[1].origin)
        text = " ".join(line.code.lower() for line in statement.lines) if owner.caller else ""
        names = re.findall(NAME, text)
        # A function's body may read any parameter.
        names = list(owner.scope) if any(map(owner.scope.is_function, names)) else names
        used = [name for name in names if name in owner.scope]
        parameter, cards = length_parameter(statement)
        scope, length = owner.scope, None
        if parameter:
            scope, length = scope_at(scope, parameter, gate_length(), name)
        key = (id(statement), length, *map(scope.value, used))
        if key not in self._models:
            self._models[key] = replace(self._read_model(cards, scope), length=length)
        return self._models[key]

    def _warn_once(self, message: str, origin: Origin) -> None:
        if origin not in self._warned:
            self._warned.add(origin)
            warn(message, origin)


def _refusal(head: Word) -> InputError:
    kind = _REFUSED.get(head.text[0])
    cause = f"{head} would be {kind}, which is not supported" if kind else f"{head} is no element"
    return InputError(
        f"{cause}: elements are M or N (numos), D (numd), Q (nbjt), "
        "R, C, L, V, I, E, F, G, H and X; a model's lines start with +, and comments with *",
        head.origin,
    )
