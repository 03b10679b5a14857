"""The figures of Gates's report, and the numbers behind them as curves by label."""

import functools
from collections.abc import Callable, Iterator, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from dsim.analysis import Simulation
from dsim.arrays import Floats
from dsim.deck import read_deck
from dsim.netlist import Deck
from dsim.output.plots.mobility import Curve, mobility_figure
from dsim.output.plots.report import current_figure, velocity_figure
from dsim.physics.materials import MOBILITY_SETS
from dsim.physics.mobility.effective import expected_mobility, published_constants
from dsim.physics.mobility.local import LOCAL, surface_fit
from dsim.physics.mobility.saturation import CAUGHEY_THOMAS, THORNBER, saturate
from dsim.results import Result
from dsim.results.steps import Progress, Step, unwatched
from dsim.results.table import columns_of, rows_of
from dsim.shipped import shipped_folder
from dsim.workflows.mobility.sweep import MobilitySweep

Curves = dict[str, dict[str, Floats]]
TITLES = {
    "2.4": "electron drift velocity",
    "3.1": "expected effective mobility of the local model",
    "4.6a": "drain current at Vds = 50 mV",
    "4.6b": "drain current at Vds = 5 V",
    "5.3": "electrons, local model",
    "5.4": "holes, local model",
    "5.5": "electrons, hybrid model",
    "5.6": "holes, hybrid model",
}
DOPINGS = ("3e14", "3e15", "2.3e16", "8e16", "2e17")
MODELS = {
    "bulk": {"surfmodel": "bulk"},
    "hybrid": {"surfmodel": "hybrid"},
    "local": {"surfmodel": "local"},
    "local, current reference": {"surfmodel": "local", "reference": "current"},
}


def report_figures(
    numbers: Sequence[str], progress: Progress = unwatched
) -> Iterator[tuple[str, Result, Figure]]:
    """The number, table and picture of each of these TITLES. The column `case` names the curves."""

    def check() -> None:
        progress(Step("figures", done / len(numbers)))

    for done, number in enumerate(numbers):  # noqa: B007
        check()
        title = f"Figure {number}: {TITLES[number]}"
        curves, figure = _draw(number, title, check)
        rows = [row | {"case": label} for label in curves for row in rows_of(curves[label])]
        yield number, Result("figure", (), columns_of(rows), title), figure


def _draw(number: str, title: str, check: Callable[[], object]) -> tuple[Curves, Figure]:
    if number == "2.4":
        return (curves := drift_velocities()), velocity_figure(curves, title)
    if number.startswith("4.6"):
        curves = transfer_curves(0.05 if number == "4.6a" else 5.0)
        return curves, current_figure(curves, title)
    electron, bulk = number not in ("5.4", "5.6"), {}
    if number == "3.1":
        curves = expected_mobilities()
    else:
        model = "local" if number in ("5.3", "5.4") else "hybrid"
        curves, bulk = (effective_mobilities(electron, law, check) for law in (model, "bulk"))
    solid, dotted = ([Curve(k, electron, v) for k, v in group.items()] for group in (curves, bulk))
    everything = curves | {f"{label} surfmodel=bulk": columns for label, columns in bulk.items()}
    return everything, mobility_figure(solid, title, bulk=dotted)


def drift_velocities() -> Curves:
    """Figure 2.4: electrons under both saturation laws, in the bulk and at two normal fields."""
    field, fit = np.geomspace(1e2, 3e5, 80), published_constants(electron=True)
    curves = {}
    for name, law, key in ("(4.3)", CAUGHEY_THOMAS, "ct"), ("(4.4)", THORNBER, "sg"):
        c = SimpleNamespace(**MOBILITY_SETS[key][0], electron=True, saturation=law)
        mobilities = {f"{e / 1e6:g} MV/cm": surface_fit(e, fit) for e in (2e5, 8e5)}
        for place, mobility in ({"bulk": c.mumax} | mobilities).items():
            velocity = saturate(mobility, field, c) * field
            curves[f"{place}, {name}"] = {"e_parallel": field, "velocity": velocity}
    return curves


def expected_mobilities() -> Curves:
    """Figure 3.1: (3.2) of the local law for electrons, at several bulk fields."""
    c = published_constants(True, LOCAL)
    curves = {}
    for bulk in 1e4, 1e5, 2e5, 4e5, 6e5:
        surface = np.linspace(bulk, 2e6 - bulk, 60)
        curves[f"bulk field {bulk / 1e6:g} MV/cm"] = {
            "e_eff": (surface + bulk) / 2,
            "mu_eff": expected_mobility(lambda e: surface_fit(e, c), surface, bulk),
        }
    return curves


def transfer_curves(drain: float) -> Curves:
    """Figures 4.6a and b: the 2 um transistor at one drain voltage, under each of the MODELS."""
    curves = {}
    for label, models in MODELS.items():
        deck = _shipped("nmos_transfer", params={"vd": drain}, models=models)
        result = Simulation(deck).run(deck.analyses[0], fields="none")
        curves[label] = {"vg": result["vg"], "id": result["id(m1)"]}
    return curves


@functools.cache
def effective_mobilities(electron: bool, model: str, check: Callable[[], object]) -> Curves:
    """Figures 5.3 to 5.6: the 50 um transistor at each doping. `check` is called at each point."""
    curves = {}
    for doping in DOPINGS:
        name = "nmos_50um" if electron else "pmos_50um"
        deck = _shipped(name, params={"nsub": doping}, models=MODELS[model])
        rows = MobilitySweep(deck, deck.transistor()).rows(
            laboratory=False, advance=lambda _: check()
        )
        curves[f"nsub={doping}"] = columns_of(list(rows))
    return curves


def _shipped(name: str, **changes: Any) -> Deck:
    return read_deck(shipped_folder() / "decks" / f"{name}.cir", **changes)
