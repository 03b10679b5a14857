"""The arguments that public functions share: a deck in any form, progress, and workers."""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any

from dsim.api.bench import on_bench
from dsim.deck import read_deck
from dsim.device import Device
from dsim.errors import InputError
from dsim.netlist import Deck
from dsim.netlist.slips import warn_of_slips
from dsim.output.files import PathLike
from dsim.output.progress_bar import ProgressBar
from dsim.results.steps import Progress, unwatched

if TYPE_CHECKING:
    from dsim.workflows.workers.pool import Pool

Subject = Deck | Device | PathLike
Watching = bool | Callable[[str, float], object] | None
PATIENCE = 1.0  # s, before a bar that nobody asked for appears


def deck_of(subject: Subject, bias: Mapping[str, Any] = {}) -> Deck:
    """A deck as it is, a path's deck, or a device with the `bias` arguments of `sweep`."""
    if isinstance(subject, Device):
        return on_bench(subject, **bias)
    for name in bias:
        raise InputError(
            f"unknown argument '{name}': voltages, width and temperature go with a Device. "
            "To change a deck, use read_deck(path, params=..., temperature=...)"
        )
    if isinstance(subject, str) and "\n" in subject:
        raise InputError("this is a deck's text and not a path: read it with dsim.parse_deck")
    if not isinstance(subject, Deck):
        return read_deck(subject)
    warn_of_slips(subject)
    return subject


@contextmanager
def watching(progress: Watching) -> Iterator[Progress]:
    """A job's callback: a bar, or the user's function of a stage's name and the share done.

    By default there is a bar in a notebook and on a terminal, for work that takes a while.
    """
    in_notebook = "ipykernel" in sys.modules
    if callable(progress):
        yield lambda step: progress(step.stage, step.fraction)
    elif progress or (progress is None and (in_notebook or (sys.stderr and sys.stderr.isatty()))):
        stream = sys.stdout if in_notebook else sys.stderr  # notebooks show stderr as a fault
        with closing(ProgressBar(stream, 0 if progress else PATIENCE)) as bar:
            yield bar
    else:
        yield unwatched


def pool_of(jobs: int | None, scheduler: str | None, wait: float = 600.0) -> "Pool":
    """Workers that know the laws which this program has registered."""
    from dsim.workflows.plugins import registered_laws
    from dsim.workflows.workers.pool import Pool

    return Pool(jobs and int(jobs), scheduler, wait, registered_laws())
