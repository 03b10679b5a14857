"""A deck's lines, with `.include` and `.lib` replaced by what they name."""

import re
from collections.abc import Iterator

from dsim.deck.syntax.statements import Line, Word, code_lines
from dsim.deck.text import limits
from dsim.deck.text.files import Files
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError, Origin

_COMMAND = re.compile(r"[\s+]*(\.(?:include|incl|inc|lib|endl|end))(?!\S)", re.IGNORECASE)


def spliced(origins: list[Origin], files: Files, doubtful: list[Origin] | None) -> list[Line]:
    """The code in some lines of the deck, and in all that they include. See `code_lines`."""
    return [*_Splicer(files, doubtful).splice(origins, (origins[0].file,))] if origins else []


def _command(line: Line) -> tuple[str, list[Word]]:
    """The command on a line and its words, if it is one that decides which lines are read."""
    if not (match := _COMMAND.match(line.code)):
        return "", []
    words = Line(line.origin, " " * match.start(1) + line.code[match.start(1) :]).words()
    return words[0].text, words


class _Splicer:
    def __init__(self, files: Files, doubtful: list[Origin] | None) -> None:
        self.files, self.doubtful, self.count = files, doubtful, 0

    def splice(
        self, origins: list[Origin], trail: tuple[str, ...], section: Word | None = None
    ) -> Iterator[Line]:
        """The lines of a file that are in a library section, or that are in none."""
        self.count += len(origins)
        for line in _section(code_lines(origins, self.doubtful), section):
            command, words = _command(line)
            if not command:
                yield line
            elif command != ".end":
                yield from self._include(command, words, trail)

    def _include(self, command: str, words: list[Word], trail: tuple[str, ...]) -> Iterator[Line]:
        if not 2 <= len(words) <= 2 + (command == ".lib"):
            raise InputError(
                f"{command} needs one file name, in quotes if it has spaces", words[-1].origin
            )
        place, section = words[1].origin, words[2] if len(words) > 2 else None
        origins = self.files.lines(words[1].file_name, place)
        name = origins[0].file + (f" ({section.text})" if section else "")
        if name in trail:
            cycle = " -> ".join([*trail[trail.index(name) :], name])
            raise InputError(f"files include each other in a cycle: {cycle}", place)
        limits.within(len(trail), limits.NESTING, "levels of includes", place)
        limits.within(self.count + len(origins), limits.LINES, "lines with all includes", place)
        return self.splice(origins, (*trail, name), section)


def _section(lines: list[Line], wanted: Word | None) -> list[Line]:
    """`.lib NAME` opens a section if an `.endl` follows; otherwise it names a file."""
    commands = [_command(line) for line in lines]
    last_end = max((k for k, (name, _) in enumerate(commands) if name == ".endl"), default=0)
    sections: dict[str, list[Line]] = {"": []}
    current = ""
    for index, (line, (command, words)) in enumerate(zip(lines, commands, strict=True)):
        if command == ".endl":
            if not current:
                raise InputError(".endl closes no .lib section", words[0].origin)
            current = ""
        elif command == ".lib" and len(words) == 2 and not current and index < last_end:
            sections.setdefault(current := words[1].text, [])
        else:
            sections[current].append(line)
    if wanted and wanted.text not in sections:
        raise unknown("library section", wanted.text, filter(None, sections), wanted.origin)
    return sections[wanted.text if wanted else ""]
