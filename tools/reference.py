"""Write the generated parts of the manual. The tests fail if one is stale.

A page marks such a part with `<!-- generated: NAME -->` and `<!-- end -->`. NAME is a function here, or
the path of a file to show.
"""

import argparse
import dataclasses
import importlib
import inspect
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

import concordant_core as cc
from concordant_core._cli.arguments import COMMANDS, command_parser
from concordant_core._config import hooks
from concordant_core._config.settings import SETTINGS
from concordant_core.interfaces.readers import CHANNELS, GATES

ROOT = Path(__file__).resolve().parent.parent
_KIND_MODULES = "fields algebraic finders diagnosers counters samplers executors provers readers converters"
_OPERATORS = ("__add__", "__matmul__")


def _table(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    header = list(header)
    return "\n".join(
        "| " + " | ".join(str(cell).replace("|", "\\|") for cell in row) + " |"
        for row in [header, ["---"] * len(header), *rows]
    )


def gates() -> str:
    rows = ((f"`{name}`", s.params, s.controls + s.targets, s.meaning) for name, s in GATES.items())
    return _table(("Name", "Angles", "Qudits", "Meaning"), rows)


def channels() -> str:
    rows = ((f"`{name}`", ", ".join(f"`{p}`" for p in s.params), s.meaning) for name, s in CHANNELS.items())
    return _table(("Name", "Parameters", "Meaning"), rows)


def limits() -> str:
    rows = (
        (f"`{f.name.replace('_', '-')}`", f"{f.default:,}", f.metadata["meaning"])
        for f in dataclasses.fields(cc.Limits)
    )
    return _table(("Limit", "Default", "Bounds the"), rows)


def settings() -> str:
    def shown(value: object) -> str:
        return ", ".join(value) or "none" if isinstance(value, tuple) else str(value).lower()

    rows = ((f"`{name.replace('_', '-')}`", shown(f.default), f.metadata["meaning"]) for name, f in SETTINGS.items())
    return _table(("Setting", "Default", "Meaning"), rows)


def backends() -> str:
    rows = (
        (row["kind"], f"`{row['name']}`", row["summary"], ", ".join(f"`{k} = {v}`" for k, v in row["options"].items()))
        for row in cc.Config().backends()
        if row["plugin"] == "builtin"
    )
    return _table(("Kind", "Name", "Method", "Options"), rows)


def _flags(actions: Iterable[argparse.Action]) -> str:
    def usage(action: argparse.Action) -> str:
        value = "|".join(action.choices) if action.choices else action.metavar or ""
        return "`" + f"{', '.join(action.option_strings)} {value}".strip() + "`"

    return _table(("Argument", "Meaning"), ((usage(a), a.help.replace("%%", "%")) for a in actions))


def commands() -> str:
    shared = {
        action.dest: action for action in command_parser("check")._actions if action.dest not in ("help", "files")
    }
    parts = ["## Flags that most commands share", _flags(shared.values())]
    for name, meaning in COMMANDS.items():
        own = [a for a in command_parser(name)._actions if a.dest != "help" and a.dest not in shared]
        parts += [f"## {name}", meaning, *([_flags(own)] if own else [])]
    return "\n\n".join(parts)


def _signature(function: object) -> str:
    words, starred = [], False
    for p in inspect.signature(function).parameters.values():
        if p.kind is p.KEYWORD_ONLY and not starred:
            words.append("*")
        starred = starred or p.kind in (p.KEYWORD_ONLY, p.VAR_POSITIONAL)
        if p.name != "self" and not p.name.startswith("_"):
            stars = {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind, "")
            default = "" if p.default is p.empty else "=..." if repr(p.default)[0] == "<" else f"={p.default!r}"
            words.append(stars + p.name + default)
    return f"({', '.join(words)})"


def _text(thing: object) -> str:
    text = inspect.cleandoc(thing.__doc__ or "")
    return "" if text.startswith(f"{getattr(thing, '__name__', '')}(") else text


def _class(name: str, thing: type) -> Iterator[str]:
    made_by_users = name in (
        "Circuit",
        "Config",
        "Limits",
        "Backend",
        "Comparison",
        "Factor",
        "InputError",
        "Algebra",
        "Lanes",
    )
    yield f"### class {name}" + (_signature(thing) if made_by_users else "").replace("*", "\\*")
    yield _text(thing)
    names = (
        [f.name for f in dataclasses.fields(thing)]
        if dataclasses.is_dataclass(thing)
        else getattr(thing, "_fields", ())
    )
    if not made_by_users and names:
        yield "Fields: " + ", ".join(f"`{field}`" for field in names if not field.startswith("_")) + "."
    lines = []
    for key, member in vars(thing).items():
        function = getattr(member, "fget", None) or getattr(member, "func", None) or getattr(member, "__func__", member)
        if inspect.isfunction(function) and _text(function) and (not key.startswith("_") or key in _OPERATORS):
            call = _signature(function) if inspect.isfunction(member) or isinstance(member, staticmethod) else ""
            lines.append(f"- `{key}{call}`: {' '.join(_text(function).split())}")
    yield "\n".join(lines)


def _module(path: str, seen: set[str]) -> Iterator[str]:
    module, others = importlib.import_module(path), []
    yield f"## {path}"
    yield _text(module)
    for name in module.__all__:
        thing = getattr(module, name)
        if name in seen or not (
            inspect.isfunction(thing) or type(thing).__name__ in ("type", "ABCMeta", "_ProtocolMeta")
        ):
            others.append(f"`{name}`")
        elif inspect.isclass(thing):
            yield from _class(name, thing)
        else:
            yield f"### {name}{_signature(thing)}".replace("*", "\\*")
            yield _text(thing)
        seen.add(name)
    yield f"Also here: {', '.join(others)}." if others else ""


def api() -> str:
    return "\n\n".join(filter(None, _module("concordant_core", set())))


def interfaces() -> str:
    paths = [
        "concordant_core.interfaces",
        *(f"concordant_core.interfaces.{k}" for k in _KIND_MODULES.split()),
        "concordant_core.testing",
    ]
    seen: set[str] = set()
    parts = ["## The hook", "### concordant_backends()", _text(hooks.concordant_backends)]
    return "\n\n".join(filter(None, [*parts, *(part for path in paths for part in _module(path, seen))]))


def refreshed(page: str) -> str:
    def part(match: re.Match[str]) -> str:
        name = match[1]
        if "/" in name:
            language = {".py": "python", ".toml": "toml"}[Path(name).suffix]
            body = f'```{language} title="{name.split("/", 2)[2]}"\n{(ROOT / name).read_text(encoding="utf-8")}```'
        else:
            body = globals()[name]()
        return f"<!-- generated: {name} -->\n{body}\n<!-- end -->"

    return re.sub(r"<!-- generated: (\S+) -->\n.*?<!-- end -->", part, page, flags=re.S)


if __name__ == "__main__":
    for page_path in (ROOT / "docs").glob("*.md"):
        page_path.write_text(refreshed(page_path.read_text(encoding="utf-8")), encoding="utf-8")
