"""The certificate of discord, and its telling in words."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from concordant_core._algebra.blocks import block_indices
from concordant_core._circuit.gates import Gate
from concordant_core._labels.digits import all_labels
from concordant_core._numbers.exact import text
from concordant_core._numbers.vectors import Vector, total
from concordant_core._proof.diagnosis import Diagnosis
from concordant_core._proof.finding import Classes, Finding, States
from concordant_core._proof.moves import Problem
from concordant_core._proof.register import Register
from concordant_core._proof.witnesses import Replay
from concordant_core._states.bases import LocalBasis
from concordant_core._states.columns import apply, product_state, split_off


def _commute(left: Vector, right: Vector, size: int) -> bool:
    return not any(
        total(left[r * size + k] * right[k * size + c] - right[r * size + k] * left[k * size + c] for k in range(size))
        for r in range(size)
        for c in range(size)
    )


def _clash(
    finding: Finding, branches: Sequence[tuple[States, Classes]], dims: tuple[int, ...]
) -> tuple[int, list[dict[str, Any]]]:
    """A qudit and two of its blocks that do not commute. They are found without the finder, and so check it."""
    owners = [(branch, members) for branch, (_, classes) in enumerate(branches) for members in classes]
    flat = [[x for row in branches[b][0].projector(members).rows() for x in row] for b, members in owners]
    for place, size in enumerate(dims):
        indices, others = block_indices(dims, place), all_labels(dims[:place] + dims[place + 1 :])
        blocks: dict[Vector, tuple[int, int]] = {}
        for owner, entries in enumerate(flat):
            for k in range(len(others) ** 2):
                blocks.setdefault(tuple(entries[j] for j in indices[k * size**2 : (k + 1) * size**2]), (owner, k))
        spanning = finding.algebra.matrix(list(blocks)).spanning_rows()
        culprit = next((a for a, b in combinations(spanning, 2) if not _commute(a, b, size)), None)
        if culprit is not None:
            first = next(block for block in blocks if not _commute(block, culprit, size))
            second = next(block for block in blocks if not _commute(block, first, size))
            return place, [
                {
                    "class": blocks[block][0],
                    "row": list(others[blocks[block][1] // len(others)]),
                    "column": list(others[blocks[block][1] % len(others)]),
                    "matrix": _texts([block[k : k + size] for k in range(0, size**2, size)]),
                }
                for block in (first, second)
            ]
    raise finding.fault("found no product basis where there is one")


def _texts(rows: Sequence[Vector]) -> list[list[str]]:
    return [[str(x) for x in row] for row in rows]


def certify(
    register: Register,
    finding: Finding,
    problem: Problem,
    gate: Gate,
    branches: Sequence[tuple[States, Classes]],
    grounds: dict[str, Any],
    names: Sequence[str],
) -> tuple[str, dict[str, Any]]:
    """The reason and the evidence, laid out as docs/formats.md describes."""
    labels, sites = all_labels(gate.dims), problem.sites
    place, operators = _clash(finding, branches, gate.dims)
    classes = [
        {"active": branch == len(branches) - 1, "labels": [list(labels[x]) for x in members]}
        for branch, (_, found) in enumerate(branches)
        for members in found
    ]
    evidence = {
        "qudits": list(sites),
        "matrix": _texts(gate.rows()),
        "projected": [list(control) for control in problem.projected],
        **bases_held(register, len(names)),
        "classes": classes,
        **grounds,
        "qudit": sites[place],
        "operators": operators,
    }
    return _reason(register, problem, gate, evidence, names), evidence


def listed_witnesses(register: Register, diagnosis: Diagnosis, qudits: int) -> list[dict[str, Any]]:
    replay = Replay(register.history, diagnosis.wires, diagnosis.selector, whole=True)
    return [
        {
            "active": replay.branch(end) == len(diagnosis.branches) - 1,
            "state": [end[wire] for wire in register.wires[:qudits]],
            "trials": [
                {
                    "labels": list(label),
                    "input": register.as_written(start),
                    "probability": text(register.history.probability(dict(enumerate(start)))),
                }
                for label, start in zip(diagnosis.labels, inputs, strict=True)
            ],
        }
        for end, inputs in replay.run([trial.start for trial in diagnosis.trials])
    ]


def bases_held(register: Register, qudits: int) -> dict[str, Any]:
    bases = [local.basis for local in register.locals[:qudits]]
    distinct = {basis: k for k, basis in enumerate(dict.fromkeys(bases))}
    return {
        "bases": [{"name": basis.name, "vectors": _texts(basis.vectors)} for basis in distinct],
        "basis_of": [distinct[basis] for basis in bases],
    }


def bases_in_words(register: Register, sites: Sequence[int], names: Sequence[str]) -> str:
    return " and ".join(f"{names[site]} is in {_in_words(register.locals[site].basis)}" for site in sites)


def _in_words(basis: LocalBasis) -> str:
    vectors = ", ".join(f"({', '.join(row)})" for row in _texts(basis.vectors))
    return f"the {basis.name} basis" + (f", {vectors}" if basis.name[0] == "B" and len(vectors) < 90 else "")


def _reason(register: Register, problem: Problem, gate: Gate, evidence: dict[str, Any], names: Sequence[str]) -> str:
    sites, places = problem.sites, tuple(range(len(problem.sites)))
    bases = [register.locals[site].basis for site in sites]
    branched = not all(found["active"] for found in evidence["classes"])

    def kets(found: dict[str, Any]) -> str:
        shown = [f"|{','.join(b.ket(k) for b, k in zip(bases, x, strict=True))}>" for x in found["labels"][:4]]
        return ", ".join(shown) + (", ..." if len(found["labels"]) > 4 else "")

    held = bases_in_words(register, sites, names)
    involved = [evidence["classes"][k] for k in dict.fromkeys(op["class"] for op in evidence["operators"])]
    told = " and ".join(dict.fromkeys(f"{{{kets(found)}}}" for found in involved))
    places_told = dict.fromkeys("where the gate acts" if found["active"] else "where it is idle" for found in involved)
    where = f" ({' and '.join(places_told)})" if branched else ""
    opening = f"Before the gate, {held}. The state gives {told} a weight of its own{where}."
    for found in involved:
        if found["active"] and len(found["labels"]) == 1:
            state = product_state(b.vectors[k] for b, k in zip(bases, found["labels"][0], strict=True))
            state = apply(gate.columns, state, gate.dims, places)
            if any(split_off(state, gate.dims, place) is None for place in places):
                return f"{opening} The gate takes {kets(found)} to an entangled state, so no product basis is left."
    others = "the controls" if len(sites) == 1 else "the other qudits"
    return (
        f"{opening} After it, {names[evidence['qudit']]} would need different bases for different states of "
        f"{others}: two operators that its basis must diagonalise do not commute."
    )
