"""The evidence of discord, as part of the page."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from decimal import Context, Decimal
from typing import Any

from concordant_core._display.markup import Markup, quiet, short, table, tag
from concordant_core._display.numbers import with_decimal_angles
from concordant_core._display.words import qudit_names
from concordant_core._findings.findings import Findings, trace_of

_ENTRIES, _ROWS, _WITNESSES = 12, 32, 6


def evidence_of(report: Findings) -> Iterator[Markup]:
    evidence = report.evidence
    # A saved program's evidence is not checked when it is read, so it is not drawn either.
    if evidence is None or (trace := trace_of(report)) is None:
        return
    yield tag("h2", "Evidence")
    # An operation on bits has sites that are no qudits of the circuit.
    own = [qudit for qudit in evidence["qudits"] if qudit < len(trace.names)]
    bases = ", ".join(evidence["bases"][evidence["basis_of"][qudit]]["name"] for qudit in own)
    labelled = f"{qudit_names(report, own)} (bases {bases})"
    yield from _witnesses(evidence, labelled) if "witnesses" in evidence else _events(evidence, labelled, trace.names)
    culprit = qudit_names(report, [evidence["qudit"]] if evidence["qudit"] in own else own[:1])
    yield tag("p", f"After it, a basis of {culprit} would have to diagonalise both of these, and they do not commute:")
    yield tag("div", *map(_operator, evidence["operators"]), class_="pair")
    yield quiet("concordant check --json gives all the evidence, with every number in full.")


def _labels(labels: Sequence[int]) -> str:
    return "|" + ",".join(map(str, labels)) + "⟩"


def _weight(exact: str) -> str:
    top, _, bottom = exact.partition("/")
    if len(exact) > 24 and top.isdigit() and bottom.isdigit():
        return f"≈ {Context(prec=6).divide(Decimal(top), Decimal(bottom)):.5e}"
    return short(with_decimal_angles(exact), 24)


def _operator(operator: Mapping[str, Any]) -> Markup:
    title = f"Class {operator['class']}" if "class" in operator else f"Event {operator['event']}"
    if operator["row"]:
        title += f", block {_labels(operator['row'])}, {_labels(operator['column'])} of the other qudits"
    entries = [[short(with_decimal_angles(x), 60) for x in row[:_ENTRIES]] for row in operator["matrix"][:_ENTRIES]]
    return tag("div", quiet(title), table((), entries))


def _witnesses(evidence: Mapping[str, Any], labelled: str) -> Iterator[Markup]:
    yield tag(
        "p",
        f"Each witness is a run of the circuit up to this gate. Putting other labels on {labelled} "
        "gives these probabilities, and labels that differ under a witness are in different classes.",
    )
    witnesses, rows = evidence["witnesses"][:_WITNESSES], []
    for number, found in enumerate(evidence["classes"]):
        for labels in found["labels"]:
            weights = [
                _weight(next(t["probability"] for t in w["trials"] if t["labels"] == labels))
                if w["active"] == found["active"]
                else ""
                for w in witnesses
            ]
            rows.append([number, "acts" if found["active"] else "is idle", _labels(labels), *weights])
    yield table(["Class", "The gate", "Labels", *(f"Witness {k + 1}" for k in range(len(witnesses)))], rows[:_ROWS])


def _events(evidence: Mapping[str, Any], labelled: str, names: Sequence[str]) -> Iterator[Markup]:
    def term(owner: Mapping[str, int]) -> str:
        if "bit" in owner:
            return f"bit {owner['bit']}"
        return names[owner["qudit"]] if owner["qudit"] < len(names) else f"site {owner['qudit']}"

    yield tag(
        "p",
        "Each event concerns the rest of the state before this operation. These are its probabilities together with "
        f"each of the labels of {labelled}, in order.",
    )
    rows = [
        [
            number,
            "acts" if event["active"] else "is idle",
            short(", ".join(f"{' + '.join(map(term, g['sum']))} = {g['label']}" for g in event["given"]), 80) or "any",
            ", ".join(map(_weight, event["probabilities"][:_ENTRIES])),
        ]
        for number, event in enumerate(evidence["events"][:_ROWS])
    ]
    yield table(["Event", "The operation", "Given", "Probabilities"], rows)
