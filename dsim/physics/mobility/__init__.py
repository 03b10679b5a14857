"""Mobility: the bulk formulas, and the inversion-layer laws by the name that decks use."""

from dsim.physics.mobility.hybrid import HYBRID
from dsim.physics.mobility.law import Law
from dsim.physics.mobility.local import LOCAL

LAWS: dict[str, Law] = {
    "hybrid": HYBRID,
    "local": LOCAL,
}
