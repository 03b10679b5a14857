"""From a file or a string to a Deck."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from dsim.deck.circuit.blocks import outline
from dsim.deck.circuit.flatten import FlatCircuit, Frame
from dsim.deck.commands.dispatch import with_commands
from dsim.deck.commands.options import kelvin
from dsim.deck.commands.printed import SMALL_SIGNAL
from dsim.deck.numos import read_model
from dsim.deck.overrides import Overrides, as_text
from dsim.deck.reading import Reading
from dsim.deck.syntax.includes import title_and_statements
from dsim.deck.text.files import Files
from dsim.errors import InputError, Origin, warn
from dsim.netlist import Deck, Options
from dsim.netlist.checks import check_circuit

_CV_FREQUENCY = 1e6  # Hz, for a deck that prints small-signal columns and names no frequency


def read_deck(
    path: str | os.PathLike[str],
    *,
    params: Mapping[str, float | str] | None = None,
    models: Mapping[str, str | float | bool] | None = None,
    temperature: float | None = None,
    refine: int = 1,
    files: Mapping[str, bytes] | None = None,
) -> Deck:
    """Read and check a deck. Raises InputError, and warns of likely slips with DsimWarning.

    `params` sets `.param` values and the DC values of sources, `models` sets keywords on every
    model, `temperature` is in Celsius, and `refine` splits every mesh space into so many.
    With `files`, the record that an earlier Deck of the same path holds, no disk is touched.
    """
    store = Files(files)
    overrides = Overrides(as_text(params), as_text(models), temperature, refine)
    return _read(store.lines(path), store, overrides)


def parse_deck(
    text: str,
    *,
    params: Mapping[str, float | str] | None = None,
    models: Mapping[str, str | float | bool] | None = None,
    temperature: float | None = None,
    refine: int = 1,
    files: Mapping[str, bytes] | None = None,
) -> Deck:
    """As `read_deck`, for a deck named `<deck>` in the working directory that holds this text."""
    store = Files(files)
    overrides = Overrides(as_text(params), as_text(models), temperature, refine)
    return _read(store.add("<deck>", text.encode(errors="replace")), store, overrides)


def _read_again(record: Mapping[str, bytes], overrides: Overrides) -> Deck:
    """From the files of an earlier reading, of which the first is the deck itself."""
    store = Files(record)
    return _read(store.lines(next(iter(record))), store, overrides)


def _read(lines: list[Origin], files: Files, overrides: Overrides) -> Deck:
    if overrides.refine < 1 or overrides.refine % 1:
        raise InputError(f"refine must be a whole number from 1 up, not {overrides.refine}")
    title, statements = title_and_statements(lines, files)
    block = outline(statements)
    if not block.elements:
        raise InputError("the deck has no elements (its first line is the title)", lines[0])
    shared = {w.text for s in block.commands if s.head.text == ".global" for w in s.words[1:]}
    top = Frame(block, overrides.scope(block.parameters), frozenset(shared))
    circuit = FlatCircuit(top, partial(read_model, files=files, overrides=overrides))
    deck = Deck(
        title=title,
        transistors=tuple(transistor for transistor, _, _ in circuit.transistors),
        passives=tuple(circuit.passives),
        sources=tuple(circuit.sources.values()),
        wants_fields=any(m.wants_fields or i.wants_fields for _, m, i in circuit.transistors),
        parameters=tuple(block.parameters),
        parameter_values={name: top.scope.value(name) for name in block.parameters},
        files=files.contents,
        digest=_digest(files, overrides),
    )
    if overrides.models and not deck.transistors:
        warn("model keywords have no effect: the deck has no transistor", None)
    deck = overrides.with_sources(with_commands(deck, circuit.commands), top.scope)
    deck = replace(deck, options=_options(deck, circuit, overrides))
    check_circuit(deck)
    return replace(deck, reading=Reading(_read_again, overrides, deck))


def _options(deck: Deck, circuit: FlatCircuit, overrides: Overrides) -> Options:
    """The deck's options, with what models, transistors and printed columns have to add."""
    options = deck.options
    forced = None if overrides.temperature is None else kelvin(overrides.temperature, None)
    pairs = {
        (
            forced or instance.temperature or options.temperature,
            model.nominal_temperature or options.nominal_temperature,
        ): transistor.origin
        for transistor, model, instance in circuit.transistors
    } or {(forced or options.temperature, options.nominal_temperature): None}
    (temperature, nominal), *others = pairs
    if others:
        raise InputError(
            "transistors with different temp or tnom are not supported", pairs[others[0]]
        )
    tolerances = [model.tolerance for _, model, _ in circuit.transistors if model.tolerance]
    functions = {column.split("(")[0] for columns in deck.printed.values() for column in columns}
    implied = None if functions.isdisjoint(SMALL_SIGNAL) else _CV_FREQUENCY
    return replace(
        options,
        temperature=temperature,
        nominal_temperature=nominal,
        tolerance=min(tolerances, default=None),
        cv_frequency=implied if options.cv_frequency is None else options.cv_frequency,
    )


def _digest(files: Files, overrides: Overrides) -> str:
    """Of the contents alone, so that it does not depend on where the files lie."""
    digest = hashlib.sha256()
    for data in files.contents.values():
        digest.update(hashlib.sha256(data).digest())
    temperature = None if overrides.temperature is None else float(overrides.temperature)
    changes = overrides.params, overrides.models, temperature, int(overrides.refine)
    digest.update(ascii(changes).encode())
    return digest.hexdigest()
