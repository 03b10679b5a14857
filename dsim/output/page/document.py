"""The page as one file: its frame, Plotly, our script and the data."""

import html
import json
from importlib import resources
from string import Template

from dsim.errors import InputError
from dsim.output.files import PathLike, plain, write_text
from dsim.output.page.content import content_of
from dsim.output.text import printable
from dsim.results import Result

FORMAT = 1


def plotting_library() -> str:
    """The text of plotly.js, which the Python package carries."""
    try:
        from plotly.offline import get_plotlyjs
    except ImportError:
        raise InputError(
            "the page is drawn by plotly, which is not installed: pip install plotly"
        ) from None
    return get_plotlyjs()


def write_page(path: PathLike, result: Result, device: str, printed: tuple[str, ...] = ()) -> None:
    """Of one device, at each row that has fields. `printed` chooses the curves, as in a plot."""
    files = resources.files(__package__)
    data = json.dumps(plain(content_of(result, device, printed)), separators=(",", ":"))
    page = Template(files.joinpath("page.html").read_text("utf-8")).substitute(
        format=FORMAT,
        title=html.escape(printable(result.title or device)),
        library=plotting_library(),
        script=files.joinpath("page.js").read_text("utf-8"),
        data=data.replace("<", r"\u003c"),  # so that no text can end the element
    )
    write_text(path, page)
