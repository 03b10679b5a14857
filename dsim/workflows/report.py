"""The numbers behind the figures of Gates's report, as curves by label."""

import functools
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np

from dsim.analysis import Simulation
from dsim.arrays import Floats
from dsim.deck import read_deck
from dsim.netlist import Deck
from dsim.physics.materials import MOBILITY_SETS
from dsim.physics.mobility.effective import expected_mobility, published_constants
from dsim.physics.mobility.local import LOCAL, surface_fit
from dsim.physics.mobility.saturation import CAUGHEY_THOMAS, THORNBER, saturate
from dsim.results.table import columns_of
from dsim.shipped import shipped_folder
from dsim.workflows.mobility.sweep import MobilitySweep

Curves = dict[str, dict[str, Floats]]
DOPINGS = ("3e14", "3e15", "2.3e16", "8e16", "2e17")
MODELS = {
    "bulk": {"surfmodel": "bulk"},
    "hybrid": {"surfmodel": "hybrid"},
    "local": {"surfmodel": "local"},
    "local, current reference": {"surfmodel": "local", "reference": "current"},
}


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
