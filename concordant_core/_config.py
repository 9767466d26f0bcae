"""Which backends a run uses, and with what options and limits."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from concordant_core._errors import InputError, quoted
from concordant_core._limits import Limits, applied
from concordant_core._plugins.registry import Registry

# The setting that chooses each kind of backend by name.
CHOICES = {
    "field": "field",
    "algebraic": "algebraic",
    "finder": "finder",
    "diagnosers": "diagnoser",
    "counters": "counter",
    "sampler": "sampler",
}


def _setting(default: object, meaning: str) -> Any:
    return dataclasses.field(default=default, metadata={"meaning": meaning})


@dataclass(frozen=True, kw_only=True)
class Config:
    """The choices for one run. Configs are independent, so several can be used side by side.

    `Config(...)` starts from the defaults; `Config.discover()` reads the environment and config files.
    `options` holds backends' options, as in `{"diagnoser.sat": {"conflicts": 1000}}`. `plugins` adds
    `Backend`s, or modules and objects with the hook, that are not installed as packages.
    """

    field: str = _setting("flint", "exact matrices")
    algebraic: str = _setting("interval", "real algebraic numbers")
    finder: str = _setting("slices", "the local-basis finder")
    diagnosers: Sequence[str] = _setting(
        ("eastin", "affine", "exhaustive", "sat"), "symmetry diagnosers, tried in order"
    )
    counters: Sequence[str] = _setting(("enumerate", "affine", "bdd"), "exact counters, tried in order")
    sampler: str = _setting("auto", "the sampler; auto takes numpy for small jobs and numba for large")
    trust_promise: bool = _setting(False, "assume concordance as the paper does, and look at gates alone")
    window: int = _setting(6, "qudits in one pending block; 0 turns windows off")
    disable_plugins: Sequence[str] = _setting((), "installed plugins to leave out, by entry-point name")
    options: Mapping[str, Mapping[str, object]] = dataclasses.field(default_factory=dict)
    limits: Limits = dataclasses.field(default_factory=Limits)
    plugins: Sequence[object] = ()
    _registry: Registry = dataclasses.field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        for name in SETTINGS:
            object.__setattr__(self, name, checked_setting(name, getattr(self, name)))
        if not isinstance(self.limits, Limits):
            raise InputError("limits must be a Limits")
        object.__setattr__(self, "_registry", Registry(self.plugins, self.disable_plugins))
        for name in CHOICES:
            check_choice(self._registry, name, getattr(self, name))
        for key, values in self.options.items():
            kind, _, backend = key.partition(".")
            self._registry.check_options(kind, backend, values)

    @staticmethod
    def discover(file: str | os.PathLike[str] | None = None, **settings: Any) -> Config:
        """The config that the command line would use.

        Keywords beat `CONCORDANT_*` variables, which beat `file` or else the nearest `concordant.toml`
        or `[tool.concordant]` table of a `pyproject.toml`.
        """
        from concordant_core._settings import discover

        return discover(file, settings)

    def replace(self, **changes: Any) -> Config:
        """A copy with some settings changed."""
        return dataclasses.replace(self, **changes)

    def backends(self) -> list[dict[str, Any]]:
        """One row for each backend: kind, name, plugin, package, version, summary, options and problem."""
        return [
            {
                "kind": kind,
                "name": name,
                "plugin": entry.plugin,
                "package": entry.distribution.name if entry.distribution else "",
                "version": entry.distribution.version if entry.distribution else "",
                "summary": entry.backend.summary,
                "options": dict(entry.backend.options),
                "problem": entry.problem(),
            }
            for (kind, name), entry in self._registry.entries.items()
        ]

    def create(self, kind: str, name: str) -> Any:
        """A new instance of a backend, with its options from this config."""
        args = [self.create("field", self.field)] if kind == "algebraic" else []
        return self._registry.create(kind, name, self.options.get(f"{kind}.{name}", {}), *args)

    def _names(self) -> dict[str, Any]:
        return {
            "field": self.field,
            "algebraic": self.algebraic,
            "finder": self.finder,
            "diagnosers": list(self.diagnosers),
        }

    @contextmanager
    def active(self) -> Iterator[None]:
        """Apply the limits to a block of code, such as one that builds a very large `Circuit`."""
        with applied(self.limits), self._registry.blame():
            yield


SETTINGS = {item.name: item for item in dataclasses.fields(Config) if "meaning" in item.metadata}


def checked_setting(name: str, value: Any) -> Any:
    default = SETTINGS[name].default
    if isinstance(default, tuple):
        if isinstance(value, str):
            value = [item.strip() for item in value.split(",") if item.strip()]
        if isinstance(value, list | tuple) and all(isinstance(item, str) for item in value):
            return tuple(value)
    elif type(value) is type(default) and not (isinstance(value, int) and value < 0):
        return value
    kinds = {tuple: "a list of names", str: "a name", bool: "true or false", int: "a whole number, 0 or more"}
    raise InputError(f"{name.replace('_', '-')} must be {kinds[type(default)]}, not {quoted(value)}")


def check_choice(registry: Registry, name: str, value: str | Sequence[str]) -> None:
    for choice in [value] if isinstance(value, str) else value:
        if (name, choice) != ("sampler", "auto"):
            registry.find(CHOICES[name], choice)
