"""The work functions, in eV, that have names."""

from dsim.physics.materials import SILICON

WORK_FUNCTIONS = {
    "aluminum": 4.10,
    "n.polysilicon": SILICON.affinity,
    "p.polysilicon": SILICON.affinity + SILICON.gap,
    "neutral": 4.10,
}
