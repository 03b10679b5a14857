"""From cards to a device."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from dsim.deck.commands.options import kelvin
from dsim.deck.numos.axes import Axes
from dsim.deck.numos.cider.cards import Card, level_of, split_cards
from dsim.deck.numos.cider.contacts import base_link, electrodes, end_contacts
from dsim.deck.numos.cider.doping import read_doping, warn_of_doubtful_borders
from dsim.deck.numos.cider.layers import surface_layers
from dsim.deck.numos.cider.materials import read_materials
from dsim.deck.numos.cider.mesh import add_lines, imply_lines, snapped_box
from dsim.deck.numos.model import Model
from dsim.deck.numos.settings import FLAGS, Settings, is_keyword, keywords
from dsim.deck.syntax.parameters import Scope
from dsim.deck.syntax.statements import Statement
from dsim.deck.syntax.words import Words
from dsim.deck.text import limits
from dsim.deck.text.files import Files
from dsim.deck.text.vocabulary import expand, unknown
from dsim.device import Channel, Device, Interface, Region
from dsim.device.layout import Layout
from dsim.device.mesh import STRIP_HEIGHT
from dsim.device.terminals import BIPOLAR, MOSFET
from dsim.errors import InputError, warn

Cards = Mapping[str, list[Card]]


def read_cider(
    statement: Statement,
    terminals: tuple[str, ...],
    scope: Scope,
    files: Files,
    overrides: Mapping[str, str],
) -> Model:
    """The model that a statement describes."""
    axes, settings = _axes(statement, terminals, scope), Settings(sampling="cell")
    cards: Cards = defaultdict(list)
    for name, written in split_cards(statement):
        words = Words(written, scope, 1)
        if "y" not in axes and name in ("y.mesh", "ylines", "electrode"):
            warn(f"{name} has no effect in one dimension; level=2 gives two", words.last.origin)
        elif name == "models":
            _read_models(words, settings)
        elif name.endswith("lines"):
            axes[name[0]].read_further(words)
            words.finish()
        elif name.endswith("mesh"):
            add_lines(axes[name[0]], Card(name, words))
        else:
            cards[name].append(Card(name, words))
            limits.within(len(cards[name]), limits.MODEL_PARTS, "cards", words.last.origin)
    for card in cards["method"]:
        settings.values["devtol"] = card.get("devtol", settings.values.get("devtol"))
    settings.override(overrides, scope, terminals == MOSFET)
    if settings.values.get("automesh"):
        imply_lines(axes, cards["domain"] + cards["electrode"], cards["interface"])
    mesh, regions = axes.mesh(), list(_regions(cards, axes))
    domains = {card["number"] for card in cards["domain"]}
    for card in cards["doping"]:
        _check_domains(card, "domains", card.get("domains", ()), domains)
    dopings = tuple(read_doping(card, mesh, files) for card in cards["doping"])
    interfaces = [_interface(card, axes, domains) for card in cards["interface"]]
    device = Device(mesh, regions, (), (), interfaces=interfaces)
    device = _with_contacts(device, cards, terminals, axes)
    if any(axis.implied for axis in axes.values()):
        device = device.refined(4)  # or a contact would keep channels off a whole stretch beside it
    channels = _channels(device, cards["interface"], settings) if settings.law != "bulk" else []
    models = settings.models()
    device = replace(
        device,
        regions=settings.applied(regions),
        dopings=dopings,
        channels=channels,
        models=models if channels else replace(models, surfmodel="bulk"),
    )
    model = Model(axes.completed(device, settings), tolerance=settings.values.get("devtol"))
    for doping in () if model.device.average_doping else dopings:
        warn_of_doubtful_borders(doping, axes)
    return _with_options(replace(model, wants_fields=bool(cards["output"])), cards["options"])


def _read_models(words: Words, settings: Settings) -> None:
    """CIDER's flags may be cut short. Our own keywords may not, or `surf` would be ambiguous."""
    while words:
        word = words.keyword()
        text = word.text.removeprefix("^")
        if not (name := text if is_keyword(text) else expand(text, FLAGS, word.origin)):
            raise unknown("model keyword", text, keywords(), word.origin)
        settings.read(name, words)


def _regions(cards: Cards, axes: Axes) -> Iterator[Region]:
    materials = read_materials(cards["material"], cards["mobility"])
    for card in cards["domain"]:
        if card["material"] not in materials:
            raise card.error("material", f"no material card has number={card['material']}")
        if card["number"] < 0:
            raise card.error("number", "a domain's number cannot be negative")
        box = snapped_box(card, axes, "region")
        if box.x0 == box.x1 or box.y0 == box.y1:
            hint = "two of its sides fall on one mesh line (lengths are in um, with no suffix)"
            warn(f"this domain holds no cell: {hint}", card.origin)
            continue
        yield Region(materials[card["material"]], box, domain=card["number"], origin=card.origin)


def _axes(statement: Statement, terminals: tuple[str, ...], scope: Scope) -> Axes:
    """A MOS model has two dimensions whatever its level; the others have them at level 2."""
    level = level_of(statement, scope)
    if terminals != MOSFET and level not in (None, 1, 2, 3):
        raise InputError(f"the level is 1 (one dimension) or 2 (two), not {level}")
    return Axes("xy" if terminals == MOSFET or level == 2 else "x")


def _with_contacts(device: Device, cards: Cards, terminals: tuple[str, ...], axes: Axes) -> Device:
    if not device.one_dimensional:
        contacts = electrodes(cards["electrode"], cards["contact"], terminals, axes)
        return replace(device, contacts=list(contacts))
    link = base_link(cards["options"]) if terminals == BIPOLAR else None
    return replace(device, contacts=end_contacts(cards["contact"], terminals, axes), base_link=link)


def _check_domains(card: Card, key: str, numbers: Collection[int], domains: set[int]) -> None:
    for number in numbers:
        if number not in domains:
            raise card.error(key, f"no domain card has number={number}")


def _interface(card: Card, axes: Axes, domains: set[int]) -> Interface:
    for key in ("domain", "neighbor"):
        _check_domains(card, key, [card[key]] if key in card else [], domains)
    if card["domain"] == card.get("neighbor"):
        raise card.error("neighbor", "a domain cannot be its own neighbor")
    return Interface(
        snapped_box(card, axes, "interface"),
        charge=card.get("qf", 0.0),
        electron_velocity=card.get("sn", 0.0),
        hole_velocity=card.get("sp", 0.0),
        trap_density=card.get("dit", 0.0),
        domain=card["domain"],
        neighbor=card.get("neighbor", Interface.OUTSIDE),
        origin=card.origin,
    )


def _channels(device: Device, cards: list[Card], settings: Settings) -> list[Channel]:
    layout = Layout(device)
    channels = [
        channel
        for card, interface in zip(cards, device.interfaces, strict=True)
        if "layer.width" in card and not device.one_dimensional
        for channel in surface_layers(layout, interface, card["layer.width"])
    ]
    # A law from `--model` is meant for the deck's MOSFETs, and passes its diodes and bipolars by.
    is_own = settings.places.get("surfmodel") or settings.places.get("surfmob")
    if not channels and (is_own or device.is_mosfet):
        lack = "no interface card puts a layer.width between semiconductor and insulator"
        if device.one_dimensional:
            lack = "a one-dimensional device has none"
        if "surfmodel" in settings.values or not settings.places["surfmob"]:
            cause = f"surfmodel={settings.law} needs a channel, but {lack}"
            raise InputError(cause, settings.places.get("surfmodel"))
        warn(f"surfmob has no effect: {lack}", settings.places["surfmob"])
        settings.values["surfmob"] = False
    return channels


def _with_options(model: Model, cards: list[Card]) -> Model:
    sizes = {key: card[key] for card in cards for key in ("defa", "defl", "defw") if key in card}
    width = sizes.get("defw", sizes["defa"] / sizes.get("defl", 1.0) if "defa" in sizes else 1.0)
    if model.device.one_dimensional:
        width = sizes.get("defa", 1.0) / (STRIP_HEIGHT * 1e-6)
    for card in cards:
        if "ic.file" in card:
            warn("ic.file has no effect: dsim finds its own starting point", card.place("ic.file"))
        if "tnom" in card:
            model = replace(model, nominal_temperature=kelvin(card["tnom"], card.place("tnom")))
    return replace(model, width=width)
