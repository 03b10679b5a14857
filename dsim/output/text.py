"""Text from decks, made harmless where it is shown."""

import re
from collections.abc import Mapping


def printable(text: str) -> str:
    """The text without control characters, so that it cannot steer a terminal. Lines stay."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def one_line(text: str) -> str:
    """The same on one line of ASCII, for the headers of file formats."""
    return " ".join(printable(text).split()).encode("ascii", "replace").decode()


def file_safe(name: str) -> str:
    """A name as part of a file's name. Different names stay different."""
    return re.sub(r"[^A-Za-z0-9_.+-]", lambda match: f"%{ord(match[0]):02x}", name)


def counted(count: int, noun: str) -> str:
    """`1 point`, `2 points`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def fit_errors(rms: Mapping[str, float]) -> str:
    """A fit's RMS errors for one quantity, by their kinds."""
    forms = {"on": "on {:.1%}", "below": "below {:.3f} dec", "capacitance": "{:.1%} of the peak"}
    return ", ".join(forms.get(kind, "{:.2f} dec").format(value) for kind, value in rms.items())
