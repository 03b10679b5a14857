"""Reading a Deck again with other values."""

import pickle
from dataclasses import replace

import pytest
from sample_decks import CODECS, changed, quietly

from dsim.deck import parse_deck, read_deck
from dsim.errors import InputError
from dsim.netlist import OperatingPoint

TEXT = changed(CODECS, "ymesh 1 -0.02", "ymesh 1 {-tox}") + ".param tox=0.02 twice={2*tox}\n"


def test_earlier_overrides_are_kept_and_the_disk_is_not_needed(tmp_path):
    netlist, model = TEXT.split(".model")
    (tmp_path / "a.cir").write_text(netlist + ".include model.inc\n")
    (tmp_path / "model.inc").write_text(".model" + model)
    deck = read_deck(tmp_path / "a.cir", params={"vd": 1}, models={"srh": True}, refine=2)
    for path in tmp_path.iterdir():
        path.unlink()
    varied = pickle.loads(pickle.dumps(deck)).varied(params={"TOX": 0.03}, models={"n.mus": 500})
    changes = {"params": {"vd": 1, "tox": 0.03}, "models": {"srh": True, "n.mus": 500}}
    assert varied == quietly(TEXT, refine=2, **changes)
    assert varied.parameter_values == {"tox": 0.03, "twice": 0.06}


def test_what_a_program_replaced_is_kept():
    deck = quietly(TEXT)
    options = replace(deck.options, cv_frequency=1e3)
    edited = replace(deck, analyses=(OperatingPoint(),), options=options)
    varied = edited.varied(params={"tox": 0.03}, temperature=30)
    assert varied.analyses == (OperatingPoint(),)
    assert (varied.options.cv_frequency, varied.options.temperature) == (1e3, 303.15)
    assert varied.transistors[0].device.mesh.y[0] == -0.03


def test_an_edited_device_is_not_lost_in_silence():
    finer = quietly(TEXT).with_devices(lambda device: device.refined(2))
    assert finer.varied(params={"vd": 1}).transistors == finer.transistors
    with pytest.raises(InputError, match="changes the deck's transistors"):
        finer.varied(params={"tox": 0.03})


def test_a_deck_declares_what_a_fit_may_change():
    text = "t\n.param a=2 b=1\nv1 x 0 1\nr1 x 0 {a}\n.free A=1m:{2*a}, b = -1 : 1k\n+ n.mus=1:9\n"
    assert parse_deck(text).free == {"a": (1e-3, 4), "b": (-1, 1e3), "n.mus": (1, 9)}
    for entry, cause in ("c=1:2", "unknown"), ("a=2:1", "not below"), ("a=2", "LOW:HIGH"):
        with pytest.raises(InputError, match=f":7: .*{cause}"):
            parse_deck(f"{text}.free {entry}\n")
