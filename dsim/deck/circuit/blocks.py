"""The deck and its subcircuits as nested blocks of definitions, elements and commands."""

from dataclasses import dataclass, field

from dsim.deck.commands.control import control_block
from dsim.deck.syntax.parameters import Formula, Function, assignments, function
from dsim.deck.syntax.statements import Statement, Word
from dsim.deck.text import limits
from dsim.errors import InputError

_OF_THE_WHOLE_DECK = (".global", ".options", ".option", ".opt", ".temp")  # wherever they stand


@dataclass
class Block:
    """What stands between `.subckt` and `.ends`, or outside all of them."""

    ports: list[Word] = field(default_factory=list)
    parameters: dict[str, Formula] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)
    models: dict[str, list[Statement]] = field(default_factory=dict)  # a name may be repeated
    subcircuits: dict[str, "Block"] = field(default_factory=dict)
    elements: list[Statement] = field(default_factory=list)
    commands: list[Statement] = field(default_factory=list)


def positional(statement: Statement) -> list[Word]:
    """The words of a subcircuit's definition or call that come before its parameters."""
    words = statement.words[1:]
    end = next((k for k, w in enumerate(words) if w.assigned or w.text == "params:"), len(words))
    return words[:end]


def outline(statements: list[Statement]) -> Block:
    """Sort statements into their blocks."""
    top = block = Block()
    opened: list[tuple[Block, Word]] = []
    remaining = iter(statements)
    for statement in remaining:
        head = statement.head
        if head.text == ".subckt":
            opened.append((block, head))
            limits.within(len(opened), limits.NESTING, "levels of subcircuits", head.origin)
            block = _subcircuit(statement, block)
        elif head.text == ".ends":
            if not opened:
                raise InputError(".ends closes no .subckt", head.origin)
            block, _ = opened.pop()
        elif head.text in (".param", ".params"):
            block.parameters.update(assignments(statement))
        elif head.text == ".func":
            block.functions.update(function(statement))
        elif head.text == ".model":
            if len(statement.words) < 3:
                raise InputError(".model needs a name and a type", head.origin)
            block.models.setdefault(statement.words[1].text, []).append(statement)
        elif not head.text.startswith("."):
            block.elements.append(statement)
        elif head.text in _OF_THE_WHOLE_DECK:
            top.commands.append(statement)
        elif opened and head.text in (".save", ".probe"):
            continue  # results hold every node and branch as it is
        elif opened and head.text not in (".ic", ".nodeset"):
            raise InputError(f"{head} cannot stand in a subcircuit; is .ends missing?", head.origin)
        elif head.text == ".control":
            block.commands += control_block(head, remaining)
        else:
            block.commands.append(statement)
    if opened:
        raise InputError("this .subckt has no .ends", opened[-1][1].origin)
    return block


def _subcircuit(statement: Statement, parent: Block) -> Block:
    if not (words := positional(statement)):
        raise InputError(".subckt needs a name", statement.head.origin)
    name, *ports = words
    if name.text in parent.subcircuits:
        raise InputError(f"subcircuit {name} is defined twice", name.origin)
    seen = set()
    for port in ports:
        if port.text in seen:
            raise InputError(f"port {port} is named twice", port.origin)
        seen.add(port.text)
    parent.subcircuits[name.text] = Block(ports, assignments(statement, alone=False))
    return parent.subcircuits[name.text]
