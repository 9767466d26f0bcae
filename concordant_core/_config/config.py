"""Which backends a run uses, and with what options and limits."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar, cast

from concordant_core._base.errors import InputError
from concordant_core._base.limits import Limits, applied
from concordant_core._config.discovery import discovered
from concordant_core._config.registry import Registry
from concordant_core._config.settings import CHOICES, SETTINGS, Settings, check_choice, checked_setting


@dataclass(frozen=True, kw_only=True)
class Config(Settings):
    """The choices for one run. Configs are independent, so several can be used side by side.

    `Config(...)` starts from the defaults; `Config.discover()` reads the environment and config files.
    `options` holds backends' options, as in `{"diagnoser.sat": {"conflicts": 1000}}`. `plugins` adds
    `Backend`s, or modules and objects with the hook, that are not installed as packages.
    """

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
        with discovered(file, settings) as arguments:
            return Config(**arguments)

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

    @contextmanager
    def active(self) -> Iterator[None]:
        """Apply the limits to a block of code, such as one that builds a very large `Circuit`."""
        token = _block.set((self, {}))
        try:
            with applied(self.limits), self._registry.blame():
                yield
        finally:
            _block.reset(token)


_Made = TypeVar("_Made")
_block: ContextVar[tuple[Config, dict[object, Any]] | None] = ContextVar("block", default=None)


def shared(make: Callable[[Config], _Made]) -> _Made | None:
    """One `make(config)` for the whole of a `Config.active` block, for code with no config at hand."""
    if (block := _block.get()) is None:
        return None
    config, made = block
    if make not in made:
        made[make] = make(config)
    return cast(_Made, made[make])


def registry_of(config: Config) -> Registry:
    return config._registry


def backend_names(config: Config) -> dict[str, Any]:
    """The backends that take part in a verdict."""
    chosen = {"field": config.field, "algebraic": config.algebraic, "finder": config.finder}
    return {**chosen, "diagnosers": list(config.diagnosers)}
