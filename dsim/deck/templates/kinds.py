"""The kinds of device, and the text of a whole deck."""

import textwrap
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from dsim.deck.templates import bodies
from dsim.deck.templates.draft import Draft, number
from dsim.deck.templates.parameters import Values
from dsim.deck.text.vocabulary import unknown
from dsim.errors import warn

SIGNATURE = "* Made by: dsim new "


class Kind(NamedTuple):
    title: str  # `{}` stands for N or P
    build: Callable[[Draft], None]
    length: float  # um, unless it is set
    channel: str | None = None  # n or p; None if that can be set


KINDS = {
    "nmos": Kind("bulk {}MOS", bodies.bulk, 0.18, "n"),
    "pmos": Kind("bulk {}MOS", bodies.bulk, 0.18, "p"),
    "soi": Kind("SOI {}MOS", bodies.soi, 0.09),
    "double_gate": Kind("double-gate {}MOS", bodies.double_gate, 0.03),
    "moscap": Kind("{}MOS capacitor", bodies.capacitor, 1.0),
}


def template_text(kind: str, settings: Mapping[str, Any]) -> str:
    """The deck of one of the KINDS. Raises InputError for a setting that makes no sense."""
    if kind not in KINDS:
        raise unknown("kind of device", str(kind), KINDS, None)
    title, build, length, channel = KINDS[kind]
    values = Values(settings)
    draft = Draft(values, channel or values.take("channel", "n"), length)
    build(draft)
    words = [kind, *(f"--set {name}={_shown(value)}" for name, value in values.given.items())]
    if kind == "moscap" and values.given.pop("xj", None):
        warn("xj has no effect: a capacitor has no junctions", None)
    values.refuse_the_rest(f"this {kind}")
    size = f"{draft.length:g} um" if draft.length >= 1 else f"{1e3 * draft.length:g} nm"
    model, sign = f"{draft.channel}ch", "" if draft.channel == "n" else "-"
    lines = [
        f"{size} {title.format(draft.channel.upper())}",
        SIGNATURE + " ".join(words),
        *draft.parameters,
        "",
        "* What follows from these",
        *draft.derived,
        "",
        *(_capacitor_circuit(model, sign) if kind == "moscap" else _circuit(model, sign, kind)),
        "",
        "* The l of a transistor's line stands in for `length`, so one model serves all lengths.",
        f".model {model} numos lparam=length",
        *draft.cards,
        "",
        "* What `dsim fit` may change, and between which bounds",
        *textwrap.wrap(
            " ".join(draft.free), 96, initial_indent=".free ", subsequent_indent=".free "
        ),
        ".end",
    ]
    return "\n".join(lines) + "\n"


def _shown(value: Any) -> str:
    return "on" if value is True else value if isinstance(value, str) else number(value)


def _circuit(model: str, sign: str, kind: str) -> list[str]:
    bulk = "0" if kind == "double_gate" else "b"
    against = "" if sign else "-"
    return [
        f"vd d 0 {sign}0.05",
        "vg g 0 0",
        "vs s 0 0",
        *["vb b 0 0"] * (bulk == "b"),
        f"m1 d g s {bulk} {model} w={{width*1u}} l={{length*1u}}",
        "",
        "* Transfer curves at 50 mV and at the full supply. Remove a * for output curves.",
        f".dc vg {{{against}vdd/4}} {{{sign}vdd}} {{{sign}vdd/48}}"
        f" vd {sign}0.05 {{{sign}vdd}} {{{'0.05-vdd' if sign else 'vdd-0.05'}}}",
        f"*.dc vd 0 {{{sign}vdd}} {{{sign}vdd/30}}"
        f" vg {{{sign}vdd/2}} {{{sign}vdd}} {{{sign}vdd/4}}",
        ".print dc id(m1)",
    ]


def _capacitor_circuit(model: str, sign: str) -> list[str]:
    against = "" if sign else "-"
    return [
        "vg g 0 0",
        "vb b 0 0",
        f"m1 b g b b {model} w={{width*1u}} l={{length*1u}}",
        "",
        "* From accumulation to inversion: cgg is at 1 MHz, and cqs is quasi-static.",
        f".dc vg {{{against}(vdd+1)}} {{{sign}vdd}} {{{sign}(2*vdd+1)/100}}",
        ".print dc cgg(m1) cqs(m1)",
    ]
