"""Mobility: the bulk formulas, and the inversion-layer laws by the name that decks use."""

from dsim.physics.mobility.darwish import DARWISH
from dsim.physics.mobility.hybrid import HYBRID
from dsim.physics.mobility.law import Law
from dsim.physics.mobility.local import LOCAL
from dsim.physics.mobility.lombardi import LOMBARDI
from dsim.physics.mobility.soi_phonon import SOI_PHONON
from dsim.physics.mobility.total_field import TOTAL_FIELD

LAWS: dict[str, Law] = {
    "hybrid": HYBRID,
    "local": LOCAL,
    "lombardi": LOMBARDI,
    "darwish": DARWISH,
    "soi_phonon": SOI_PHONON,
    "total_field": TOTAL_FIELD,
}
