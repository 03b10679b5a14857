"""A new deck from a template."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dsim.deck import parse_deck, read_deck
from dsim.deck.templates import template_text
from dsim.errors import silenced
from dsim.netlist import Deck
from dsim.output.files import PathLike, guarded, reserve_file, write_text


def deck_path(kind: str, folder: PathLike) -> Path:
    """Where `new_deck` writes."""
    return Path(folder) / f"{kind}.cir"


def new_deck(kind: str, settings: Mapping[str, Any], folder: PathLike | None = None) -> Deck:
    """The template's deck, which is also written into the folder if there is one."""
    text = template_text(kind, settings)
    if folder is None:
        return parse_deck(text)
    with silenced():
        parse_deck(text)  # a deck that cannot be read is not written
    with guarded():
        write_text(reserve_file(deck_path(kind, folder)), text)
    return read_deck(deck_path(kind, folder))
