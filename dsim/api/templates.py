"""Ready-made devices."""

from dsim.api.checking import checked
from dsim.netlist import Deck
from dsim.output.files import PathLike


@checked
def new(kind: str, folder: PathLike | None = None, **settings: float | str | bool) -> Deck:
    """The deck of an `nmos`, `pmos`, `soi`, `double_gate` or `moscap`, as `dsim new` makes it.

    The settings `length`, `tox` and `xj` (um), `nsub` (cm^-3) and `vdd` are enough, and any may be
    left out. With a `folder`, the deck is also written there, as `nmos.cir` and so on.
    """
    from dsim.workflows.new import new_deck

    return new_deck(kind, settings, folder)
