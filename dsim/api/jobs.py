"""The jobs of the command line, as functions. Each table has the columns of the command's CSV file.

They import their workflows when called, so that reading a deck does not load the solver.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, Literal

import numpy as np

from dsim.api.arguments import Subject, Watching, deck_of, pool_of, watching
from dsim.api.bench import Voltages
from dsim.api.checking import checked, require
from dsim.deck.text.vocabulary import unknown
from dsim.device import Device
from dsim.device.terminals import labels
from dsim.errors import ConvergenceError, InputError, warn
from dsim.extract.length import with_definitions
from dsim.netlist import Deck
from dsim.output.files import PathLike, guarded
from dsim.results import Result
from dsim.solver.options import SolverOptions

SMALL_DRAIN = 0.05  # V


@checked
def study(
    deck: Subject,
    vary: Mapping[str, str | float | Sequence[float | str | bool]] | None = None,
    *,
    cases: PathLike | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    wait: float = 600.0,
    output: PathLike | None = None,
    channel_length: float | None = None,
    threshold_current: float | None = None,
    solver: SolverOptions | None = None,
    progress: Watching = None,
    **bias: Voltages,
) -> Result:
    """The figures of merit of every combination of values, as in `vary={"tox": [0.002, 0.003]}`.

    A name is a .param, a source, "temp" or a model keyword. Its values are a list, or a text such
    as "0.1:1:8:log". `cases` is a CSV file with a row for each case. The work runs on `jobs` cores,
    or on the Dask cluster at `scheduler`, which may be without workers for `wait` seconds.
    With an `output` folder the curves are stored there, and the study can resume.
    A case that fails says so in the columns `status` and `reason`.
    A Device takes the `bias` arguments of `sweep`, and its terminals can be varied by name.
    """
    from dsim.workflows.study.case_file import read_cases
    from dsim.workflows.study.cases import combined, given
    from dsim.workflows.study.job import study

    terminals = deck.terminals if isinstance(deck, Device) else ()
    sources = {t: f"v{label}" for t, label in zip(terminals, labels(terminals), strict=True)}
    deck = with_definitions(deck_of(deck, bias), channel_length, threshold_current)
    variations = [read_cases(cases, deck)] if cases else []
    variations += [given(sources.get(name, name), values) for name, values in (vary or {}).items()]
    if not variations:
        raise InputError('nothing is varied: add vary={"NAME": [A, B, C]} or cases="FILE.csv"')
    variation, folder = combined(variations), None if output is None else Path(output)
    inputs, workers = [cases] if cases else [], pool_of(jobs, scheduler, wait)
    with guarded(inputs), workers as pool, watching(progress) as report:
        table = study(deck, variation, pool, folder=folder, solver=solver, progress=report)
    if reasons := table["reason"][table["status"] != "ok"].tolist():
        warn(f"{len(reasons)} of {table.points} cases failed. The first: {reasons[0]}", None)
    return table


@checked
def effective_mobility(
    deck: Subject,
    *,
    position: float | None = None,
    transistor: str | None = None,
    split_cv: bool = False,
    depth: float | None = None,
    channel_length: float | None = None,
    solver: SolverOptions | None = None,
    progress: Watching = None,
    **bias: Voltages,
) -> Result:
    """The columns of `dsim mobility`, with a row for each inverted point of the deck's sweep.

    `position` is a mesh coordinate along the channel, in um; the default is mid-channel. With a
    `depth` (um) the rows run along the channel instead. A channel that never inverts is an
    InputError. A Device takes the `bias` arguments of `sweep`: `gate=[...]` at least. Its drain is
    at 50 mV, of the gate's sign, unless it is given.
    """
    from dsim.workflows.mobility.curves import mobility

    if isinstance(deck, Device):
        require("for a Device, gate", bias.get("gate"), float | Sequence[float])
        strongest = max(np.ravel(bias["gate"]), key=abs, default=0)
        bias = {"drain": math.copysign(SMALL_DRAIN, strongest)} | bias
    where: dict[str, Any] = {"transistor": transistor, "position": position, "depth": depth}
    try:
        with watching(progress) as report:
            decks = {"": with_definitions(deck_of(deck, bias), channel_length)}
            return mobility(decks, split_cv=split_cv, solver=solver, progress=report, **where)
    except ConvergenceError as error:
        error.finished = {}
        raise


@checked
def convergence(
    deck: Subject | None = None, *, progress: Watching = None, **bias: Voltages
) -> Result:
    """Newton's effort on each .op and .dc, with each Jacobian, predictor and mobility law.

    Without a deck: the shipped 2 um NMOS, in its linear and saturation regions.
    A Device takes the `bias` arguments of `sweep`.
    """
    from dsim.workflows.convergence import convergence, regions_of, shipped_regions

    regions = (
        shipped_regions() if deck is None and not bias else regions_of(deck_of(deck or "", bias))
    )
    with watching(progress) as report:
        return convergence(regions, report)


@checked
def mesh_error(
    deck: Subject,
    *,
    solver: SolverOptions | None = None,
    progress: Watching = None,
    **bias: Voltages,
) -> Result:
    """The mesh's error in each current and voltage of .op and .dc, from two finer meshes.

    `details["figures"]` has the errors of the figures of merit.
    A Device takes the `bias` arguments of `sweep`.
    """
    from dsim.workflows.mesh.error import mesh_error

    with watching(progress) as report:
        return mesh_error(deck_of(deck, bias), solver=solver, progress=report)


@checked
def adapt(
    deck: Subject,
    tolerance: float = 0.01,
    *,
    solver: SolverOptions | None = None,
    progress: Watching = None,
    **bias: Voltages,
) -> Deck | Device:
    """The deck with mesh lines added until the main current's error is below `tolerance`.

    That is the current of the drain, the collector or the anode.
    0.01 is one per cent of the largest current on a curve. It warns if that is out of reach.
    A Device takes the `bias` arguments of `sweep`, and is returned as a Device.
    """
    from dsim.workflows.mesh.adaptation import adapt

    with watching(progress) as report:
        adapted = adapt(deck_of(deck, bias), tolerance, solver, report).deck
    return adapted.transistor().device if isinstance(deck, Device) else adapted


@checked
def compare(
    deck: Subject,
    *,
    analysis: str | None = None,
    transistor: str | None = None,
    ballistic: Literal["closed", "subbands", "degenerate"] = "closed",
    valleys: float | None = None,
    fit: Mapping[str, float | Sequence[float]] | None = None,
    vsat: float | None = None,
    channel_length: float | None = None,
    solver: SolverOptions | None = None,
    progress: Watching = None,
    **bias: Voltages,
) -> Result:
    """The first sweep, or the `analysis` "dc2", beside the ballistic limit and a compact model.

    `ballistic` is Natori's "closed" form, the sum over "subbands" or the cold "degenerate" limit,
    and `valleys` fixes their effective number. `fit` gives the double-gate model its published
    mobility, with any of mu0, a, b and c set to a number or to (front, back); `vsat` is in cm/s.
    A Device takes the `bias` arguments of `sweep`.
    """
    from dsim.workflows.compare import compare

    models: dict[str, Any] = {"ballistic": ballistic, "valleys": valleys, "fit": fit, "vsat": vsat}
    with watching(progress) as report:
        which: dict[str, Any] = {"analysis": analysis, "transistor": transistor}
        deck = with_definitions(deck_of(deck, bias), channel_length)
        return compare(deck, solver=solver, progress=report, **which, **models)


@checked
def film(
    gate: float | Sequence[float] | None = None, *, progress: Watching = None, **device: float
) -> Result:
    """A thin silicon film's subbands, valley shares and current at each `gate` voltage (0 to 2 V).

    The `device` arguments, with their defaults:
    thickness=5, oxide=3, buried_oxide=200 (nm); acceptors=5e15 (cm^-3); workfunction=4.61,
    back_workfunction=4.95 (eV); length=0.5, width=1 (um); drain=0.1, back_gate=0 (V);
    temperature=26.85 (Celsius); levels=3, the subbands listed of each ladder; roughness=False.
    """
    from dsim.workflows.film import FilmTransistor, film

    known = {field.name: field.type for field in fields(FilmTransistor)}
    for name, value in device.items():
        if name not in known:
            raise unknown("argument of film", name, known, None)
        require(name, value, known[name])
    gates = np.ravel(np.arange(41) / 20 if gate is None else gate).astype(float).tolist()
    if not gates:
        raise InputError("gate needs at least one voltage")
    with watching(progress) as report:
        return film(FilmTransistor(**device), gates, report)  # type: ignore[arg-type]
