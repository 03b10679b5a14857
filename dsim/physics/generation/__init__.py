"""Generation and recombination: the laws, by the keyword that turns each one on."""

from dsim.physics.generation.auger import AUGER
from dsim.physics.generation.avalanche import AVALANCHE
from dsim.physics.generation.law import Law
from dsim.physics.generation.srh import SRH
from dsim.physics.generation.tunnelling import TUNNELLING

LAWS: dict[str, Law] = {
    "srh": SRH,
    "auger": AUGER,
    "avalanche": AVALANCHE,
    "btbt": TUNNELLING,
}


def coefficients() -> dict[str, float]:
    """The defaults of all laws, by names such as `avalanche.an`."""
    return {
        f"{name}.{key}": default
        for name, law in LAWS.items()
        for key, default in law.coefficients.items()
    }
