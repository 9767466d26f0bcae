"""Backends by kind and name."""

from __future__ import annotations

import importlib
import importlib.util
import sys
import traceback
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib import metadata
from typing import Any, NamedTuple

import pluggy

from concordant_core._base.errors import ConcordantError, InputError, PluginError, quoted
from concordant_core._config import hooks
from concordant_core._config.hooks import API_VERSION, KINDS, Backend


class Entry(NamedTuple):
    """A backend with the plugin that offered it."""

    backend: Backend
    plugin: str
    distribution: metadata.Distribution | None

    def problem(self) -> str:
        """Why the backend is unavailable, or nothing."""
        if self.backend.api_version != API_VERSION:
            return (
                f"it is written for plugin API version {self.backend.api_version}, and this Concordant "
                f"has version {API_VERSION}; upgrade the older of the two"
            )
        missing = [name for name in self.backend.requires if not _installed(name)]
        return f"it needs the module {missing[0]}, which is not installed" if missing else ""

    def module(self) -> str:
        factory = self.backend.factory
        return factory.partition(":")[0] if isinstance(factory, str) else getattr(factory, "__module__", "")

    def __str__(self) -> str:
        return f"the {self.backend.kind} {self.backend.name!r} of the plugin {self.plugin!r}"


def _installed(module: str) -> bool:
    try:
        return importlib.util.find_spec(module) is not None
    except (ImportError, ValueError):
        return False


@cache
def _entry_points() -> tuple[metadata.EntryPoint, ...]:
    return tuple(sorted(metadata.entry_points(group="concordant"), key=lambda point: point.name))


class Registry:
    """What the installed plugins and the `extra` ones offer. `failures` has the plugins that did not load."""

    def __init__(self, extra: Iterable[object], disabled: Collection[str]) -> None:
        self.entries: dict[tuple[str, str], Entry] = {}
        self.failures: dict[str, str] = {}
        # Each plugin is loaded on its own, so that a broken one does not take the rest with it.
        for point in _entry_points():
            if point.name not in disabled:
                try:
                    offered = _ask(_installed_hook(point))
                except Exception as error:
                    self.failures[point.name] = f"{type(error).__name__}: {error}"
                else:
                    self._add(offered, point.name, point.dist)
        for plugin in extra:
            name = plugin.name if isinstance(plugin, Backend) else getattr(plugin, "__name__", type(plugin).__name__)
            try:
                offered = _checked([plugin]) if isinstance(plugin, Backend) else _ask(_hook_of(plugin, name))
            except Exception as error:
                raise PluginError(f"the plugin {name!r} failed: {type(error).__name__}: {error}") from error
            self._add(offered, name, None)

    def _add(self, offered: list[Backend], plugin: str, distribution: metadata.Distribution | None) -> None:
        for backend in offered:
            earlier = self.entries.get((backend.kind, backend.name))
            if earlier is not None:
                raise PluginError(
                    f"the plugins {earlier.plugin!r} and {plugin!r} both offer a {backend.kind} called "
                    f"{backend.name!r}; switch one off with --disable-plugins"
                )
            self.entries[backend.kind, backend.name] = Entry(backend, plugin, distribution)

    def available(self, kind: str) -> list[str]:
        return [name for (k, name), entry in self.entries.items() if k == kind and not entry.problem()]

    def find(self, kind: str, name: str) -> Entry:
        entry = self.entries.get((kind, name))
        if entry is None:
            choices = ", ".join(n for k, n in self.entries if k == kind) or "none"
            broken = "".join(f"; the plugin {p!r} failed to load ({why})" for p, why in self.failures.items())
            raise InputError(f"unknown {kind} {quoted(name)}; the choices are: {choices}{broken}")
        return entry

    def check_options(self, kind: str, name: str, options: Mapping[str, object]) -> None:
        defaults = self.find(kind, name).backend.options
        for key, value in options.items():
            if key not in defaults:
                known = ", ".join(defaults) or "none"
                raise InputError(f"[{kind}.{name}] has no option {quoted(key)}; its options are: {known}")
            if type(value) is not type(defaults[key]) or (isinstance(value, int) and value < 0):
                wanted = {bool: "true or false", int: "a whole number, 0 or more"}.get(type(defaults[key]), "text")
                raise InputError(f"the option {key} of [{kind}.{name}] must be {wanted}, not {quoted(value)}")

    def create(self, kind: str, name: str, options: Mapping[str, object], *args: object) -> Any:
        entry = self.find(kind, name)
        if problem := entry.problem():
            raise PluginError(f"{entry} is unavailable: {problem}")
        try:
            factory: Any = entry.backend.factory
            if isinstance(factory, str):
                module, _, attribute = factory.partition(":")
                factory = getattr(importlib.import_module(module), attribute)
            return factory(*args, **{**entry.backend.options, **options})
        except ConcordantError:
            raise
        except Exception as error:
            raise PluginError(f"{entry} failed to start: {type(error).__name__}: {error}") from error

    @contextmanager
    def blame(self) -> Iterator[None]:
        """Turn an exception that passed through a backend's code into one that names the plugin."""
        try:
            yield
        except (ConcordantError, MemoryError):
            raise
        except RecursionError:
            raise InputError(f"nesting is past Python's recursion limit of {sys.getrecursionlimit()}") from None
        except Exception as error:
            modules = [frame.f_globals.get("__name__") for frame, _ in traceback.walk_tb(error.__traceback__)]
            for module in reversed(modules):
                for entry in self.entries.values():
                    if entry.module() == module:
                        raise PluginError(f"{entry} raised {type(error).__name__}: {error}") from error
            raise


@cache
def _installed_hook(point: metadata.EntryPoint) -> pluggy.HookCaller:
    """Finding and checking a plugin's hook takes far longer than calling it, which each config does for itself."""
    return _hook_of(point.load(), point.name)


def _hook_of(plugin: object, name: str) -> pluggy.HookCaller:
    manager = pluggy.PluginManager("concordant")
    manager.add_hookspecs(hooks)
    manager.register(plugin, name)
    manager.check_pending()
    return manager.hook.concordant_backends


def _ask(hook: pluggy.HookCaller) -> list[Backend]:
    answers = hook()
    if not answers:
        raise TypeError("it has no function concordant_backends marked with hookimpl that returns backends")
    return _checked([backend for answer in answers for backend in answer])


def _checked(offered: list[Backend]) -> list[Backend]:
    for backend in offered:
        if not isinstance(backend, Backend) or backend.kind not in KINDS:
            raise TypeError(f"it offers {backend!r}, which is not a Backend of a kind in {', '.join(KINDS)}")
    return offered
