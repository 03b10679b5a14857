"""Decks that use much of the CIDER dialect, against ngspice's results for them."""

from pathlib import Path

import pytest

from dsim.analysis.simulation import Simulation
from dsim.deck import read_deck
from dsim.deck.tables import read_table

FOLDER = Path(__file__).parent / "ngspice"


@pytest.mark.filterwarnings("error::dsim.errors.DsimWarning", "ignore:.*knows no temperature")
@pytest.mark.parametrize("name", ["poly_gate", "trench", "lateral_bipolar", "suprem_diode"])
def test_currents_agree(name):
    deck, reference = read_deck(FOLDER / f"{name}.cir"), read_table(FOLDER / f"{name}.csv")
    result = Simulation(deck).run(deck.analyses[0], fields="none")
    for column in reference.names:
        noise = 1e-12 if column == "i(vb)" else 1e-13  # ngspice's, seen where the current is zero
        wanted = reference.numbers(column, "A" if column.startswith("i") else "V")
        assert result[column] == pytest.approx(wanted, rel=1e-4, abs=noise)
