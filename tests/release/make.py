"""Records what a release promises: its public surface, and a file of each format that it stores.

Run it with that release first on the path, and keep the folder that it makes:

    git archive COMMIT | tar -x -C /tmp/release
    PYTHONPATH=/tmp/release python -P tests/release/make.py tests/release/VERSION
"""

import argparse
import dataclasses
import importlib
import inspect
import json
import os
import sys
from pathlib import Path

import dsim
import dsim.cli

DECK = """a coarse NMOS
.model n numos
+ xmesh 1 -0.4 xmesh 2 0 xmesh 6 1 xmesh 7 1.4
+ ymesh 1 -0.02 ymesh 2 0 ymesh 4 0.004 ymesh 6 0.1 ymesh 8 0.8
+ oxide 2 6 1 2 silicon 1 7 2 8
+ unif -5e16 -1 2 0 1 unif 1e19 -1 0 0 0.1 unif 1e19 1 2 0 0.1
+ contact 7 7 2 2 contact 2 6 1 1 contact 1 1 2 2 contact 1 7 8 8
+ concmob
vd d 0 0.1 ac 1
vg g 0 2
m1 d g 0 0 n w=1u
.dc vg 0 2 0.25
"""
STUDY = "study deck.cir --vary vd=0.1,1 --set vg=1 --solver tolerance=1e-7 --no-plot -o study"


def parameters(function):
    """The name, kind and plain default of each."""
    listed = []
    for one in inspect.signature(function).parameters.values():
        is_plain = isinstance(one.default, str | int | float | tuple | None)
        default = repr(one.default) if is_plain else "required" if one.default is one.empty else ""
        listed.append(f"{one.name} {one.kind.name} {default}".strip())
    return listed


def python_surface():
    surface = {}
    for name in dsim.__all__:
        thing, entry = getattr(dsim, name), {}
        if inspect.isclass(thing):
            fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
            public = {n for n in dir(thing) if n[0] != "_"} | {field.name for field in fields}
            entry["attributes"] = " ".join(sorted(public))
            entry["bases"] = " ".join(base.__name__ for base in thing.__mro__)
        if inspect.isfunction(thing) or inspect.isfunction(thing.__init__) * inspect.isclass(thing):
            entry["parameters"] = parameters(thing)
        surface[name] = entry
    return surface


def command_surface():
    """For each command and each spelling of a flag: how many words, its default and choices."""
    surface = {}
    for command in dsim.cli.COMMANDS:
        parser = argparse.ArgumentParser()
        importlib.import_module(f"{MODULES}.{command}").add_arguments(parser)
        surface[command] = {
            flag: [action.nargs, str(action.default), str(action.const), *(action.choices or ())]
            for action in parser._actions
            for flag in action.option_strings or [action.metavar]
        }
    return surface


MODULES = "dsim.cli.commands" if importlib.util.find_spec("dsim.cli.commands") else "dsim.cli"

if __name__ == "__main__":
    Path(sys.argv[1]).mkdir()
    os.chdir(sys.argv[1])
    for name, surface in ("python", python_surface()), ("commands", command_surface()):
        entries = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in surface.items())
        Path(f"{name}.json").write_text("{\n" + ",\n".join(entries) + "\n}\n")
    Path("deck.cir").write_text(DECK + ".ac dec 1 1meg 10meg\n.end\n")
    for line in "run deck.cir --fields -o run", "run deck.cir --adapt 0.1 -o adapt", STUDY:
        assert dsim.cli.main(line.split()) == 0
    for name, result in dsim.run("deck.cir").items():
        dsim.save(result, f"{name}.npz")
    for unneeded in Path("run").glob("ac_m1.*"):
        unneeded.unlink()
