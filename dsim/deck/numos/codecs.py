"""The CODECS dialect: keywords with positional numbers, flowing freely over the lines."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from dsim.deck.numos.axes import Axes
from dsim.deck.numos.metals import WORK_FUNCTIONS
from dsim.deck.numos.model import Model, numbered
from dsim.deck.numos.settings import Settings, is_keyword, keywords
from dsim.deck.syntax.parameters import Scope
from dsim.deck.syntax.statements import Statement, Word
from dsim.deck.syntax.words import Words, whole
from dsim.deck.text.vocabulary import unknown
from dsim.device import Box, Channel, Contact, Device, Doping, Region
from dsim.device.layout import Layout
from dsim.device.mesh import nodes_in
from dsim.device.parts import SIDES
from dsim.device.terminals import MOSFET
from dsim.errors import InputError, Origin
from dsim.physics.materials import NITRIDE, OXIDE, SILICON, Material

_MATERIALS: dict[str, Material] = {"silicon": SILICON, "oxide": OXIDE, "nitride": NITRIDE}


class _Side(NamedTuple):
    """Of a box: the index of a mesh line or else a position."""

    axis: str
    number: float
    origin: Origin


def read_codecs(
    statement: Statement, terminals: tuple[str, ...], scope: Scope, overrides: Mapping[str, str]
) -> Model:
    """The model that a statement describes."""
    reader = _Reader(Words(statement.words, scope, 3), terminals)
    reader.read()
    settings = reader.settings
    settings.override(overrides, scope, terminals == MOSFET)
    if settings.values.get("automesh"):
        reader.imply_lines()
    mesh = reader.axes.mesh()
    if settings.law != "bulk" and not reader.channels:
        place = settings.places.get("surfmodel") or settings.places.get("surfmob")
        raise InputError(
            "surface mobility needs a channel: add `channel SIDE IX0 IX1 IY0 IY1`", place
        )
    regions, contacts, channels = (
        [replace(part, box=reader.box(indices)) for part, indices in parts]
        for parts in (reader.regions, reader.contacts, reader.channels)
    )
    if terminals == MOSFET and len(contacts) == 2:  # a capacitor
        contacts = _gate_and_bulk(Device(mesh, regions, (), contacts))
    device = Device(
        mesh,
        settings.applied(regions),
        tuple(reader.dopings),
        contacts,
        channels=channels,
        models=settings.models(),
    )
    return Model(reader.axes.completed(device, settings), tolerance=settings.values.get("devtol"))


def _gate_and_bulk(device: Device) -> list[Contact]:
    """Its two contacts. The gate is the first, unless only the second is clear of semiconductor."""
    has_carriers = Layout(device).has_carriers
    first, second = (has_carriers[nodes_in(device.mesh, c.box)].any() for c in device.contacts)
    names = ("bulk", "gate") if first and not second else ("gate", "bulk")
    return [replace(c, terminal=name) for c, name in zip(device.contacts, names, strict=True)]


class _Reader:
    """Parts wait beside their indices until the whole mesh is known."""

    def __init__(self, words: Words, terminals: tuple[str, ...]) -> None:
        self.terminals = terminals
        self.words, self.axes, self.settings = words, Axes(), Settings(transmob=True)
        self.dopings: list[Doping] = []
        self.regions: list = []
        self.contacts: list = []
        self.channels: list = []

    def read(self) -> None:
        actions: dict[str, Callable[[Word], object]] = {
            **dict.fromkeys(("xmesh", "ymesh"), self._line),
            **dict.fromkeys(("xdebye", "ydebye"), self._debye),
            **dict.fromkeys(("xlines", "ylines"), self._further),
            **dict.fromkeys(_MATERIALS, self._region),
            "unif": self._doping,
            "contact": self._contact,
            "workfunction": self._workfunction,
            "resistance": self._resistance,
            "channel": self._channel,
            "level": lambda word: self.words.integer("the level"),
        }
        while self.words:
            word = self.words.keyword()
            if word.text in actions:
                actions[word.text](word)
            elif is_keyword(name := word.text.removeprefix("^")):
                self.settings.read(name, self.words)
            else:
                raise unknown("model keyword", word.text, [*actions, *keywords()], word.origin)

    def box(self, indices: list[_Side]) -> Box:
        return Box(*map(self._position, indices))

    def imply_lines(self) -> None:
        """Without `xmesh` or `ymesh`, the sides of boxes along that axis are positions."""
        for name, axis in self.axes.items():
            outer, inner = (
                [side.number for _, sides in parts for side in sides if side.axis == name]
                for parts in (self.regions + self.contacts, self.channels)
            )
            axis.imply(outer, inner)

    def _position(self, side: _Side) -> float:
        if self.axes[side.axis].implied:
            return side.number
        return self.axes[side.axis].position(
            whole(side.number, "an index", side.origin), side.origin
        )

    def _sides(self, read: Callable[[str], float], prefix: str = "") -> list[_Side]:
        sides: list[_Side] = []
        for name in ("x0", "x1", "y0", "y1"):
            sides.append(_Side(name[0], read((prefix + name).upper()), self.words.last.origin))
            if name[1] == "1" and sides[-1].number < sides[-2].number:
                raise self.words.error("the sides are out of order: expected X0 <= X1 Y0 <= Y1")
        return sides

    def _indices(self) -> list[_Side]:
        return self._sides(self.words.number, "i")

    def _line(self, word: Word) -> None:
        index, position = self.words.integer("the line's index"), self.words.length("its position")
        self.axes[word.text[0]].place(index, position, word.origin)

    def _debye(self, word: Word) -> None:
        doping = self.words.number("the doping")
        shape = {"rows": self.words.integer("the number of rows")} if self.words.at_number else {}
        self.axes[word.text[0]].grade_to_debye(doping, word.origin, **shape)

    def _further(self, word: Word) -> None:
        self.axes[word.text[0]].read_further(self.words)

    def _region(self, word: Word) -> None:
        self.regions.append((Region(_MATERIALS[word.text], origin=word.origin), self._indices()))

    def _doping(self, word: Word) -> None:
        concentration = self.words.number("the concentration")
        box = Box(*(side.number for side in self._sides(self.words.length)))
        self.dopings.append(Doping(concentration, box, origin=word.origin))

    def _contact(self, word: Word) -> None:
        if len(self.contacts) == len(self.terminals):
            raise self.words.error(f"one contact too many: they are {numbered(self.terminals)}")
        contact = Contact(self.terminals[len(self.contacts)], Box(), origin=word.origin)
        self.contacts.append((contact, self._indices()))

    def _workfunction(self, word: Word) -> None:
        if self.words.at_number or self.words.next in self.words.scope:
            value = self.words.positive("the work function")
        else:
            value = WORK_FUNCTIONS[self.words.choice("work function", list(WORK_FUNCTIONS))]
        self._set_on_contact(word, value)

    def _resistance(self, word: Word) -> None:
        self._set_on_contact(word, self.words.not_negative("the resistance"))

    def _set_on_contact(self, word: Word, value: float) -> None:
        if not self.contacts:
            cause = f"{word.text} must follow the contact that it belongs to"
            raise InputError(cause, word.origin)
        contact, indices = self.contacts.pop()
        self.contacts.append((replace(contact, **{word.text: value}), indices))

    def _channel(self, word: Word) -> None:
        if (side := self.words.integer("the side")) not in range(len(SIDES)):
            raise self.words.error(
                "the interface's side is 0 (top), 1 (right), 2 (bottom) or 3 (left)"
            )
        self.channels.append((Channel(Box(), SIDES[side], origin=word.origin), self._indices()))
