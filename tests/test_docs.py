"""The examples of the README and the docs, run beside a copy of the shipped decks and meshes.

A page's `python` blocks run in order and share their names. Each `spice` block must pass
`dsim check`, and each `dsim` line of an `sh` block must succeed. Other blocks are only shown.
"""

import re
import shlex
import textwrap
from pathlib import Path

import pytest
from command_line import dsim

from dsim.physics import generation, mobility

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```", re.M | re.S)
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert dsim("examples") == 0
    before = [(laws, set(laws)) for laws in (mobility.LAWS, generation.LAWS)]
    yield tmp_path
    for laws, ours in before:
        for name in set(laws) - ours:
            del laws[name]


@every_page
def test_examples_run(page, scratch):
    text, names = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        language, code = block[2], textwrap.dedent(block[3])
        above = text.count("\n", 0, block.start(3))
        if language == "python":
            exec(compile("\n" * above + code, page, "exec"), names)
        elif language == "spice":
            # A deck may include ../meshes/x.inc, as the shipped ones do, or meshes/x.inc.
            deck = scratch / ("decks" if "../" in code else ".") / "example.cir"
            deck.write_text(code, encoding="utf-8")
            assert dsim("check", deck) == 0, f"{page.name}:{above}"
        elif language == "sh":
            for line in re.findall(r"^dsim .*", code.replace("\\\n", " "), re.M):
                assert dsim(*shlex.split(line, comments=True)[1:]) == 0, line


@every_page
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for file, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]
