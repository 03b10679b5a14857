"""The semiconductor of each kind of device: its parameters, and then its cards."""

import math
from itertools import product

from dsim.deck.templates import gates
from dsim.deck.templates.draft import Draft
from dsim.errors import InputError
from dsim.physics.constants import MICRON

_DEPLETION = 1.3e15  # um^2 cm^-3 / V: 2 eps / q, so that a depleted layer is sqrt(this V / N) deep
#: In um. From this process up, the extensions are light and deep. What it has of a halo is the
#: shallow, long pile of dopant that their implant's damage drives to the surface.
_SHORTEST_LIGHT_DRAIN = 0.25
_THICKEST_WELL_OXIDE = 0.0095  # um; older processes have a uniform body
_PILE_DEPTH, _DAMAGE_DEPTH = 0.006, 0.01  # um; each holds an inversion layer


def bulk(draft: Draft) -> None:
    """A transistor in a wafer, with a retrograde well, halos and extensions."""
    draft.sizes()
    draft.gate_stack(None, 4.2)
    draft.heading("Body")
    nsub = draft.parameter("nsub", draft.oxide.nsub)
    retrograde = draft.values["tox"] < _THICKEST_WELL_OXIDE or "well_depth" in draft.values.given
    if well := draft.values.take("nwell", 2 * nsub * retrograde, 2 * nsub):
        draft.parameter("nwell", well, well)
        draft.parameter("well_depth", float(f"{1.2 * math.sqrt(_DEPLETION / nsub):.2g}"))
    draft.parameter("pile", 0, nsub)
    process = draft.process
    draft.parameter("halo", process.halo, 2 * nsub)
    light = process.length >= _SHORTEST_LIGHT_DRAIN
    draft.parameter("halo_length", (0.5 if light else 0.25) * process.length)
    draft.parameter("halo_depth", (0.12 if light else 0.5) * process.length)
    draft.heading("Source and drain")
    _ends(draft, process.xj)
    draft.parameter("extension_share", 0.8 if light else 0.35)
    if draft.parameter("extension_offset", 0) > (spacer := draft.values["spacer"]):
        raise InputError(f"extension_offset must lie within the spacer, of {spacer:g} um")
    draft.parameter("halo_position", draft.values["overlap"])
    draft.parameter("damage", 0, nsub)
    draft.parameter("damage_length", 0.6 * process.length)
    draft.transport()
    draft.free_within(10, "nsub", "extension", "halo")
    draft.free_within(20, "nwell")
    draft.free_within(2, "xj", "spacer")
    draft.free_within(5, "well_depth", "halo_length", "damage_length")
    draft.set_free("pile", 0, draft.charge_for(0.5) / (_PILE_DEPTH * MICRON))
    draft.set_free("damage", 0, 5 * nsub)
    draft.set_free("halo_position", -0.3 * process.length, 0.5 * process.length)
    draft.set_free("halo_depth", 0.03 * process.length, process.length)
    draft.set_free("extension_share", 0.1, 1)
    draft.set_free("extension_offset", 0, spacer / 2)
    if not draft.values["halo"]:
        draft.set_free("halo", 0, 5 * nsub)
    deep = "nwell" if well else "nsub"
    draft.formulas(
        f"""
        .param depth={{1.3*xj+{"well_depth+" * bool(well)}sqrt(4e15*(2*vdd+1)/{deep})}}
        * A Gaussian falls to the doping around it within so many of its lengths.
        .param deep={{sqrt(ln(1+nsd/{deep}))}} shallow={{sqrt(ln(1+extension/(nsub+halo)))}}
        """
    )
    gates.add_materials(draft)
    draft.add(
        """
        * The gate runs from x = 0 to lgate, and y is the depth below the silicon's surface.
        + domain num=1 material=1 x.l={-2*spacer} x.h={lgate+2*spacer} y.l=0 y.h={depth}
        """
    )
    gates.add_gate(draft)
    draft.add(
        """
        + electrode num=1 x.l={lgate+spacer} y.l=0 y.h=0
        + electrode num=3 x.h={-spacer} y.l=0 y.h=0
        + electrode num=4 y.l={depth}
        """
    )
    _contacts(draft)
    if well:
        draft.add(
            """
            * Well, pile, halos, extensions, and the deep source and drain.
            + doping gauss lat.unif $body conc={nsub} y.l=0 y.h={0.4*well_depth}
            + + char.l={0.72*well_depth} domains=1
            + doping gauss lat.unif $body conc={nwell} y.l={1.6*well_depth} y.h={2*depth}
            + + char.l={0.72*well_depth} domains=1
            """
        )
    else:
        draft.add("* Body, pile, halos, extensions, and the deep source and drain.")
        draft.add("+ doping uniform $body conc={nsub} domains=1")
    draft.add(f"+ doping gauss lat.unif $body conc={{pile}} y.l=0 char.l={_PILE_DEPTH} domains=1")
    for place in ("x.l={halo_position}", "x.l={lgate-halo_position}"):
        draft.add(
            f"""
            + doping gauss $body conc={{halo}} {place} y.l=0 domains=1
            + + char.l={{halo_depth}} ratio.lat={{halo_length/halo_depth}}
            """
        )
    for place in _beyond("{-extension_offset}", "lgate+extension_offset"):
        draft.add(
            f"""
            + doping gauss $ends conc={{extension}} {place} y.l=0
            + + char.l={{extension_share*xj/shallow}} domains=1
            + + ratio.lat={{(overlap+extension_offset)/(extension_share*xj)}}
            """
        )
    for place in _beyond("{-spacer}", "lgate+spacer"):
        draft.add(
            f"""
            + doping gauss $ends conc={{nsd}} {place} y.l=0 domains=1
            + + char.l={{xj/deep}} ratio.lat={{0.8*spacer/xj}}
            """
        )
    draft.add("* The implants' damage, as donors and acceptors that cancel: they scatter carriers.")
    for place, kind in product(("0", "{lgate}"), "np"):
        draft.add(
            f"""
            + doping gauss {kind}.type conc={{damage}} x.l={place} y.l=0 domains=1
            + + char.l={_DAMAGE_DEPTH} ratio.lat={{damage_length/{_DAMAGE_DEPTH}}}
            """
        )
    draft.physics()


def soi(draft: Draft) -> None:
    """A film on a buried oxide. The bulk terminal is the wafer beneath that."""
    _film(draft, 1.0)
    draft.add(
        """
        + domain num=6 material=2 y.l={xj} y.h={xj+tbox}
        + electrode num=4 y.l={xj+tbox}
        + contact num=4 workfunction=4.61
        """
    )
    _film_doping(draft)


def double_gate(draft: Draft) -> None:
    """A film between two gates that are joined. The bulk terminal is not used."""
    _film(draft, 1.4, buried=False)
    gates.add_gate(draft, underside="xj")
    _film_doping(draft)


def capacitor(draft: Draft) -> None:
    """A gate on a uniform wafer, with no source or drain."""
    draft.sizes()
    draft.gate_stack(None, 4.2)
    draft.heading("Body")
    draft.parameter("nsub", draft.oxide.nsub)
    draft.free_within(10, "nsub")
    draft.formulas(".param depth={sqrt(1.2e16/nsub)}")
    gates.add_materials(draft, spacers=False)
    draft.add("+ domain num=1 material=1 x.l=0 x.h={lgate} y.l=0 y.h={depth}")
    gates.add_gate(draft, spacers=False)
    draft.add("+ electrode num=4 y.l={depth}")
    gates.add_gate_material(draft)
    gates.add_interface(draft, conducts=False)
    draft.add("+ doping uniform $body conc={nsub} domains=1")
    draft.physics(conducts=False)


def _ends(draft: Draft, xj: float) -> None:
    """The parameters of source and drain."""
    process = draft.process
    draft.parameter("nsd", 2e20)
    draft.parameter("xj", xj)
    draft.parameter("spacer", process.spacer)
    draft.parameter("extension", process.extension)
    overlap = draft.parameter("overlap", process.overlap)
    if 2 * overlap >= 0.9 * (gate := draft.length - draft.values["etch"]):
        raise InputError(
            f"an overlap of {overlap:g} um at each end leaves no channel under a gate of "
            f"{gate:g} um"
        )
    draft.set_free("overlap", overlap / 3, min(3 * overlap, 0.4 * draft.length))
    drawn = min(draft.length, 1.5 * process.length)
    draft.set_free("etch", -0.1 * drawn, 0.35 * drawn)
    if (nsub := draft.values["nsub"]) * 2 > (least := draft.values["extension"]):
        raise InputError(
            f"a body doping of {nsub:g} cm^-3 would swamp extensions of {least:g}: "
            "lower nsub, or raise extension"
        )


def _beyond(source: str, drain: str) -> tuple[str, str]:
    """The x sides of two boxes that reach from these places to the ends of the device."""
    return f"x.l={{-3*spacer}} x.h={source}", f"x.l={{{drain}}} x.h={{lgate+3*spacer}}"


def _contacts(draft: Draft) -> None:
    draft.add("+ contact num=1 resistance={rsd}\n+ contact num=3 resistance={rsd}")
    gates.add_gate_material(draft)
    gates.add_interface(draft)


def _film(draft: Draft, thickness: float, buried: bool = True) -> None:
    """`thickness` multiplies that of the generation's SOI film."""
    draft.sizes()
    draft.gate_stack("metal", 4.55 if draft.oxide.vdd < 1.5 else 4.7)
    draft.heading("Film. Source and drain reach through it, so xj is its thickness too")
    draft.parameter("nsub", 1e15)
    _ends(draft, thickness * draft.process.film)
    if buried:
        draft.parameter("tbox", min(4 * draft.process.film, 0.4))
    draft.transport()
    draft.free_within(1.5, "xj", "tbox")
    draft.free_within(4, "extension")
    gates.add_materials(draft)
    draft.add(
        """
        * The gate runs from x = 0 to lgate, and y is the depth below the film's surface.
        + domain num=1 material=1 x.l={-spacer} x.h={lgate+spacer} y.l=0 y.h={xj}
        + electrode num=1 x.l={lgate+spacer} y.l=0 y.h={xj}
        + electrode num=3 x.h={-spacer} y.l=0 y.h={xj}
        """
    )
    gates.add_gate(draft)


def _film_doping(draft: Draft) -> None:
    _contacts(draft)
    draft.add("* Body, extensions, and source and drain.")
    draft.add("+ doping uniform $body conc={nsub} domains=1")
    for place in _beyond("0", "lgate"):
        draft.add(
            f"""
            + doping gauss x.axis lat.unif $ends conc={{extension}} {place} domains=1
            + + char.l={{overlap/sqrt(ln(1+extension/nsub))}}
            """
        )
    for place in _beyond("{-spacer}", "lgate+spacer"):
        draft.add(
            f"""
            + doping gauss x.axis lat.unif $ends conc={{nsd}} {place} domains=1
            + + char.l={{spacer/4}}
            """
        )
    draft.physics(film=True)
