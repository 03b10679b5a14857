"""From the bytes of a file, however it was saved, to lines of plain text."""

import codecs
import re
import unicodedata

from dsim.deck.text import limits
from dsim.errors import InputError, Origin

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LINE_END = re.compile("\r*\n|[\r\x85\u2028\u2029]")
#: What word processors and PDF files put for ASCII. One for one, so that columns stay put.
_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u00b5\u03bc\u039c", "u")  # the last is a micro sign in upper case
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("\u2018\u2019\u201a", "'")
    | dict.fromkeys("\u201c\u201d\u201e", '"')
    | {"\u2217": "*", "\u02c6": "^"}
    | {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full width
)


def lines_of(data: bytes, file: str) -> list[Origin]:
    """Every line of a file. Nothing that a terminal would act on is left in their text."""
    lines = _LINE_END.split(_decode(data, file).rstrip("\x1a\0"), limits.LINES)
    limits.within(len(lines), limits.LINES, "lines", Origin(file, len(lines)))
    for number, line in enumerate(lines, 1):
        if "\0" in line:
            raise InputError("this is not a text file", Origin(file, number))
        if len(line) > limits.LINE_LENGTH:
            limits.within(len(line), limits.LINE_LENGTH, "letters in a line", Origin(file, number))
    return [Origin(file, number, printable(line)) for number, line in enumerate(lines, 1)]


def plain(text: str) -> str:
    """The text with ASCII for typographic signs, letter for letter."""
    return text if text.isascii() else text.translate(_LOOKALIKES)


def printable(text: str) -> str:
    """The text without invisible marks, ligatures, odd spaces and control codes; tabs stay."""
    if text.isascii() and text.replace("\t", "").isprintable():
        return text
    return "".join(map(_printable, text))


def _printable(letter: str) -> str:
    if letter.isspace():
        return letter if letter == "\t" else " "
    if "\ufb00" <= letter <= "\ufb04":
        return unicodedata.normalize("NFKC", letter)
    if letter.isprintable():
        return letter
    return "" if unicodedata.category(letter) == "Cf" else "\ufffd"


def _decode(data: bytes, file: str) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[0:400:2], data[1:400:2]
    if encoding is None and 2 * max(even.count(0), odd.count(0)) > len(even):
        encoding = "utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(
                f"this is not a text file, or its {encoding} is cut short", Origin(file, 1)
            ) from None
    # The only sign beyond ASCII that a number can hold is micro, on which Windows' pages agree.
    return "".join(map(_decode_line, data.splitlines(keepends=True)))


def _decode_line(line: bytes) -> str:
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252", "replace")
