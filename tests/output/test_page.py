"""The page of `dsim view`, as a file and in a browser."""

import json
import re
import sys

import command_line
import numpy as np
import pytest
from browser import chromium, until
from command_line import MOSFET, UNSOLVABLE, write_deck
from junctions import diode

import dsim

pytest.importorskip("plotly")

TITLE = '</script><img src=x onerror="window.ran=1"> <b>$title</b> &amp;'
SWEEP = MOSFET.replace("a coarse NMOS", TITLE).replace("m1", "m<b>1") + ".dc vg 0 2 0.25\n"
PLOTS = "document.querySelectorAll('.plot')"


def data_of(path):
    return json.loads(re.search('application/json">(.*?)</script>', path.read_text("utf-8"))[1])


def move_to(session, plot, x, y):
    """The mouse, to a point in a plot's own coordinates."""
    from selenium.webdriver.common.actions.action_builder import ActionBuilder

    left, top = session.execute_script(
        f"const plot = {PLOTS}[{plot}], box = plot.getBoundingClientRect();"
        "const {xaxis, yaxis} = plot._fullLayout;"
        f"return [box.left + xaxis._offset + xaxis.d2p({x}),"
        f"box.top + yaxis._offset + yaxis.d2p({y})]"
    )
    actions = ActionBuilder(session)
    actions.pointer_action.move_to_location(round(left), round(top)).pause(0.2)
    return actions


def test_maps_and_cuts_follow_the_chosen_point_in_a_browser(tmp_path):
    deck = dsim.parse_deck(SWEEP)
    result, name = dsim.run(deck, fields="all")["dc"], deck.transistor().name
    with chromium(tmp_path / "profile") as session:
        from selenium.webdriver import Keys
        from selenium.webdriver.support.select import Select

        def require_row(row):
            until(session, f"bias.textContent.endsWith('vg = {result['vg'][row]:g} V')")
            potential, across, along = session.execute_script(
                f"const plots = {PLOTS};"
                "return [plots[1].data[0].z, plots[2].data[0].y, plots[3].data[0].y]"
            )
            fields = result.fields[row][name]
            np.testing.assert_allclose(np.array(potential, float).T, fields["potential"], atol=1e-4)
            for drawn, line in (across, "across"), (along, "along"):
                assert drawn == pytest.approx(dsim.cut(fields, line)["conduction_band"], abs=1e-3)

        session.get(dsim.view(deck, tmp_path / "page.html").as_uri())
        require_row(8)
        session.find_element("id", "point").send_keys(Keys.ARROW_LEFT)
        require_row(7)
        curve = session.execute_script(f"return {PLOTS}[0].data[0]")
        click = move_to(session, 0, curve["x"][2], curve["y"][2])
        click.pointer_action.click()
        click.perform()
        require_row(2)

        menus = session.find_elements("css selector", "select")
        Select(menus[2]).select_by_visible_text("map: hole density")
        Select(menus[3]).select_by_visible_text("every mesh space equally wide")
        until(session, f"{PLOTS}[1].data[0].x[5] === 5")
        move_to(session, 1, 5, 10).perform()
        hover = until(session, "document.querySelector('.hovertext .line')?.textContent")
        density = result.fields[2][name]["hole_density"][5, 10]
        assert float(hover.rpartition(": ")[2]) == pytest.approx(density, rel=0.01)

        assert session.title == session.find_element("tag name", "h1").text == TITLE
        assert session.find_element("class name", "legendtext").text == f"id({name})"
        assert session.execute_script("return [window.ran, document.images.length]") == [None, 0]
        assert session.execute_script("return performance.getEntriesByType('resource')") == []

        strip = dsim.view(diode(), tmp_path / "diode.html", anode=0.5)  # no curve, and no map
        session.get(strip.as_uri())
        assert until(session, f"[...{PLOTS}].map(plot => plot.data.length)") == [4, 3, 1, 2]
        assert session.get_log("browser") == []


def test_a_long_sweep_keeps_its_whole_curve_and_some_insides(tmp_path):
    page = dsim.view(diode(), tmp_path / "a.html", anode=np.linspace(0, 0.6, 41), points=5)
    data = data_of(page)
    assert [point["row"] for point in data["points"]] == [0, 10, 20, 30, 40]
    assert len(data["curves"][0]["traces"][0]["x"]) == 41


def test_a_transient_shows_the_fields_that_a_run_keeps(tmp_path):
    deck = dsim.parse_deck(MOSFET.replace("g 0 2", "g 0 pwl(0 0 1n 2)") + ".tran 0.5n 1n\n")
    solved = dsim.view(dsim.run(deck, fields="all")["tran"], tmp_path / "a.html", points=3)
    assert data_of(dsim.view(deck, tmp_path / "b.html", points=3)) == data_of(solved)


def test_a_failed_sweep_leaves_a_page_of_its_finished_points(tmp_path):
    assert command_line.dsim("view", write_deck(tmp_path, UNSOLVABLE), "-o", tmp_path) == 3
    assert [point["label"] for point in data_of(tmp_path / "view.html")["points"]] == ["vd = 0 V"]


def test_the_page_never_replaces_its_deck(tmp_path):
    path = write_deck(tmp_path, MOSFET)
    with pytest.raises(dsim.InputError, match="deck"):
        dsim.view(path, path)
    assert path.read_text().startswith("a coarse")


def test_without_plotly_the_message_says_how_to_get_it(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "plotly.offline", None)
    assert command_line.dsim("view", write_deck(tmp_path, MOSFET), "-o", tmp_path / "out") == 2
    assert "pip install plotly" in capsys.readouterr().err and not (tmp_path / "out").exists()
