"""The certificate of discord, and its telling in words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.digits import all_labels
from concordant_core._numbers.exact import phases_of, text
from concordant_core._numbers.fixed_point.rounding import decimal_text, direction, of_length
from concordant_core._numbers.gaussian.rays import Pair
from concordant_core._numbers.symbolic.symbols import LEAST_BITS, Symbolic, precisions
from concordant_core._numbers.vectors import Vector, transformed
from concordant_core._proof.bases.clashes import Branch, exact_block, exact_clash, rounded_blocks, rounded_clash
from concordant_core._proof.bases.finding import Finding
from concordant_core._proof.direct.moves import Problem
from concordant_core._proof.state.register import Register
from concordant_core._proof.symmetries.diagnosis import Diagnosis
from concordant_core._proof.symmetries.witnesses import Replay
from concordant_core._states.bases import LocalBasis
from concordant_core._states.columns import product_state, split_off

# A basis with more phases than this in an entry is rounded, to so many decimal places.
_MOST_PHASES, _PLACES = 64, 30


def _operators(finding: Finding, branches: Sequence[Branch], dims: tuple[int, ...]) -> tuple[int, list[dict[str, Any]]]:
    """A qudit and two of its blocks that do not commute: exact if that is short, and otherwise rounded."""
    tried = () if all(states.in_small_field for states, _ in branches) else precisions()
    rounded = next(filter(None, (rounded_clash(branches, dims, bits) for bits in tried)), None)
    clash = rounded.clash if rounded else exact_clash(branches, dims)
    if clash is None:
        raise finding.fault("found no product basis where there is one")
    size, others = dims[clash.qudit], all_labels(dims[: clash.qudit] + dims[clash.qudit + 1 :])
    if rounded and not all(states.are_short for states, _ in branches):
        # The blocks are worked out again with twice the bits, so that the places shown carry the proof.
        places = rounded.bits * 31 // 100
        finer = rounded_blocks(branches, dims, clash, 2 * rounded.bits)
        matrices = [_decimals(block, size, 2 * rounded.bits, places, "matrix") for block in finer]
    else:
        matrices = [{"matrix": _texts(exact_block(branches, dims, clash.qudit, place))} for place in clash.places]
    return clash.qudit, [
        {"class": owner, "row": list(others[row]), "column": list(others[column]), **matrix}
        for (owner, row, column), matrix in zip(clash.places, matrices, strict=True)
    ]


def _texts(rows: Sequence[Vector]) -> list[list[str]]:
    return [[str(x) for x in row] for row in rows]


def _decimals(entries: Sequence[Pair], size: int, bits: int, places: int, key: str) -> dict[str, Any]:
    texts = [decimal_text(entry, bits, places) for entry in entries]
    return {key: [texts[k : k + size] for k in range(0, len(texts), size)], "error": f"1e-{places}"}


def _vectors(basis: LocalBasis) -> dict[str, Any]:
    if not any(isinstance(x, Symbolic) or len(phases_of(x)) > _MOST_PHASES for v in basis.vectors for x in v):
        return {"vectors": _texts(basis.vectors)}
    entries = [x for vector in basis.vectors for x in of_length(direction(vector, LEAST_BITS), LEAST_BITS)]
    return _decimals(entries, basis.dimension, LEAST_BITS, _PLACES, "vectors")


def certify(
    register: Register,
    finding: Finding,
    problem: Problem,
    gate: Gate,
    branches: Sequence[Branch],
    grounds: dict[str, Any],
    names: Sequence[str],
) -> tuple[str, dict[str, Any]]:
    """The reason and the evidence, laid out as docs/formats.md describes."""
    labels, sites = all_labels(gate.dims), problem.sites
    place, operators = _operators(finding, branches, gate.dims)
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
        "bases": [{"name": basis.name, **_vectors(basis)} for basis in distinct],
        "basis_of": [distinct[basis] for basis in bases],
    }


def bases_in_words(register: Register, sites: Sequence[int], names: Sequence[str]) -> str:
    return " and ".join(f"{names[site]} is in {_in_words(register.locals[site].basis)}" for site in sites)


def _in_words(basis: LocalBasis) -> str:
    vectors = ", ".join(f"({', '.join(row)})" for row in _vectors(basis)["vectors"])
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
        if found["active"] and len(found["labels"]) == 1 and "error" not in evidence["operators"][0]:
            state = transformed(gate.columns, product_state([basis.vectors for basis in bases], found["labels"][0]))
            if any(split_off(state, gate.dims, place) is None for place in places):
                return f"{opening} The gate takes {kets(found)} to an entangled state, so no product basis is left."
    others = "the controls" if len(sites) == 1 else "the other qudits"
    return (
        f"{opening} After it, {names[evidence['qudit']]} would need different bases for different states of "
        f"{others}: two operators that its basis must diagonalise do not commute."
    )
