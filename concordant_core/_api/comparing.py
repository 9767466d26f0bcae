"""Running one circuit under many backends, and comparing the states exactly."""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from math import prod
from typing import Any

from concordant_core._base.errors import ConcordantError, UndecidedError
from concordant_core._circuit.circuit import Circuit
from concordant_core._config.config import Config, backend_names, registry_of
from concordant_core._counting.asking import first_answer
from concordant_core._labels.digits import Labels
from concordant_core._numbers.exact import Real, simplest
from concordant_core._numbers.vectors import overlap_probability, parallel, standard_basis
from concordant_core._proof.passes import Pass
from concordant_core._proof.reporting import findings_of

_MOST_STATES = 2**14


class _State:
    """The state where a pass ended: a basis and a wire for each qudit, then for each classical bit."""

    def __init__(self, run: Pass) -> None:
        register, circuit = run.register, run.circuit
        self.history, self.config, qudits = register.history, run.config, len(circuit.dims)
        bits = {bit: run.bits.wire(bit) for bit in run.bits.written()}
        self.wires = (*register.wires[:qudits], *bits.values())
        self.bases = [local.basis.vectors for local in register.locals[:qudits]]
        self.bases += [standard_basis(circuit.bit_dims[bit]) for bit in bits]

    def law(self) -> Mapping[Labels, Real]:
        return first_answer(self.config, lambda counter: counter.law(self.history, self.wires, _MOST_STATES))


def same_state(left: _State, right: _State) -> bool | None:
    """Whether the density matrices are equal, or `None` if they differ in form and are too large to expand."""
    pairs = list(zip(left.bases, right.bases, strict=True))
    if (left.wires, left.history.inputs, left.history.steps) == (
        right.wires,
        right.history.inputs,
        right.history.steps,
    ) and all(a is b or all(map(parallel, a, b)) for a, b in pairs):
        return True
    if prod(map(len, left.bases)) > _MOST_STATES:
        return None
    try:
        p, q = left.law(), right.law()
    except UndecidedError:
        return None
    # ρ = σ just if Tr ρ² = Tr ρσ = Tr σ². For Tr ρσ, measure ρ in σ's basis, one qudit at a time.
    seen = p
    for k, (mine, theirs) in enumerate(pairs):
        table = [[simplest(overlap_probability(a, b)) for b in theirs] for a in mine]
        moved: dict[Labels, Real] = {}
        for labels, weight in seen.items():
            for label, share in enumerate(table[labels[k]]):
                if share:
                    key = (*labels[:k], label, *labels[k + 1 :])
                    moved[key] = moved.get(key, Fraction(0)) + weight * share
        seen = moved
    overlap = sum((seen.get(labels, 0) * weight for labels, weight in q.items()), Fraction(0))
    return all(sum((weight * weight for weight in law.values()), Fraction(0)) == overlap for law in (p, q))


def combinations(base: Config, chosen: Mapping[str, Sequence[str]]) -> Iterator[Config]:
    """The product of fields, algebraic numbers and finders; then each diagnoser alone, unless some are chosen."""
    kinds = ("field", "algebraic", "finder")
    choices = [
        chosen.get(kind) or sorted(registry_of(base).available(kind), key=lambda n: n != getattr(base, kind))
        for kind in kinds
    ]
    for names in product(*choices):
        yield base.replace(**dict(zip(kinds, names, strict=True)))
    if "diagnosers" not in chosen and not base.trust_promise:
        first = {kind: names[0] for kind, names in zip(kinds, choices, strict=True)}
        yield from (base.replace(**first, diagnosers=[name]) for name in registry_of(base).available("diagnoser"))


def compare(circuit: Circuit, configs: Sequence[Config] | None = None) -> list[dict[str, Any]]:
    """Check a circuit under each config, by default every combination of the installed backends.

    Each row has `backends`, `verdict`, `gate`, `reason`, `seconds` and `agrees`. That is true if the verdict,
    its gate and the exact state there equal those of the first row with an answer, and `None` for a row with
    no answer, or where the states could not be compared. A backend that fails gets the verdict `error`.
    """
    rows: list[dict[str, Any]] = []
    reference: tuple[object, _State] | None = None
    for config in combinations(Config.discover(), {}) if configs is None else configs:
        row: dict[str, Any] = {
            "backends": backend_names(config),
            "verdict": "error",
            "gate": None,
            "seconds": 0.0,
            "agrees": None,
        }
        rows.append(row)
        try:
            with config.active():
                # Imports are paid once, by whichever row comes first, so they stay out of the time.
                for kind in ("algebraic", "finder"):
                    config.create(kind, getattr(config, kind))
                start = time.perf_counter()
                run = Pass(circuit, config)
                run.prove()
                report = findings_of(run)
                row |= {
                    "verdict": report.verdict,
                    "gate": report.gate,
                    "reason": report.reason,
                    "seconds": time.perf_counter() - start,
                }
                if report.verdict != "undecided":
                    # `assumed` and `concordant` are the same answer, with less or more proof.
                    answer = report.gate, _State(run)
                    reference = reference or answer
                    row["agrees"] = answer[0] == reference[0] and same_state(reference[1], answer[1])
        except ConcordantError as error:
            row |= {"verdict": "error", "reason": str(error)}
    return rows
