"""The settings that flags, variables and config files share."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from numbers import Rational
from typing import Any

from concordant_core._base.errors import InputError, quoted
from concordant_core._config.registry import Registry

# The setting that chooses each kind of backend by name.
CHOICES = {
    "field": "field",
    "algebraic": "algebraic",
    "finder": "finder",
    "diagnosers": "diagnoser",
    "counters": "counter",
    "sampler": "sampler",
    "provers": "prover",
}
_KINDS = {
    tuple: "a list of names",
    str: "a name",
    bool: "true or false",
    int: "a whole number, 0 or more",
    float: "a number from 0 to below 1",
}


class AutomaticWindow(int):
    """The window of a user who has chosen none."""


def _setting(default: object, meaning: str) -> Any:
    return dataclasses.field(default=default, metadata={"meaning": meaning})


@dataclass(frozen=True, kw_only=True)
class Settings:
    field: str = _setting("flint", "exact matrices")
    algebraic: str = _setting("interval", "real algebraic numbers")
    finder: str = _setting("slices", "the local-basis finder")
    diagnosers: Sequence[str] = _setting(
        ("eastin", "affine", "exhaustive", "sat"), "symmetry diagnosers, tried in order"
    )
    counters: Sequence[str] = _setting(
        ("enumerate", "affine", "walsh", "contract", "sweep", "bdd"), "exact counters, tried in order"
    )
    sampler: str = _setting("auto", "the sampler; auto takes numpy for small jobs and numba for large")
    provers: Sequence[str] = _setting(("random", "polynomial", "bdd", "sat"), "the provers of verify, tried in order")
    trust_promise: bool = _setting(False, "assume concordance as the paper does, and look at gates alone")
    sample_symmetries: int = _setting(
        0, "accept a symmetry that no diagnoser settles if this many random trajectories keep it; 0 never does"
    )
    symmetry_seed: int = _setting(0, "the seed of those trajectories")
    window: int = _setting(
        AutomaticWindow(6),
        "the most qudits to simulate together past discord, or 0 to stop there; unless given, more may be if they fit",
    )
    tolerance: float = _setting(1e-9, "the error in total variation allowed where angles are rounded; 0 allows none")
    disable_plugins: Sequence[str] = _setting((), "installed plugins to leave out, by entry-point name")


SETTINGS = {item.name: item for item in dataclasses.fields(Settings)}


def checked_setting(name: str, value: Any) -> Any:
    default = SETTINGS[name].default
    kind = int if isinstance(default, AutomaticWindow) else type(default)
    if isinstance(default, tuple):
        if isinstance(value, str):
            value = [item.strip() for item in value.split(",") if item.strip()]
        if isinstance(value, list | tuple) and all(isinstance(item, str) for item in value):
            return tuple(value)
    elif isinstance(default, float):
        with suppress(ValueError, OverflowError):
            if isinstance(value, str | float | Rational) and not isinstance(value, bool) and 0 <= float(value) < 1:
                return float(value)
    elif type(value) in (kind, type(default)) and not (isinstance(value, int) and value < 0):
        return value
    raise InputError(f"{name.replace('_', '-')} must be {_KINDS[kind]}, not {quoted(value)}")


def check_choice(registry: Registry, name: str, value: str | Sequence[str]) -> None:
    for choice in [value] if isinstance(value, str) else value:
        if (name, choice) != ("sampler", "auto"):
            registry.find(CHOICES[name], choice)
