"""What a study is asked for, and what it makes of outcomes. Nothing is solved here."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest
from command_line import MOSFET, RC, dsim, write_deck

from dsim import DsimWarning, InputError, SolverOptions, parse_deck
from dsim.api.bench import on_bench
from dsim.output.files import guarded
from dsim.output.guard import unnoticed
from dsim.output.plots.trends import trend_figure
from dsim.workflows.plugins import Plugin
from dsim.workflows.study.case_file import read_cases
from dsim.workflows.study.cases import Case, combined, listed
from dsim.workflows.study.folder import StudyFolder
from dsim.workflows.study.outcome import FAILED, Outcome
from dsim.workflows.study.plan import Plan, roles_of


def marks(extra="", solver=None, plugins=(), **changes):
    deck = parse_deck(MOSFET + extra + ".op\n", **changes)
    return Plan(deck, {}, solver or SolverOptions()).fingerprint(plugins)


MARKS = marks()


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("50m, 0.05,1E17", "0.05 1e+17"),
        ("-0.3:0.3:7", "-0.3 -0.2 -0.1 0 0.1 0.2 0.3"),
        ("1e16:1e18:3:log,5", "1e+16 1e+17 1e+18 5"),
        ("1:1.000002:3", "1 1.000001 1.000002"),
        ("Local,{max(a,b)}", "local {max(a,b)}"),
    ],
)
def test_lists_and_ranges(text, values):
    assert [case.values["x"] for case in listed("x", text).cases] == values.split()


SIZED = parse_deck(RC + ".param length=2 tox=20 width=10u shift=0 note=1\n.op\n")


def cases_in(tmp_path, text):
    (tmp_path / "cases.csv").write_text(text)
    return [case.values for case in read_cases(tmp_path / "cases.csv", SIZED).cases]


@pytest.mark.parametrize(
    "text",
    [
        "length,tox,width,v1,temp,Remarks\n0.5,18,5u,50m,27,thin; wafer 3\n",
        "length (nm),tox [um],width/um,v1 (mV),temp (K)\n500,0.018,5,50,300.15\n",
        "length,tox,width,v1,temp,comment\num,nm,mm,V,\u00b0C,\n0.5,18,0.005,0.05,27,\n",
        "length;tox;width;v1;temp\n500 nm;18 nm;5 um;50 mV;300,15 K\n",
    ],
)
def test_cases_come_in_the_units_of_the_deck(tmp_path, text):
    wanted = {"length": "0.5", "tox": "18", "width": "5e-06", "v1": "0.05", "temp": "27"}
    assert cases_in(tmp_path, text) == [wanted]


def test_a_parameter_is_no_remark(tmp_path):
    assert cases_in(tmp_path, "note,notes\n2,a\n") == [{"note": "2"}]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("shift (nm)\n5\n", "cannot tell"),
        ("v1 (mA)\n5\n", "converts to V"),
        ("tox (%)\n5\n", "not a unit"),
        ("tox (nm),tox (um)\n5,5\n", "two columns"),
    ],
)
def test_doubtful_units_of_cases_are_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        cases_in(tmp_path, text)


def test_cases_that_look_like_comments_are_named(tmp_path):
    with pytest.warns(DsimWarning, match="as a comment.*lines 2, 3"):
        assert cases_in(tmp_path, "case,tox\n#1,20\n#2,22\nref,18\n") == [{"tox": "18"}]


def test_a_file_of_cases_combines_with_lists(tmp_path):
    path = tmp_path / "cases.csv"
    path.write_text("Case;Length;surfmodel\nShort;0,5;local\nUsual;;hybrid\nLong;4;local\n")
    variation = combined([read_cases(path, SIZED), listed("temp", "0,85")])
    assert list(variation.names) == ["length", "surfmodel", "temp"]
    assert len(variation.cases) == 6
    assert variation.cases[1:3] == [
        Case({"length": "0.5", "surfmodel": "local", "temp": "85"}, "Short"),
        Case({"surfmodel": "hybrid", "temp": "0"}, "Usual"),
    ]


def test_folders_are_distinct_and_stay_inside():
    names = {Case({"x": text}).folder for text in ["../a", "..%2fa", "a" * 300, "a" * 301]}
    assert len(names) == 4
    assert all("/" not in name and len(name) <= 100 for name in names)


def test_the_decks_own_names_come_first():
    deck = parse_deck(RC + ".param srh=1\n.op\n")
    roles = roles_of(dict.fromkeys(["srh", "v1", "temp", "auger"]), deck)
    assert list(roles.values()) == ["params", "params", "temperature", "models"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "nothing is varied"),
        ("--vary v2=1,2", "unknown parameter, source or model keyword 'v2'"),
        ("--vary v1=1,,2", "a value is missing"),
        ("--vary v1=0:1", "START:STOP:COUNT"),
        ("--vary v1=0:1:0.1", "not a step"),
        ("--vary v1=0:1:3:log", "cross zero"),
        ("--vary v1=1 --vary v1=2", "varied twice"),
        ("--vary v1=1,2 --set v1=3", "both varied and set"),
        ("--vary temp=1,2 --temp 0", "both varied and set"),
        ("--vary v1=0:1:1000 --vary temp=0:1:1000", "1,000,000 cases"),
        ("--vary v1=1 --jobs 2 --scheduler x", "not allowed with"),
        ("--cases cases.csv", "cases.csv:1: unknown parameter"),
    ],
)
def test_refusals_come_before_any_file(flags, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cases.csv").write_text("v1,lenght\n1,2\n")
    assert dsim("study", write_deck(tmp_path, RC + ".op\n"), *flags.split()) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.fixture(autouse=True)
def as_in_a_command():
    with guarded():
        yield


def opened(folder, text="1,2", fingerprint=MARKS):
    return StudyFolder(folder, listed("x", text), fingerprint)


def finished(folder, text="1,2", **outcome):
    study = opened(folder, text)
    for case in listed("x", text).cases:
        study.add(case, Outcome(tables={"dc": {"v": np.zeros(2)}}, **outcome))
    return study


def left(folder, text="1,2"):
    done = opened(folder, text).outcomes
    return [case.values["x"] for case in listed("x", text).cases if case.folder not in done]


def test_only_new_and_damaged_cases_are_left(tmp_path):
    finished(tmp_path, "1,2,3,4")
    (tmp_path / "cases/x=2/dc.csv").unlink()
    (tmp_path / "cases/x=3/case.json").write_text('{"format": 1, "prog')
    assert left(tmp_path, "5,4,3,2,1000m") == ["5", "3", "2"]


def test_a_case_that_lost_its_worker_is_not_finished(tmp_path):
    finished(tmp_path, status=FAILED)
    assert left(tmp_path) == ["1", "2"]


@pytest.mark.parametrize(
    ("change", "part"),
    [
        (marks("* edited\n"), "deck"),
        (marks(params={"vd": 1}), "flags"),
        (marks(models={"srh": 0}), "flags"),
        (marks(temperature=0.0), "flags"),
        (marks(refine=2), "flags"),
        (marks(solver=SolverOptions(tolerance=1e-8)), "flags"),
        (marks(plugins=[Plugin("law.py", b"")]), "plugins"),
        (Plan(replace(parse_deck(MOSFET + ".op\n"), passives=(0,)), {}).fingerprint(), "deck"),
        (MARKS | {"version": "99"}, "version"),
    ],
)
def test_a_change_is_noticed_and_leaves_no_old_curves(change, part, tmp_path):
    finished(tmp_path)
    study = opened(tmp_path, fingerprint=change)
    assert (study.changed, study.outcomes) == ([part], {})
    assert not list(tmp_path.glob("cases/*/[!.]*"))


def test_a_newer_format_is_refused(tmp_path):
    finished(tmp_path)
    path = tmp_path / "cases/x=1/case.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format": 2}))
    with pytest.raises(InputError, match="newer dsim"):
        left(tmp_path)


def test_text_stays_text_and_numbers_numbers(tmp_path):
    study = finished(tmp_path, r"-0.5,=cmd(),$\bad$", figures={"vth": -1.0}, reason="@a\x1b[2J")
    study.draw_trends(study.write_table(), r"$\worse$")
    with unnoticed():
        rows = list(csv.DictReader((tmp_path / "study.csv").read_text().splitlines()))
    assert [row["x"] for row in rows] == ["-0.5", "'=cmd()", r"$\bad$"]
    assert (rows[0]["vth"], rows[0]["reason"]) == ("-1.0", "'@a [2J")
    assert (tmp_path / "trend_x.png").exists()
    left(tmp_path)
    assert not (tmp_path / "trend_x.png").exists()


def test_trends_have_a_curve_for_each_other_value_and_gaps_for_missing_figures():
    rows = [
        {"a": a, "b": b, "vth": a + b, "dibl": None} for a in (3.0, 1.0, 2.0) for b in (0.0, 5.0)
    ]
    rows[0]["vth"] = None
    (panel,) = trend_figure(rows, "a", ["a", "b"], ["vth", "dibl"]).axes
    assert [line.get_label() for line in panel.lines] == ["b = 0", "b = 5"]
    np.testing.assert_array_equal(panel.lines[0].get_xydata(), [[1, 1], [2, 2], [3, np.nan]])
    assert trend_figure(rows[:2], "a", ["a", "b"], ["vth"]) is None


def test_a_device_takes_the_words_of_a_switch_as_a_deck_does():
    deck = on_bench(parse_deck(MOSFET).transistor().device)

    def models(name, text):
        variation = listed(name, text)
        plan = Plan.of(deck, variation)
        return [plan.deck(case).transistor().device.models for case in variation.cases]

    confined = [one.confined for one in models("quantum", "none,electrons,no,on")]
    assert confined == [(), ("electron",), (), ("electron", "hole")]
    assert [one.surfmodel for one in models("surfmob", "false,1")] == ["bulk", "hybrid"]
    with pytest.raises(InputError, match="srh must be True or False"):
        models("srh", "maybe")
