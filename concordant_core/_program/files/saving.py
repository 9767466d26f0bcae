"""Writing a program as JSON. docs/formats.md has the layout."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any, NamedTuple

from concordant_core._algebra.extensions import AlgebraicNumber
from concordant_core._base.tables import Interned
from concordant_core._circuit.classical.registers import Registers, registers_by_name
from concordant_core._circuit.quantum.channels import Term
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.states import Distribution
from concordant_core._findings.findings import Findings, as_json
from concordant_core._labels.history import History
from concordant_core._labels.steps import Step
from concordant_core._numbers.exact import Scalar, text
from concordant_core._numbers.vectors import Basis, Sparse
from concordant_core._program.files.steps import steps_text
from concordant_core._program.state import FinalState
from concordant_core._program.subsystems import PostponedGate, Subsystem
from concordant_core._program.tail_state import TailState
from concordant_core._program.tails import Instruction, PostponedChannel, Readoff
from concordant_core._states.ensembles import Ensemble

FORMAT, VERSION = "concordant-program", 2
# Keys that a reader must not pass over. A program with none of them is written as version 1.
_SECOND_VERSION = ("tail", "error", "cut", "noisy")


def _number(value: Scalar) -> Any:
    if not isinstance(value, AlgebraicNumber):
        return text(value)
    field = value.extension
    return {
        "polynomial": list(map(text, field.root.polynomial)),
        "root": field.tower.index_of(field.root),
        "coefficients": list(map(text, value.element)),
    }


def _columns(columns: Iterable[Sparse]) -> list[Any]:
    return [[[k, _number(x)] for k, x in column] for column in columns]


class _Written(NamedTuple):
    """A part that is JSON already."""

    text: str


def _json(value: object) -> str:
    return value.text if isinstance(value, _Written) else json.dumps(value, separators=(",", ":"))


def _inputs(history: History, distributions: Interned[Distribution]) -> list[int]:
    """Most wires share their distribution, whose numbers are slow to hash."""
    distinct = dict(zip(map(id, history.inputs), history.inputs, strict=True))
    numbers = {identity: distributions(distribution) for identity, distribution in distinct.items()}
    return [numbers[id(distribution)] for distribution in history.inputs]


def _is_batched(history: History) -> bool:
    if not history.noisy:
        return False
    # This loads NumPy, which saving has no other use for.
    from concordant_core._program.batches import may_batch

    return may_batch(history)


def program_text(state: FinalState, findings: Findings, registers: Registers) -> str:
    distributions, tables = Interned[Distribution](), Interned[tuple[int, ...]]()
    ensembles, bases = Interned[Ensemble](), Interned[Basis]()
    body: dict[str, object] = {
        "inputs": _inputs(state.history, distributions),
        "steps": _Written(steps_text(state.history.steps, tables)),
        "frames": [
            [ensembles(subsystem.ensemble), subsystem.qudits, subsystem.wires] for subsystem in state.subsystems
        ],
        "outputs": [tap if isinstance(tap, int) else [tap[0], bases(tap[1])] for tap in state.taps],
    }
    gates, channels = Interned[Gate](), Interned[tuple[Term, ...]]()

    def written(instruction: Instruction) -> list[object]:
        if isinstance(instruction, Step):
            return ["step", tables(instruction.table), instruction.targets, instruction.controls, instruction.values]
        if isinstance(instruction, Subsystem):
            return ["frame", ensembles(instruction.ensemble), instruction.qudits, instruction.wires]
        if isinstance(instruction, PostponedGate):
            return ["gate", gates(instruction.gate), instruction.sites, instruction.guards]
        if isinstance(instruction, PostponedChannel):
            return ["channel", channels(instruction.terms), instruction.sites, instruction.guards]
        assert isinstance(instruction, Readoff)
        return ["readoff", bases(instruction.basis), instruction.site, instruction.wire]

    if isinstance(state, TailState):
        body["tail"] = list(map(written, state.tail))
        body["channels"] = [[[_number(w), _columns(columns)] for w, columns in terms] for terms in channels.items]
    if state.error:
        body["error"] = text(state.error)
    if state.postponed:
        body["deferrals"] = [
            [block.qudits, [[gates(gate), sites, guards] for gate, sites, guards, _ in block.gates]]
            for block in state.postponed
        ]
    if state.postponed or isinstance(state, TailState):
        body["gates"] = [[gate.dims, gate.control_values, _columns(gate.columns)] for gate in gates.items]
    if list(registers.items()) != list(registers_by_name(state.names).items()):
        body["registers"] = list(registers.items())
    body |= {key: True for key, value in (("cut", state.cut), ("noisy", _is_batched(state.history))) if value}
    whole = {
        "format": FORMAT,
        "version": 2 if body.keys() & _SECOND_VERSION else 1,
        "report": as_json(findings),
        "names": state.names,
        "groups": state.groups,
        "distributions": [list(map(_number, distribution)) for distribution in distributions.items],
        "tables": list(tables.items),
        "bases": [[list(map(_number, vector)) for vector in basis] for basis in bases.items],
        "ensembles": [{"dims": e.dims, "labels": e.labels, "columns": _columns(e.columns)} for e in ensembles.items],
        **body,
    }
    lines = (f"{json.dumps(key)}: {_json(value)}" for key, value in whole.items())
    return "{" + ",\n ".join(lines) + "}\n"
