"""Typical CMOS processes, from which a template takes what it is not told.

The values are ours: round numbers, chosen so that each transistor has the threshold, current and
short-channel behaviour that are usual at its size. They are no foundry's process.
"""

from typing import NamedTuple


class Generation(NamedTuple):
    """Lengths are in um and dopings in cm^-3; the names are those of the decks' parameters."""

    length: float
    tox: float
    vdd: float
    nsub: float
    xj: float
    film: float  # the thickness of an SOI film
    spacer: float
    overlap: float
    extension: float
    halo: float
    rsd: float


GENERATIONS = tuple(
    Generation(*row)
    for row in (
        (0.02, 0.0008, 0.8, 2e18, 0.015, 0.005, 0.012, 0.0015, 1e20, 9e18, 60),
        (0.03, 0.001, 0.9, 1.5e18, 0.025, 0.007, 0.018, 0.003, 1e20, 5e18, 70),
        (0.045, 0.0012, 1.0, 1.2e18, 0.04, 0.01, 0.025, 0.005, 1e20, 3e18, 80),
        (0.065, 0.0016, 1.1, 1.2e18, 0.06, 0.014, 0.04, 0.008, 1e20, 2.5e18, 80),
        (0.09, 0.002, 1.2, 9e17, 0.08, 0.018, 0.05, 0.011, 8e19, 1.8e18, 90),
        (0.13, 0.0025, 1.2, 6e17, 0.11, 0.025, 0.07, 0.016, 6e19, 1.2e18, 100),
        (0.18, 0.0036, 1.8, 5e17, 0.15, 0.03, 0.09, 0.02, 4e19, 7e17, 120),
        (0.25, 0.005, 2.5, 4e17, 0.17, 0.04, 0.1, 0.035, 1e19, 3e17, 150),
        (0.35, 0.007, 3.3, 3e17, 0.2, 0.05, 0.12, 0.06, 4e18, 2e17, 200),
        (0.5, 0.01, 3.3, 2.2e17, 0.22, 0.06, 0.15, 0.07, 4e18, 0, 250),
        (0.8, 0.016, 5.0, 1e17, 0.28, 0.08, 0.2, 0.09, 4e18, 0, 300),
        (1.2, 0.025, 5.0, 5e16, 0.35, 0.1, 0.25, 0.11, 4e18, 0, 400),
        (2.0, 0.04, 5.0, 2.5e16, 0.45, 0.1, 0.35, 0.15, 4e18, 0, 500),
    )
)
_SLACK = 1.07  # a size just short of a generation's still belongs to it


def generation(size: str, value: float) -> Generation:
    """The largest one whose `length` or `tox` is no more than this, or else the smallest."""
    fitting = [each for each in GENERATIONS if getattr(each, size) <= _SLACK * value]
    return fitting[-1] if fitting else GENERATIONS[0]
