"""How much memory a deck will need, and how much this process can have."""

import contextlib
import math
import os
import sys
from pathlib import Path
from typing import NamedTuple

from dsim.device import Device
from dsim.errors import InputError
from dsim.netlist import Deck

#: Bytes for a node, fitted to the peaks of DC sweeps on 8,000 and 32,000 nodes. A model has its
#: equations, more with a mobility law, and each transistor has factors that grow as log2(nodes).
EQUATIONS, WITH_A_LAW, FACTORS = 3500, 2.1, 270
KERNELS = 100e6  # bytes that numba and the compiled code take
GIGABYTE = 1e9


class Room(NamedTuple):
    """Bytes that this process can still take, and what sets that limit."""

    size: float
    limit: str


def check_memory(deck: Deck) -> None:
    """Refuse a deck that cannot fit, before any time goes into it."""
    needed, room = memory_needed(deck) + KERNELS, memory_room()
    if needed > room.size:
        nodes = [math.prod(t.device.mesh.shape) for t in deck.transistors]
        raise InputError(
            f"{sum(nodes):,} mesh nodes need about {needed / GIGABYTE:.1f} GB of memory, and "
            f"{room.limit} leaves {max(room.size, 0) / GIGABYTE:.1f} GB; use a coarser mesh"
        )


def memory_needed(deck: Deck) -> float:
    """In bytes, for a steady state. AC and stiff time steps take more."""
    models = {id(t.device): t.device for t in deck.transistors}.values()
    return sum(map(_equations, models)) + sum(_factors(t.device) for t in deck.transistors)


def _equations(device: Device) -> float:
    law = 1.0 if device.models.surfmodel == "bulk" else WITH_A_LAW
    return EQUATIONS * law * math.prod(device.mesh.shape)


def _factors(device: Device) -> float:
    """A narrow mesh leaves no more fill than a square one of its width."""
    return FACTORS * math.prod(device.mesh.shape) * math.log2(min(device.mesh.shape) ** 2 + 1)


def memory_room() -> Room:
    """The tightest of the limits. On Windows none is known."""
    if sys.platform == "win32":
        return Room(math.inf, "")
    import resource

    page = os.sysconf("SC_PAGE_SIZE")
    mapped, resident, data = (page * pages for pages in _own_pages())
    rooms = [Room(page * os.sysconf("SC_PHYS_PAGES") - resident, "this machine")]
    rooms += [Room(size - resident, "the container or job") for size in _group_limits()]
    for kind, used, name in (resource.RLIMIT_AS, mapped, "-v"), (resource.RLIMIT_DATA, data, "-d"):
        if (size := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            rooms.append(Room(size - used, f"`ulimit {name}`"))
    return min(rooms)


def _own_pages() -> tuple[int, int, int]:
    """Those mapped, resident and holding data; zeros where the system does not tell."""
    try:
        mapped, resident, _, _, _, data = map(int, Path("/proc/self/statm").read_text().split()[:6])
    except (OSError, ValueError):
        return 0, 0, 0
    return mapped, resident, data


def _group_limits(root: Path = Path("/")) -> list[int]:
    """Of Linux's control groups, of either version, that this process is in at any level."""
    limits, lines = [], []
    with contextlib.suppress(OSError):
        lines = (root / "proc/self/cgroup").read_text().splitlines()
    for _, controllers, group in (line.split(":", 2) for line in lines):
        if not controllers or "memory" in controllers.split(","):
            mount, name = ("memory", "memory.limit_in_bytes") if controllers else ("", "memory.max")
            own = Path(group.lstrip("/"))
            for folder in own, *own.parents:
                with contextlib.suppress(OSError, ValueError):  # no such file, or "max"
                    limits.append(int((root / "sys/fs/cgroup" / mount / folder / name).read_text()))
    return limits
