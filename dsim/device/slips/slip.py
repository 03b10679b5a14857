"""What a judgement yields: messages, each with the origin of the part that it is about."""

from collections.abc import Iterator

from dsim.errors import Origin

Slips = Iterator[tuple[str, Origin | None]]
