"""Measured curves, and what is made of them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from dsim import measured
from dsim.api.arguments import Watching, deck_of, pool_of, watching
from dsim.api.checking import checked
from dsim.extract.fitted import Fit
from dsim.measured import Measurement
from dsim.measured.collection import Source, read_measurements
from dsim.netlist import Deck
from dsim.output.files import PathLike, guarded
from dsim.results import Result
from dsim.solver.options import SolverOptions
from dsim.workflows.fit import POINTS

read_measurement = checked(measured.read_measurement)


@checked
def fit(
    deck: Deck | PathLike,
    data: Source | Sequence[Source],
    free: Mapping[str, Sequence[float]] | None = None,
    *,
    transistor: str | None = None,
    points: int = POINTS,
    jobs: int | None = None,
    scheduler: str | None = None,
    wait: float = 600.0,
    output: PathLike | None = None,
    solver: SolverOptions | None = None,
    progress: Watching = None,
) -> Fit:
    """Calibrate a deck to measured files, folders of them, or what `read_measurement` returned.

    `free` has the bounds of each .param or model coefficient that may change, as in
    `{"tox": (0.002, 0.003)}`. The default is the deck's .free lines, and `{}` only compares.
    It works on about so many `points` of the currents, and is judged on all.
    The result has the columns of fit.csv; its `parameters` are the values found, its `deck` is the
    deck with them, and `details` has the uncertainties and each file's errors.
    The work runs on `jobs` cores (all), or on the Dask cluster at `scheduler`. With an `output`
    folder the files of `dsim fit` are written there, and a fit that was cut short resumes.
    """
    from dsim.solver.lu.threads import core_count
    from dsim.workflows.fit.job import fit

    deck, read, folder = deck_of(deck), _read(data), None if output is None else Path(output)
    workers = pool_of(jobs if jobs is not None or scheduler else core_count(), scheduler, wait)
    inputs = [*deck.files, *(one.name for one in read)]
    with guarded(inputs), workers as pool, watching(progress) as report:
        how: dict[str, Any] = {"transistor": transistor, "points": points, "solver": solver}
        return fit(deck, read, free=free, pool=pool, folder=folder, progress=report, **how)


@checked
def measured_mobility(data: Source | Sequence[Source], *, tox: float | None = None) -> Result:
    """mu_eff (cm^2/Vs) against e_eff (V/cm) from measurements, as a laboratory extracts them.

    `data` has one long transistor's Id-Vg, and the split C-V curves cgc and cgg of a long gate.
    Without those, `tox` gives the equivalent oxide in um.
    """
    from dsim.workflows.mobility.measured import measured_mobility

    return measured_mobility(_read(data), tox)


def _read(data: Source | Sequence[Source]) -> list[Measurement]:
    return read_measurements(data if isinstance(data, list | tuple | set) else [data])  # type: ignore[list-item]
