"""Reading the tail of a saved program."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product
from math import prod
from typing import Any

from concordant_core._circuit.quantum.channels import Term
from concordant_core._labels.history import History
from concordant_core._numbers.exact import Exact, sign, simplest
from concordant_core._numbers.sums.phases import ONE, ZERO
from concordant_core._program.files.parts import (
    Parts,
    below,
    gate_of,
    guards_of,
    items_of,
    need,
    pick,
    sites_among,
    step_of,
    subsystem_of,
)
from concordant_core._program.subsystems import Subsystem
from concordant_core._program.tails import Instruction, PostponedChannel, Readoff, wires_read, wires_written


def tail_of(parts: Parts, history: History) -> list[Instruction]:
    with parts.section("channels") as items:
        channels = [_channel(parts, item) for item in items]
    dims, tables, ensembles, gates, bases = history.dims, parts.tables, parts.ensembles, parts.gates, parts.bases
    used = {wire for step in history.steps for wire in step.targets + step.controls}
    held: dict[int, int] = {}
    tail: list[Instruction] = []
    with parts.section("tail") as items:
        for kind, *item in (items_of(item) or [None] for item in items):
            if kind == "step":
                tail.append(step_of(item, tables, dims))
            elif kind == "gate":
                tail.append(gate_of(item, gates, held, dims))
            elif kind == "frame":
                tail.append(subsystem := subsystem_of(item, ensembles, dims))
                need(held.keys().isdisjoint(subsystem.qudits), "a qudit enters twice")
                held.update(zip(subsystem.qudits, subsystem.ensemble.dims, strict=True))
            elif kind == "channel":
                index, sites, guards = items_of(item, 3)
                terms, sites = pick(channels, index), sites_among(sites, held)
                need(prod(held[site] for site in sites) == len(terms[0].columns), "a channel does not fit its qudits")
                tail.append(PostponedChannel(terms, sites, guards_of(guards, dims)))
            else:
                need(kind == "readoff", "expected step, frame, gate, channel or readoff")
                index, site, wire = items_of(item, 3)
                basis, (site,) = pick(bases, index), sites_among([site], held)
                need(len(basis) == held.pop(site), "a basis does not fit its qudit")
                if wire is not None:
                    below([wire], len(dims))
                    need(wire not in used and dims[wire] == len(basis), "a result needs a new wire of its dimension")
                tail.append(Readoff(site, basis, wire))
            used.update(wires_read(tail[-1]), wires_written(tail[-1]))
    return tail


def check_dimensions(instructions: Iterable[Instruction]) -> None:
    dims: dict[int, int] = {}
    for subsystem in instructions:
        if isinstance(subsystem, Subsystem):
            pairs = zip(subsystem.qudits, subsystem.ensemble.dims, strict=True)
            need(all(dims.setdefault(qudit, d) == d for qudit, d in pairs), "a qudit has two dimensions")


def _channel(parts: Parts, item: Any) -> tuple[Term, ...]:
    pairs = [items_of(pair, 2) for pair in items_of(item)]
    size = len(items_of(pairs[0][1])) if pairs else 0
    need(size > 1, "a channel needs an operator on two states or more")
    parts.limits.check("dimension", size, "the dimension of a channel")
    terms = tuple(Term(simplest(parts.number(w)), parts.columns(k, size, size, states=False)) for w, k in pairs)
    need(all(w == w.conjugate() and sign(w) > 0 for w, _ in terms), "a weight is not positive")
    need(_keeps_trace(terms, size), "a channel does not keep the trace")
    return terms


def _keeps_trace(terms: Sequence[Term], size: int) -> bool:
    excess: dict[tuple[int, int], Exact] = {(k, k): -ONE for k in range(size)}
    for weight, columns in terms:
        rows: dict[int, list[tuple[int, Exact]]] = {}
        for place, column in enumerate(columns):
            for row, entry in column:
                rows.setdefault(row, []).append((place, entry))
        for entries in rows.values():
            for (j, a), (k, b) in product(entries, repeat=2):
                excess[j, k] = excess.get((j, k), ZERO) + a.conjugate() * b * weight
    return not any(excess.values())
