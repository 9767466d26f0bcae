"""The findings of a pass."""

from __future__ import annotations

from typing import Any

from concordant_core._config.config import backend_names
from concordant_core._findings.findings import Findings
from concordant_core._proof.passes import Pass
from concordant_core._proof.ways import Failure

_UNPROVED_DISCORD = Failure(
    "undecided", "The operation creates discord if the symmetries that were sampled before it are real."
)


def findings_of(done: Pass) -> Findings:
    circuit, config = done.circuit, done.config
    decisive = done.decisive()
    sampled = decisive.resolver.sampled.summary()
    found: dict[str, Any] = {"verdict": "assumed" if config.trust_promise or sampled else "concordant"}
    if decisive.failure:
        index, failure = decisive.failure
        if sampled and failure.verdict == "discordant":
            failure = _UNPROVED_DISCORD
        operation = circuit.operations[index]
        found = {"verdict": failure.verdict, "gate": index, "line": operation.line or None}
        found |= {"qudits": operation.qudits, "reason": failure.reason, **failure.details}
    return Findings(
        **found,
        sampled=sampled,
        size={"qudits": len(circuit.dims), "gates": done.end},
        methods=dict(+done.methods),
        backends=backend_names(config),
        calls=dict(+done.resolver.calls),
        notes=tuple(circuit.notes),
        source=circuit.source,
        _trace=done.trace(),
    )
