"""Looking inside a device: cuts, and a page to browse."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from dsim.api.arguments import Subject, Watching, deck_of, watching
from dsim.api.bench import Voltages
from dsim.api.checking import checked
from dsim.errors import InputError
from dsim.output.files import PathLike, reserve_file
from dsim.results import Fields, Result
from dsim.results.table import title_at
from dsim.solver.options import SolverOptions


@checked
def cut(
    subject: Result | Fields | Subject,
    line: str | Sequence[Sequence[float]] | None = None,
    *,
    x: float | None = None,
    y: float | None = None,
    depth: float | None = None,
    at: Mapping[str, float] | None = None,
    analysis: str | None = None,
    transistor: str | None = None,
    solver: SolverOptions | None = None,
    progress: Watching = None,
    **bias: Voltages,
) -> Result:
    """Band edges, Fermi levels, densities, doping and field along a line, for `plot` or as a table.

    `line` is "across" the channel (the default), "along" it at some `depth`, or a list of points
    (x, y). Or give the `x` or the `y` of a straight cut. Lengths are in um, and energies in eV.
    A result is cut at its last fields, or at those with the values in `at`, as in {"vg": 1.2}.
    A deck is solved where its first sweep or its `analysis` ends, or `at` other values.
    A Device takes the `bias` arguments of `solve`.
    """
    from dsim.extract.cuts import choose_line, cut_along
    from dsim.workflows.cut import named_fields, row_at, solve_at

    if isinstance(subject, Result | Fields):
        _refuse_solving(bias | {"analysis": analysis, "solver": solver})
    else:
        deck = deck_of(subject, bias)
        transistor = deck.transistor(transistor).name
        with watching(progress) as report:
            subject = solve_at(deck, at or {}, analysis=analysis, solver=solver, progress=report)
        at = None
    title = ""
    if isinstance(subject, Result):
        row = row_at(subject, at or {})
        name, fields = named_fields(subject, row, transistor)
        title = title_at(subject, row, name)
        subject = fields
    elif at or transistor:
        raise InputError(
            "Fields are those of one device at one point, and take no at or transistor"
        )
    return cut_along(subject, choose_line(subject, line, x, y, depth), title)


@checked
def view(
    subject: Result | Subject,
    path: PathLike,
    *,
    analysis: str | None = None,
    transistor: str | None = None,
    points: int | None = None,
    solver: SolverOptions | None = None,
    progress: Watching = None,
    **bias: Voltages,
) -> Path:
    """Write one HTML page that works offline, on which maps and cuts follow a chosen point.

    A deck's first sweep or transient is solved, or its `analysis`. A result shows the fields that
    it has kept, so solve with fields="all". A Device takes the `bias` arguments of `sweep`.
    The page keeps the inside at so many `points`, by default as many as fit in about 10 MB.
    It needs plotly.
    """
    from dsim.output.page.document import plotting_library, write_page
    from dsim.workflows.cut import named_fields, row_at
    from dsim.workflows.view import solve_for_page, thinned

    plotting_library()
    if isinstance(subject, Result):
        _refuse_solving(bias | {"analysis": analysis, "solver": solver})
        name, _ = named_fields(subject, row_at(subject, {}), transistor)
        write_page(path, thinned(subject, name, points), name)
        return Path(path)
    deck = deck_of(subject, bias)
    name = deck.transistor(transistor).name
    if any(Path(path).resolve() == Path(source).resolve() for source in deck.files):
        raise InputError(f"cannot write {path}: the deck is read from it")
    reserve_file(path)
    with watching(progress) as report:
        result = solve_for_page(
            deck, name, analysis=analysis, points=points, solver=solver, progress=report
        )
    write_page(path, result, name, deck.printed.get(result.kind, ()))
    return Path(path)


def _refuse_solving(arguments: Mapping[str, object]) -> None:
    for name, value in arguments.items():
        if value is not None:
            raise InputError(f"'{name}' does not go with what has been solved already")
