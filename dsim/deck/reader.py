"""From a file or a string to a Deck."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import product

from dsim.deck.circuit.blocks import outline
from dsim.deck.circuit.flatten import FlatCircuit
from dsim.deck.circuit.frames import Frame
from dsim.deck.commands.dispatch import with_commands
from dsim.deck.commands.options import kelvin
from dsim.deck.commands.printed import SMALL_SIGNAL
from dsim.deck.numos import read_model
from dsim.deck.overrides import Overrides, as_text
from dsim.deck.reading import Reading
from dsim.deck.syntax.extent import Extent
from dsim.deck.text.files import Files
from dsim.errors import InputError, Origin, postponed, warn
from dsim.netlist import DC, Deck, Options
from dsim.netlist.checks import check_circuit
from dsim.netlist.slips import warn_of_slips, warn_of_swept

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
    return _read_whole(store.lines(path), store, overrides)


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
    return _read_whole(store.add("<deck>", text.encode(errors="replace")), store, overrides)


def _read_whole(lines: list[Origin], files: Files, overrides: Overrides) -> Deck:
    """The deck, judged also as it will be at the ends of sweeps that change its circuit."""
    with postponed():
        deck = _read(lines, files, overrides)
        warn_of_swept(deck, overrides.params, overrides.temperature is not None)
        for analysis in deck.analyses:
            if isinstance(analysis, DC) and analysis.changes_circuit:
                _judge_ends(deck, analysis)
    return deck


def _judge_ends(deck: Deck, analysis: DC) -> None:
    sweeps = [sweep for sweep in analysis.sweeps if sweep.over != "source"]
    corners = product(*([(s, s.values[0]), (s, s.values[-1])] for s in sweeps))
    try:
        first, *others = (deck.swept_to(corner) for corner in corners)
    except InputError as error:
        cause = f"at an end of the sweep over {' and '.join(s.source for s in sweeps)}"
        raise InputError(f"{cause}: {error.cause}", error.origin or analysis.origin) from None
    for sweep, moved in zip(reversed(sweeps), others, strict=False):
        if len(sweep.values) > 1 and moved == first:
            warn(f"the circuit is the same at both ends of {sweep.source}'s sweep", analysis.origin)


def _read_again(record: Mapping[str, bytes], overrides: Overrides) -> Deck:
    """From the files of an earlier reading, of which the first is the deck itself."""
    store = Files(record)
    return _read(store.lines(next(iter(record))), store, overrides)


def _read(lines: list[Origin], files: Files, overrides: Overrides) -> Deck:
    if overrides.refine < 1 or overrides.refine % 1:
        raise InputError(f"refine must be a whole number from 1 up, not {overrides.refine}")
    extent = Extent(lines, files, generous=True)
    with postponed() as warnings:
        try:
            return _assembled(extent, lines, files, overrides)
        except InputError as error:
            if not extent.doubtful:
                raise
            warnings.clear()
            cause = error.cause
        deck = _assembled(Extent(lines, files, generous=False), lines, files, overrides)
        warn(
            f"ngspice takes this line for a statement, but then the deck fails ({cause}); so it "
            "and any others after .end, *#, ; or a blank title are taken as notes",
            extent.doubtful[0],
        )
        return deck


def _assembled(extent: Extent, lines: list[Origin], files: Files, overrides: Overrides) -> Deck:
    title, statements = extent.title_and_statements()
    block = outline(statements)
    if not block.elements:
        raise InputError("the deck has no elements (its first line is the title)", lines[0])
    shared = {w.text for s in block.commands if s.head.text == ".global" for w in s.words[1:]}
    top = Frame(block, overrides.scope(block.parameters, block.functions), frozenset(shared))
    reader = partial(read_model, files=files, overrides=overrides)
    circuit = FlatCircuit(top, reader, overrides.lengths(top.scope))
    deck = Deck(
        title=title,
        transistors=tuple(transistor for transistor, _, _ in circuit.transistors),
        passives=tuple(passive for passive, _ in circuit.passives),
        controlled=tuple(circuit.controlled),
        sources=tuple(circuit.sources.values()),
        wants_fields=any(m.wants_fields or i.wants_fields for _, m, i in circuit.transistors),
        parameters=tuple(block.parameters),
        parameter_values={name: top.scope.value(name) for name in block.parameters},
        files=files.contents,
        digest=_digest(files, overrides),
    )
    if overrides.models and not deck.transistors:
        warn("model keywords have no effect: the deck has no transistor", None)
    deck = overrides.with_sources(with_commands(deck, circuit.commands, top.scope), top.scope)
    forced = None if overrides.temperature is None else kelvin(overrides.temperature, None)
    temperatures = forced or deck.options.temperature, deck.options.nominal_temperature
    drifts = zip(deck.passives, (drift for _, drift in circuit.passives), strict=True)
    passives = tuple(drift.applied(passive, *temperatures) for passive, drift in drifts)
    deck = replace(deck, passives=passives, options=_options(deck, circuit, forced))
    warn_of_slips(deck)
    check_circuit(deck)
    return replace(deck, reading=Reading(_read_again, overrides, deck))


def _options(deck: Deck, circuit: FlatCircuit, forced: float | None) -> Options:
    """The deck's options, with what models, transistors and printed columns have to add."""
    options = deck.options
    pairs = {
        (
            forced or instance.temperature or options.temperature,
            model.nominal_temperature or options.nominal_temperature,
        ): transistor.origin
        for transistor, model, instance in circuit.transistors
    } or {(forced or options.temperature, options.nominal_temperature): None}
    (temperature, nominal), *others = pairs
    own = [t.origin for t, _, instance in circuit.transistors if instance.temperature]
    if forced and own:
        warn("this temp is overruled by the temperature that is swept or set for the run", own[0])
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
