"""The evidence of discord, laid out as docs/formats.md describes, and its telling in words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.digits import all_labels
from concordant_core._numbers.exact import phases_of, text
from concordant_core._numbers.fixed_point.rounding import decimal_text, unit_vector
from concordant_core._numbers.gaussian.rays import Pair
from concordant_core._numbers.symbolic.symbols import LEAST_BITS, Symbolic, precisions
from concordant_core._numbers.vectors import Vector, rows_of, transformed
from concordant_core._proof.bases.clashes import (
    Branch,
    Clash,
    exact_clash,
    exact_entries,
    rounded_clash,
    rounded_entries,
)
from concordant_core._proof.bases.finding import Finding
from concordant_core._proof.direct.moves import Problem
from concordant_core._proof.hidden.marginals import Events
from concordant_core._proof.state.register import Register
from concordant_core._proof.symmetries.diagnosis import Diagnosis
from concordant_core._proof.symmetries.witnesses import Replay
from concordant_core._proof.ways import Failure
from concordant_core._states.bases import LocalBasis
from concordant_core._states.columns import product_state, split_off

# A basis with more phases than this in an entry is rounded, to so many decimal places.
_MOST_PHASES, _PLACES = 64, 30
_TWO_BASES = (
    "After it, {} would need different bases for different states of {}: two operators that its basis must "
    "diagonalise do not commute."
)


class Evidence:
    """Says why an operation on the present state creates discord. `names` are those of the circuit's qudits."""

    def __init__(self, register: Register, names: Sequence[str]) -> None:
        self.register, self.names = register, names

    def of_gate(
        self, problem: Problem, branches: Sequence[Branch], grounds: Diagnosis | Events, finding: Finding
    ) -> Failure:
        gate = problem.matrix(self.register.locals)
        clash, matrices = _clash_of(branches, gate.dims, finding)
        classes = [
            {"active": branch == len(branches) - 1, "labels": [list(all_labels(gate.dims)[x]) for x in members]}
            for branch, (_, found) in enumerate(branches)
            for members in found
        ]
        evidence = {
            "qudits": list(problem.sites),
            "matrix": _texts(gate.rows()),
            "projected": [list(control) for control in problem.projected],
            **self._bases(),
            "classes": classes,
            **self._grounds(grounds),
            "qudit": problem.sites[clash.place],
            "operators": _operators(clash, "class", matrices),
        }
        return Failure("discordant", self._gate_reason(gate, evidence), {"evidence": evidence})

    def of_channel(self, sites: Sequence[int], events: Events, clash: Clash) -> Failure:
        matrices = [{"matrix": _texts(rows_of(block.entries))} for block in clash.blocks]
        evidence = {
            "qudits": list(sites),
            **self._bases(),
            "events": self._events(events),
            "qudit": sites[clash.place],
            "operators": _operators(clash, "event", matrices),
        }
        # A conditional measurement has an ancilla as its second site.
        own = [site for site in sites if site < len(self.names)]
        culprit = self.names[sites[clash.place] if sites[clash.place] in own else own[0]]
        reason = f"Before the operation, {self._bases_in_words(own)}. {_TWO_BASES.format(culprit, 'the rest')}"
        return Failure("discordant", reason, {"evidence": evidence})

    def _bases(self) -> dict[str, Any]:
        bases = [local.basis for local in self.register.locals[: len(self.names)]]
        distinct = {basis: k for k, basis in enumerate(dict.fromkeys(bases))}
        return {
            "bases": [{"name": basis.name, **_vectors(basis)} for basis in distinct],
            "basis_of": [distinct[basis] for basis in bases],
        }

    def _grounds(self, grounds: Diagnosis | Events) -> dict[str, Any]:
        if isinstance(grounds, Diagnosis):
            return {"witnesses": self._witnesses(grounds)}
        return {"witnesses": [], "events": self._events(grounds)}

    def _witnesses(self, diagnosis: Diagnosis) -> list[dict[str, Any]]:
        register = self.register
        replay = Replay(register.history, diagnosis.wires, diagnosis.selector, whole=True)
        return [
            {
                "active": replay.branch(end) == len(diagnosis.branches) - 1,
                "state": [end[wire] for wire in register.wires[: len(self.names)]],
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

    def _events(self, events: Events) -> list[dict[str, Any]]:
        owners = {wire: {"qudit": site} for site, wire in enumerate(self.register.wires)}
        owners |= {value.wire: {"bit": bit} for bit, value in self.register.bits.items()}
        return [
            {
                "active": branch == len(events) - 1,
                "given": [{"sum": [owners[wire] for wire in wires], "label": label} for wires, label in event.given],
                "probabilities": list(map(text, event.weights)),
            }
            for branch, each in enumerate(events)
            for event in each
        ]

    def _bases_in_words(self, sites: Sequence[int]) -> str:
        return " and ".join(f"{self.names[s]} is in {_in_words(self.register.locals[s].basis)}" for s in sites)

    def _gate_reason(self, gate: Gate, evidence: dict[str, Any]) -> str:
        sites = evidence["qudits"]
        bases = [self.register.locals[site].basis for site in sites]
        branched = not all(found["active"] for found in evidence["classes"])

        def kets(found: dict[str, Any]) -> str:
            shown = [f"|{','.join(b.ket(k) for b, k in zip(bases, x, strict=True))}>" for x in found["labels"][:4]]
            return ", ".join(shown) + (", ..." if len(found["labels"]) > 4 else "")

        involved = [evidence["classes"][k] for k in dict.fromkeys(op["class"] for op in evidence["operators"])]
        told = " and ".join(dict.fromkeys(f"{{{kets(found)}}}" for found in involved))
        places = dict.fromkeys("where the gate acts" if found["active"] else "where it is idle" for found in involved)
        where = f" ({' and '.join(places)})" if branched else ""
        opening = (
            f"Before the gate, {self._bases_in_words(sites)}. "
            f"The state's probabilities set {told} apart from the other basis states{where}."
        )
        for found in involved:
            if found["active"] and len(found["labels"]) == 1 and "error" not in evidence["operators"][0]:
                state = transformed(gate.columns, product_state([b.vectors for b in bases], found["labels"][0]))
                if any(split_off(state, gate.dims, place) is None for place in range(len(sites))):
                    return f"{opening} The gate takes {kets(found)} to an entangled state, so no product basis is left."
        others = "the controls" if len(sites) == 1 else "the other qudits"
        return f"{opening} {_TWO_BASES.format(self.names[evidence['qudit']], others)}"


def _clash_of(
    branches: Sequence[Branch], dims: tuple[int, ...], finding: Finding
) -> tuple[Clash, list[dict[str, Any]]]:
    """Two blocks that do not commute, and their matrices: exact if that is short, and otherwise rounded."""
    for bits in () if all(states.in_small_field for states, _ in branches) else precisions():
        if clash := rounded_clash(branches, dims, bits):
            if all(states.are_short for states, _ in branches):
                break
            # The blocks are worked out again with twice the bits, so that the places shown carry the proof.
            finer = rounded_entries(branches, dims, clash, 2 * bits)
            return clash, [_decimals(entries, 2 * bits, bits * 31 // 100, "matrix") for entries in finer]
    else:
        clash = exact_clash(branches, dims)
    if clash is None:
        raise finding.fault("found no product basis where there is one")
    exact = (exact_entries(branches, dims, clash.place, block) for block in clash.blocks)
    return clash, [{"matrix": _texts(rows_of(entries))} for entries in exact]


def _operators(clash: Clash, owner: str, matrices: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    return [
        {owner: block.owner, "row": list(block.row), "column": list(block.column), **matrix}
        for block, matrix in zip(clash.blocks, matrices, strict=True)
    ]


def _texts(rows: Sequence[Vector]) -> list[list[str]]:
    return [[str(x) for x in row] for row in rows]


def _decimals(entries: Sequence[Pair], bits: int, places: int, key: str) -> dict[str, Any]:
    rows = [[decimal_text(entry, bits, places) for entry in row] for row in rows_of(entries)]
    return {key: rows, "error": f"1e-{places}"}


def _vectors(basis: LocalBasis) -> dict[str, Any]:
    if not any(isinstance(x, Symbolic) or len(phases_of(x)) > _MOST_PHASES for v in basis.vectors for x in v):
        return {"vectors": _texts(basis.vectors)}
    entries = [x for vector in basis.vectors for x in unit_vector(vector, LEAST_BITS)]
    return _decimals(entries, LEAST_BITS, _PLACES, "vectors")


def _in_words(basis: LocalBasis) -> str:
    if basis.name[0] != "B":
        return f"the {basis.name} basis"
    vectors = ", ".join(f"({', '.join(row)})" for row in _vectors(basis)["vectors"])
    return f"the basis {basis.name} = {{{vectors}}}" if len(vectors) < 130 else f"a rotated basis ({basis.name})"
