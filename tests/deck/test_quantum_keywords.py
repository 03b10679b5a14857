"""`fermi`, `quantum` and `surfmodel=darwish` in both dialects."""

import pytest
from sample_decks import CIDER, CODECS

from dsim.deck import parse_deck
from dsim.device import Models
from dsim.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore:.*too coarse for quantum")
BOTH = pytest.mark.parametrize("start", [CODECS + "+", CIDER + "+ models"], ids=["codecs", "cider"])


def models_of(text, **overrides):
    return parse_deck(text, **overrides).transistors[0].device.models


@BOTH
@pytest.mark.parametrize(
    ("words", "confined"),
    [
        ("fermi", ()),
        ("quantum fermi", ("electron", "hole")),
        ("quantum=true fermi", ("electron", "hole")),
        ("quantum=electrons fermi", ("electron",)),
        ("fermi quantum=holes", ("hole",)),
        ("fermi quantum quantum=none", ()),
        ("fermi quantum ^quantum", ()),
    ],
)
def test_the_carriers_are_chosen(start, words, confined):
    models = models_of(f"{start} {words}\n")
    assert (models.fermi, models.confined) == (True, confined)


@BOTH
def test_coefficients_and_overrides(start):
    text = f"{start} quantum quantum.mn=0.3 surfmodel=darwish n.a0=2.5\n"
    device = parse_deck(text, models={"quantum": "electrons"}).transistors[0].device
    assert device.models.confined == ("electron",)
    assert [device.models.coefficient(f"quantum.m{c}") for c in "np"] == [0.3, 0.126]
    assert device.regions[1].material.electrons.surface["a0"] == 2.5


@BOTH
@pytest.mark.parametrize(
    ("words", "cause"),
    [("quantum=electron", "electrons"), ("quantum quantum.mn=0", "between 0.01 and 100")],
)
def test_refusals(start, words, cause):
    with pytest.raises(InputError, match=cause):
        models_of(f"{start} {words}\n")


def test_python_refuses_an_unknown_carrier():
    with pytest.raises(InputError, match="electrons, holes, both"):
        Models(quantum="n")
