import subprocess
import sys
from pathlib import Path

import pytest
from sample_decks import CIDER, CODECS, changed, marked, quietly, refusal

from dsim.deck import parse_deck, read_deck
from dsim.errors import DsimWarning, InputError

SHIPPED = Path(__file__).parents[2] / "decks"
SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("10u", "10\u00b5m $ gr\u00f6\u00dfer").encode("cp1252"),
    "greek mu": lambda text: text.replace("10u", "10\u03bc").encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "upper case": lambda text: text.upper().replace("A TEST", "a test").encode(),
    "blank lines": lambda text: f"\n{text}".replace("\n", "\n \n").encode(),
    "comments": lambda text: text.replace("\n+", "\n* it's\n+\n+ # {\n+").encode(),
    "remarks": lambda text: text.replace("0\n", "0 ; one\n").replace("1\n", "1 $ two\n").encode(),
    "after the end": lambda text: f"{text}.end\nanything".encode(),
    "pdf": lambda text: (
        text.replace("-", "\u2212")
        .replace(" ", "\u00a0")
        .replace("fi", "\ufb01")
        .replace("50m", "\u201850m\u2019\u200b")
        .encode()
    ),
}


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("text", [CODECS, CIDER], ids=["codecs", "cider"])
def test_a_deck_is_the_same_however_it_was_saved(text, form):
    assert read_deck("a.cir", files={"a.cir": SAVED[form](text)}) == quietly(text)


def test_a_missing_title_is_noticed():
    assert len(quietly("\nv1 1 0 1\nv2 2 0 1").sources) == 2
    with pytest.warns(DsimWarning, match="title"):
        assert len(parse_deck("v1 1 0 1\nv2 2 0 1").sources) == 1


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    return folder / next(iter(files))


def test_includes_are_relative_and_travel_with_the_deck(tmp_path):
    netlist, model = CIDER.split(".model nch numos\n")
    profile = "+ doping ascii infile=Well.txt p.type lat.unif y.low=0\n"
    path = write(
        tmp_path,
        {
            "decks/a.cir": f'{netlist}.lib "..\\My Models\\all.lib" slow\n',
            "My Models/all.lib": ".lib fast\nbad\n.endl\n.lib slow\n.model nch numos\n"
            ".include BODY.INC\n+ models srh\n.endl",
            "My Models/body.inc": model + profile + ".end\n",
            "My Models/Well.txt": "2\n0 1e17\n0.1 0\n",
        },
    )
    deck = read_deck(path)
    assert deck.transistors[0].device.models.srh
    assert len(deck.files) == 4
    for file in [*tmp_path.glob("*/*")]:
        file.unlink()
    again = read_deck(path, files=deck.files)
    assert (again, again.digest) == (deck, deck.digest)


def test_an_error_is_shown_in_the_file_where_it_stands(tmp_path):
    path = write(tmp_path, {"a.cir": CODECS + ".inc b.inc", "b.inc": "* models\n+ srh augr\n"})
    with pytest.raises(InputError) as caught:
        read_deck(path)
    assert str(caught.value).splitlines() == [
        f"{tmp_path / 'b.inc'}:2: unknown model keyword 'augr'; did you mean 'auger'?",
        "    + srh augr",
        "          ^^^^",
    ]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"b": b".inc c", "c": b".inc ./b"}, "cycle: b -> c -> b"),
        ({"b": b"\x7fELF\x02\x01\x01\0\0\0 binary file"}, "not a text file"),
        ({"b": b" " * 20_000_001}, "limit"),
        ({"b": b"*" * 100_001}, "limit"),
        ({"b": b".lib c typ", "c": b".lib type\n.endl"}, "did you mean 'type'"),
        ({"b" * k: b".inc " + b"b" * (k + 1) for k in range(1, 40)}, "levels of includes"),
        ({}, "not among the files"),
    ],
)
def test_bad_includes(files, cause):
    assert cause in refusal("title\n.include b", files=files).cause


def test_a_missing_file_or_a_folder_is_marked(tmp_path):
    assert marked(refusal(f"title\n.include {tmp_path}/none")) == f"{tmp_path}/none"
    assert "not a regular file" in refusal(f"title\n.include {tmp_path}").cause


def test_escape_codes_reach_no_message():
    assert "\x1b" not in str(refusal(changed(CODECS, "concmob", "\x1b[2J")))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["nmos_transfer", "nmos_output", "pmos_transfer", "pmos_output"])
@pytest.mark.parametrize("params", [{}, {"length": 0.5, "tox": 0.01, "nsub": 2e17}])
def test_the_examples_read_without_a_warning(name, params):
    assert read_deck(SHIPPED / f"{name}.cir", params=params).printed == {"dc": ("id(m1)",)}


def test_reading_loads_no_heavy_library():
    script = (
        f"import sys, dsim.deck; dsim.deck.read_deck({str(SHIPPED / 'cider_nmos.cir')!r});"
        "print(*{'scipy', 'numba', 'matplotlib'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert (run.stdout.strip(), run.stderr) == (b"", b"")
