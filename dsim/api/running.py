"""Reading and running decks, and what is taken from their results."""

from collections.abc import Mapping, Sequence

from dsim import deck as decks
from dsim.api.arguments import Subject, Watching, deck_of, watching
from dsim.api.checking import checked
from dsim.device import Device
from dsim.errors import InputError
from dsim.extract import merit
from dsim.extract.length import with_definitions
from dsim.extract.merit.marks import with_thresholds
from dsim.output import archive
from dsim.results import Result
from dsim.results.steps import KeptFields
from dsim.solver.options import SolverOptions

read_deck, parse_deck = checked(decks.read_deck), checked(decks.parse_deck)
save, load = checked(archive.save), checked(archive.load)


@checked
def run(
    deck: Subject,
    *,
    fields: KeptFields = "last",
    cv: float | None = None,
    sensitivity: str | Sequence[str] = (),
    solver: SolverOptions | None = None,
    progress: Watching = None,
) -> dict[str, Result]:
    """Solve a deck's analyses, and return their results by name: op, dc, ac, tran, dc2 and so on.

    `fields` keeps the transistors' insides at the "last" point of each analysis, at "all" or at
    "none". A frequency `cv` (Hz) adds gm, gds, capacitances and fT to .op and .dc.
    `sensitivity` names numbers of the deck (.param values, model coefficients, sources, "temp").
    The derivatives by them join .op and .dc, in columns such as "d(id(m1))/d(tox)". The further
    result "sensitivity" then ranks what each does to the figures of merit.
    `progress` is True or False for a bar, or a function of a stage's name and the share done.
    A ConvergenceError carries the points that were solved before it.
    """
    from dsim.workflows.run import run, runnable
    from dsim.workflows.sensitivity import checked_names, ranking

    if isinstance(deck, Device):
        raise InputError("a Device has no analyses to run: bias it with dsim.solve or dsim.sweep")
    with watching(progress) as report:
        deck = runnable(deck_of(deck), cv)
        names = checked_names(deck, sensitivity)
        results = run(deck, fields=fields, sensitivity=names, solver=solver, progress=report)
    results = {name: with_thresholds(deck, result) for name, result in results.items()}
    return results | ({"sensitivity": ranking(deck, results, names)} if names else {})


@checked
def figures_of_merit(
    deck: Subject,
    results: Result | Mapping[str, Result],
    *,
    channel_length: float | None = None,
    threshold_current: float | None = None,
) -> merit.Figures:
    """Threshold, swing and so on, from one of a deck's results or from all of them by name.

    In place of the deck goes its path or, for what `sweep` returned, the Device.
    `conditions` says where and how each figure was taken, and `left_out` why one is missing.
    vth_cc is where the current passes `threshold_current` (A): by default 100 nA W/L, with the L
    that is found in the device unless a `channel_length` (um) is given.
    """
    given = [results] if isinstance(results, Result) else list(results.values())
    given = [result for result in given if result.kind != "sensitivity"]
    benches = [result.details.get("bench") for result in given] or [None]
    if isinstance(deck, Device) and not all(bench and bench == benches[0] for bench in benches):
        raise InputError(
            "a Device goes with what dsim.sweep returned, at one width and temperature; "
            "for the results of a deck, give that deck"
        )
    deck = deck_of(deck, benches[0] or {} if isinstance(deck, Device) else {})
    for result in given:
        names = {name.partition("(")[2][:-1] for name in result}
        if result.points and not names >= {transistor.name for transistor in deck.transistors}:
            raise InputError(f"{result!r} is not the result of one of this deck's analyses")
    return merit.figures_of_merit(
        with_definitions(deck, channel_length, threshold_current), results
    )
