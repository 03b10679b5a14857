"""`dsim examples`: copy out the shipped decks and meshes."""

import argparse
from pathlib import Path

from dsim.cli.terminal import console
from dsim.errors import InputError
from dsim.output.files import replacing, reserve
from dsim.output.guard import unnoticed
from dsim.output.text import counted
from dsim.shipped import shipped_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        metavar="DIR",
        type=Path,
        nargs="?",
        default=Path(),
        help="where decks/ and meshes/ go (the current folder)",
    )
    parser.add_argument(
        "--force",
        action="store_true",
        help="replace files that you have changed, and keep yours beside them",
    )


def execute(arguments: argparse.Namespace) -> None:
    files, copied = shipped_files(), 0
    if not files:
        raise InputError("this installation of dsim holds no examples")
    for name, source in files.items():
        target, content = arguments.folder / name, source.read_bytes()
        with unnoticed():
            if target.is_file() and target.read_bytes() == content:
                continue
        if target.exists() and not arguments.force:
            console.complain(f"warning: kept your {target}, which differs; --force replaces it")
            continue
        reserve(target.parent)
        with replacing(target) as scratch:
            scratch.write_bytes(content)
        copied += 1
    console.say(f"copied {counted(copied, 'file')} of {len(files)}. Try:")
    console.say(f"  dsim run {arguments.folder / 'decks' / 'nmos_transfer.cir'} --plot")
