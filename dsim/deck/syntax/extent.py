"""Which lines of a deck are its title, which its statements, and which only notes.

ngspice also reads three kinds of line that may as well be notes: the first after blank ones, those
after `.end`, and comments that start with `*#`. We read those that look like statements, and call
them *doubtful*: the reader takes them as mere notes if the deck cannot be read otherwise. The same
goes for a statement after `;`, which takes its `+` lines with it.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from dsim.deck.syntax.includes import spliced
from dsim.deck.syntax.statements import Line, Statement, joined, uncommented
from dsim.deck.text.decoding import plain
from dsim.deck.text.files import Files
from dsim.errors import InputError, Origin, warn

_LIKE_A_STATEMENT = re.compile(
    r"\s*(\.[a-z]+\b|[virlc]\w*\s+\w+\s+\w+\s+((dc|ac)[\s=]+)?([-+.]*\d|\{|(pulse|pwl|sin)\s*\()"
    r"|[mn]\w*(\s+\w+){5}\s+(w|l|width)\s*=|x\d+(\s+\w+){2})",
    re.IGNORECASE,
)
_END = re.compile(r"[\s+]*\.end(?![^\s;])", re.IGNORECASE)
_HIDDEN_COMMAND = re.compile(r"\*#\s*(op|dc|ac|tran|alter\w*|set|options?)(?!\S)", re.IGNORECASE)


class Extent:
    """Of the deck whose own lines these are. `doubtful` lists such lines as they are taken."""

    def __init__(self, lines: list[Origin], files: Files, *, generous: bool) -> None:
        self._lines, self._files, self._generous = lines, files, generous
        self.doubtful: list[Origin] = []

    def title_and_statements(self) -> tuple[str, list[Statement]]:
        lines = self._lines
        start = next((k for k, line in enumerate(lines) if line.text.strip()), None)
        if start is None:
            raise InputError("the deck is empty", lines[0])
        first, rest = lines[start], lines[start + 1 :]
        end = next((k for k, line in enumerate(rest) if _END.match(plain(line.text))), len(rest))
        code = self._code(rest[:end])
        known = {word.text for line in code for word in line.words()[1:]} | {"0", "gnd"}
        title = first.text
        if start and self._starts_the_netlist(first, known):  # the title is the blank line above
            title, code = "", self._code([first]) + code
        elif not start and _is_statement(first, known) and _head(first) != ".title":
            warn("the first line is the deck's title, though it looks like a statement", first)
        if self._generous:
            code += self._code(list(self._after_end(rest[end + 1 :], known)))
            code = self._with_hidden_commands(code, rest)
        title = re.sub(r"(?i)^[\s*]*(\.title\b)?", "", title)
        return " ".join(title.split()), joined(code)

    def _code(self, lines: list[Origin]) -> list[Line]:
        return spliced(lines, self._files, self.doubtful if self._generous else None)

    def _starts_the_netlist(self, line: Origin, known: set[str]) -> bool:
        if _LIKE_A_STATEMENT.match(line.text):
            return True
        if self._generous and _is_statement(line, known):
            warn("as in ngspice, the blank line is the title, and this one an element", line)
            self.doubtful.append(line)
            return True
        return False

    def _after_end(self, lines: list[Origin], known: set[str]) -> Iterator[Origin]:
        """Other simulators stop at `.end`, so anything but a `.control` block is warned of."""
        in_control = taken = warned = False
        for line in lines:
            if not (head := _head(line)) or head == ".end":
                continue
            in_control |= head == ".control"
            if not head.startswith("+"):
                taken = in_control or _is_statement(line, known)
            if taken:
                self.doubtful.append(line)
                if not (in_control or warned):
                    warn("as in ngspice, the statements after .end are read too", line)
                    warned = True
                yield line
            elif warned:
                warn("this line after .end is taken as a note, and skipped", line)
            in_control &= head != ".endc"

    def _with_hidden_commands(self, code: list[Line], lines: list[Origin]) -> list[Line]:
        """They make a `.control` block: the first one, unless another is written before them."""
        if not (hidden := [line for line in lines if _HIDDEN_COMMAND.match(line.text)]):
            return code
        self.doubtful += hidden
        commands = [uncommented(replace(line, text="  " + line.text[2:])) for line in hidden]
        block = [Line(hidden[0], ".control"), *filter(None, commands), Line(hidden[-1], ".endc")]
        late = any(_head(line) == ".control" for line in lines if line.line < hidden[0].line)
        return code + block if late else block + code


def _head(origin: Origin) -> str:
    return line.words()[0].text if (line := uncommented(origin)) else ""


def _is_statement(origin: Origin, known: set[str]) -> bool:
    """By its form, or because it joins names that the deck knows, and has a value or a model."""
    if _LIKE_A_STATEMENT.match(origin.text):
        return True
    words = [word.text for word in line.words()] if (line := uncommented(origin)) else []
    if len(words) < 3 or not known.issuperset(words[1:3]):
        return False
    if words[0][0] in "xmndq":
        return words[0][0] == "x" or not known.isdisjoint(words[3:])
    valued = any(re.match(r"[-+.]*\d|[{']", word) or word in known for word in words[3:])
    return words[0][0] in "virlcefgh" and valued
