"""The fields of a report."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from concordant_core._findings.trace import Trace

VERDICTS = ("concordant", "assumed", "discordant", "undecided")


@dataclass(frozen=True, kw_only=True)
class Findings:
    """What a `Report` holds. docs/formats.md describes each field."""

    verdict: str
    gate: int | None = None
    line: int | None = None
    qudits: tuple[int, ...] = ()
    reason: str = ""
    evidence: Mapping[str, Any] | None = field(default=None, repr=False)
    competing_bases: tuple[tuple[str, ...], ...] = field(default=(), repr=False)
    windows: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)
    carried_on: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)
    declined: Mapping[str, Any] | None = field(default=None, repr=False)
    sampled: Mapping[str, Any] | None = field(default=None, repr=False)
    rounding: Mapping[str, Any] | None = field(default=None, repr=False)
    size: Mapping[str, int] = field(default_factory=dict, repr=False)
    methods: Mapping[str, int] = field(default_factory=dict, repr=False)
    backends: Mapping[str, Any] = field(default_factory=dict, repr=False)
    calls: Mapping[str, int] = field(default_factory=dict, repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)
    source: str = field(default="", repr=False)
    _trace: Trace | None = field(default=None, repr=False, compare=False)


def as_json(findings: Findings) -> dict[str, Any]:
    values = {item.name: getattr(findings, item.name) for item in fields(findings) if item.name != "_trace"}
    return {name: list(value) if isinstance(value, tuple) else value for name, value in values.items()}


def trace_of(findings: Findings) -> Trace | None:
    """A saved program's findings have none."""
    return findings._trace
