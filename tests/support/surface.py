"""What programs written against a release can rely on. `python -m tests.support.surface` prints it."""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import pkgutil
import re
import tempfile
from pathlib import Path

import concordant_core as cc
import concordant_core.interfaces
from concordant_core._cli.main import main

from .paths import EXAMPLES


def _parameters(function):
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:
        return None
    return [[p.name, p.kind.name, p.default is not p.empty] for p in found if not p.name.startswith("_")]


def names():
    """Each public name, with its parameters as (name, kind, has a default) if it can be called."""
    kinds = [module.name for module in pkgutil.iter_modules(concordant_core.interfaces.__path__)]
    found = {}
    for path in ["", ".testing", ".interfaces", *(f".interfaces.{kind}" for kind in kinds)]:
        module = importlib.import_module("concordant_core" + path)
        for name in module.__all__:
            thing, label = getattr(module, name), f"{module.__name__}.{name}"
            ours = str(getattr(thing, "__module__", "")).startswith("concordant_core")
            found[label] = _parameters(thing) if ours and callable(thing) else None
            if ours and inspect.isclass(thing):
                fields = [f.name for f in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
                for member in sorted({*dir(thing), *fields}):
                    if not member.startswith("_") and not hasattr(Exception, member):
                        value = getattr(thing, member, None)
                        found[f"{label}.{member}"] = _parameters(value) if inspect.isfunction(value) else None
    circuit = cc.Circuit(1).add("x", 0)
    program = cc.compile(circuit)
    history = importlib.import_module("concordant_core.interfaces.counters").History()
    for thing in (circuit, program, program.sample(1), history):
        found |= {f"{type(thing).__name__}().{name}": None for name in vars(thing) if not name.startswith("_")}
    return found


def _printed(*words):
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO())) as out, contextlib.redirect_stderr(io.StringIO()):
        with contextlib.suppress(SystemExit):
            main(list(map(str, words)))
        out.seek(0)
        return out.read()


def flags():
    commands = ["check", "sample", "probs", "compile", "compare", "generate", "report", "backends", "verify"]
    return {name: sorted(set(re.findall(r"(?m)(?:^  |, )(--[a-z-]+)", _printed(name, "--help")))) for name in commands}


def _keys(value, path=""):
    if isinstance(value, list):
        return {key for item in value for key in _keys(item, path + "[]")}
    if not isinstance(value, dict) or path.endswith((".methods", ".calls", ".counts", ".options")):
        return {path}
    return {path} | {key for name, item in value.items() for key in _keys(item, f"{path}.{name}")}


def json_keys():
    bell, toffoli, increment = EXAMPLES / "bell.qasm", EXAMPLES / "toffoli.qasm", EXAMPLES / "increment.kmx"
    with tempfile.TemporaryDirectory() as folder:
        runs = {
            "check": ["check", bell],
            "declined": ["sample", bell, "--window", "0"],
            "sample": ["sample", bell, "--window", "2", "--seed", "1"],
            "probs": ["probs", bell],
            "estimate": ["probs", bell, "--estimate", "1000", "--seed", "1"],
            "observable": ["probs", bell, "--observable", "ZZ"],
            "compile": ["compile", toffoli, "--out", Path(folder, "p.json")],
            "report": ["report", bell, "--out", Path(folder, "p.html")],
            "generate": ["generate", "--depth", "1", "--out", Path(folder, "g.json")],
            "compare": ["compare", bell, "--field", "flint", "--algebraic", "interval", "--finder", "slices"],
            "backends": ["backends"],
            "event": ["probs", bell, "--event", "q == 0"],
            "sampled event": ["sample", bell, "--event", "q == 0", "--seed", "1"],
            "given": ["sample", bell, "--given", "q == 0", "--seed", "1"],
            "verified": ["verify", increment],
            "refuted": ["verify", increment, "--claim", "x == old(x)"],
            "not proved": ["verify", increment, "--limit", "proof-steps=1"],
        }
        return {name: sorted(_keys(json.loads(_printed(*words, "--json")))) for name, words in runs.items()}


def backends():
    rows = [row for row in cc.Config().backends() if row["plugin"] == "builtin"]
    return {f"{row['kind']}.{row['name']}": sorted(row["options"]) for row in rows}


if __name__ == "__main__":
    parts = {"names": names(), "flags": flags(), "json_keys": json_keys(), "backends": backends()}
    lines = {
        part: ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in found.items())
        for part, found in parts.items()
    }
    print("{" + ",\n".join(f'"{part}": {{\n{text}\n}}' for part, text in lines.items()) + "}")
