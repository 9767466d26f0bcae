"""Settings from TOML files and environment variables."""

from __future__ import annotations

import dataclasses
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from concordant_core._base.errors import InputError, quoted
from concordant_core._base.files import decode, read_bytes
from concordant_core._base.limits import Limits
from concordant_core._config.hooks import KINDS
from concordant_core._config.registry import Registry
from concordant_core._config.settings import CHOICES, SETTINGS, check_choice, checked_setting

_LIMITS = [item.name for item in dataclasses.fields(Limits)]
_TRUTH = {
    "1": True,
    "true": True,
    "yes": True,
    "on": True,
    "0": False,
    "false": False,
    "no": False,
    "off": False,
}


def from_text(word: str, like: object) -> object:
    """A flag's or variable's value as the type of `like`. What does not fit stays text, to be refused."""
    word = word.strip()
    if isinstance(like, bool):
        return _TRUTH.get(word.lower(), word)
    return int(word) if isinstance(like, int) and re.fullmatch(r"[0-9](_?[0-9]){0,30}", word) else word


class _Layers:
    """Settings as they are overridden, each with the place that gave it."""

    def __init__(self) -> None:
        self.values: dict[str, Any] = {}
        self.limits: dict[str, int] = {}
        self.options: dict[str, dict[str, object]] = {}
        self.places: dict[str, tuple[str, int]] = {}

    @contextmanager
    def at(self, key: str, place: tuple[str, int] | None = None) -> Iterator[None]:
        if place is not None:
            self.places[key] = place
        try:
            yield
        except InputError as error:
            raise error.at(*self.places.get(key, ("", 0))) from None

    def set(self, key: str, value: object, place: tuple[str, int]) -> None:
        name = key.replace("-", "_")
        with self.at(name, place):
            if name not in SETTINGS:
                known = ", ".join(setting.replace("_", "-") for setting in [*SETTINGS, "limits"])
                raise InputError(f"unknown setting {quoted(key)}; the settings are: {known}")
            self.values[name] = checked_setting(name, value)

    def set_limit(self, key: str, value: Any, place: tuple[str, int]) -> None:
        name = key.replace("-", "_")
        with self.at(f"limits.{name}", place):
            if name not in _LIMITS:
                known = ", ".join(_LIMITS).replace("_", "-")
                raise InputError(f"unknown limit {quoted(key)}; the limits are: {known}")
            self.limits[name] = getattr(Limits(**{name: value}), name)

    def set_option(self, table: str, key: str, value: object, place: tuple[str, int]) -> None:
        self.options.setdefault(table, {})[key.replace("-", "_")] = value
        self.places[f"{table}.{key.replace('-', '_')}"] = place


@contextmanager
def discovered(file: str | os.PathLike[str] | None, settings: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """The arguments of a config. If the block refuses one, the error gets the place that gave it."""
    layers = _Layers()
    path = file or os.environ.get("CONCORDANT_CONFIG") or _nearest()
    if path:
        _read_file(Path(path), layers)
    for name, setting in SETTINGS.items():
        if word := os.environ.get(variable := f"CONCORDANT_{name.upper()}"):
            layers.set(name, from_text(word, setting.default), (variable, 0))
    for name in _LIMITS:
        if word := os.environ.get(variable := f"CONCORDANT_LIMIT_{name.upper()}"):
            layers.set_limit(name, from_text(word, 0), (variable, 0))
    given = dict(settings)
    plugins, limits = given.pop("plugins", ()), given.pop("limits", {})
    for name, value in (dataclasses.asdict(limits) if isinstance(limits, Limits) else limits).items():
        layers.set_limit(name, value, ("", 0))
    for table, values in given.pop("options", {}).items():
        for key, value in values.items():
            layers.set_option(table, key, value, ("", 0))
    for name, value in given.items():
        layers.set(name, value, ("", 0))
    try:
        yield {**layers.values, "options": layers.options, "limits": Limits(**layers.limits), "plugins": plugins}
    except InputError:
        _locate(layers, Registry(plugins, layers.values.get("disable_plugins", ())))
        raise


def _locate(layers: _Layers, registry: Registry) -> None:
    """Repeat the config's checks one setting at a time, to say which place is at fault."""
    for name in CHOICES.keys() & layers.values.keys():
        with layers.at(name):
            check_choice(registry, name, layers.values[name])
    for table, values in layers.options.items():
        kind, _, backend = table.partition(".")
        for key, value in values.items():
            with layers.at(f"{table}.{key}"):
                registry.check_options(kind, backend, {key: value})


def _nearest() -> str | None:
    """By `os.path`, since each call with no config comes here, and a `Path` takes longer to make than to look up."""
    folder, below = os.getcwd(), ""
    while folder != below:
        if os.path.isfile(own := os.path.join(folder, "concordant.toml")):
            return own
        if os.path.isfile(project := os.path.join(folder, "pyproject.toml")):
            # A project's root ends the search, whether or not it has settings for us.
            return project if "tool.concordant" in decode(read_bytes(Path(project)), project) else None
        folder, below = os.path.dirname(folder), folder
    return None


def _read_file(path: Path, layers: _Layers) -> None:
    import tomllib

    source = decode(read_bytes(path), str(path))
    try:
        table = tomllib.loads(source)
    except (ValueError, RecursionError) as error:
        found = re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", str(error), re.S)
        cause, line, column = (found[1], int(found[2]), int(found[3])) if found else (str(error), 0, 0)
        raise InputError(f"not valid TOML: {cause}", str(path), line, column) from None

    def place(key: str) -> tuple[str, int]:
        found = re.search(rf"(?m)^[^#\n]*?(?<![\w-]){re.escape(key)}[\"']?[ \t]*[=.\]]", source)
        return str(path), source.count("\n", 0, found.start()) + 1 if found else 0

    def items(value: object, name: str) -> list[tuple[str, Any]]:
        if not isinstance(value, dict):
            raise InputError(f"{quoted(name)} must be a table", *place(name))
        return list(value.items())

    if "tool" in table or path.name == "pyproject.toml":
        table = dict(items(table.get("tool", {}), "tool")).get("concordant", {})
    for key, value in items(table, "concordant"):
        if key == "limits":
            for name, size in items(value, key):
                layers.set_limit(name, size, place(name))
        elif key == "options" or (key in KINDS and isinstance(value, dict)):
            # TOML cannot have both `finder = "lbf"` and `[finder.lbf]`, so `[options.finder.lbf]` works too.
            for kind, backends in items(value, key) if key == "options" else [(key, value)]:
                for backend, options in items(backends, kind):
                    for name, option in items(options, backend):
                        layers.set_option(f"{kind}.{backend}", name, option, place(name))
        else:
            layers.set(key, value, place(key))
