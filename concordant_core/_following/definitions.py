"""Calls of gate definitions, each as the one gate that it comes to: a permutation with phases.

Readers replace a call by its body, whose gates then share a line. A body is followed once, on all its inputs, and is
known again by its gates wherever it stands.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

import numpy as np

from concordant_core._base.errors import InputError
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.classical.logic import TRUE, Code, Literal
from concordant_core._circuit.operations import Operation
from concordant_core._circuit.quantum.gates import Gate, superposes
from concordant_core._circuit.storage.table import LINE
from concordant_core._config.config import Config
from concordant_core._following.blocks import Blocks
from concordant_core._following.gates import Gates
from concordant_core._following.habits import QUICK_HABITS, Habit
from concordant_core._following.numbers import Numbers
from concordant_core._following.occurring import all_inputs
from concordant_core._following.referee import Referee
from concordant_core._following.steering import Steering
from concordant_core._labels.digits import join
from concordant_core._networks.panel import Panel
from concordant_core._networks.sampled_network import Network
from concordant_core._numbers.angles import Angle, angle_sum
from concordant_core._numbers.effort import metered

# Windows and tables remember narrower bodies step by step. A wider one would be too large a gate.
_NARROWEST, _WIDEST = 4, 10
_SHORTEST, _LONGEST = 8, 4096
# After so many bodies that came to no such gate, no new one is tried. Each may take this share of the exact work.
_MOST_FAILURES, _SHARE = 4, 16


class Call(NamedTuple):
    """The operations in `span` do what this one does, up to a global phase."""

    span: range
    operation: Operation


@dataclass
class _Body:
    """The bodies that begin with some gates. One `ends` here, as a `gate` unless it is of no use."""

    longer: dict[Hashable, _Body] = field(default_factory=dict)
    ends: bool = False
    gate: Gate | None = None


def calls_in(circuit: Circuit, config: Config) -> list[Call]:
    found, bodies, failures = [], _Body(), 0
    for span in _long_lines(circuit):
        operations = [circuit.operations[index] for index in span]
        start = 0 if len({qubit for each in operations for qubit in each.qudits}) >= _NARROWEST else len(span)
        while start < len(span):
            # The gates before the first that makes a superposition need no working out.
            if not (superposes(operations[start].action) and _may_join(operations[start], circuit)):
                start += 1
                continue
            ahead = operations[start : start + _LONGEST]
            body, length, qubits = _walk(bodies, ahead, grow=False)
            if not body.ends:
                if failures == _MOST_FAILURES:
                    break
                length, gate = _worked_out(ahead, circuit, config)
                failures += gate is None
                body, length, qubits = _walk(bodies, ahead[:length], grow=True)
                body.ends, body.gate = True, gate
            if body.gate and len(qubits) >= _NARROWEST:
                found.append(Call(span[start : start + length], Operation(body.gate, qubits, ahead[0].line)))
            start += length
    return found


def with_calls(operations: Sequence[Operation], calls: Sequence[Call]) -> Iterator[tuple[int, Operation]]:
    """Each operation that is left, with its index. A call has that of its last gate."""
    done = 0
    for span, operation in calls:
        yield from ((index, operations[index]) for index in range(done, span.start))
        yield span[-1], operation
        done = span.stop
    yield from ((index, operations[index]) for index in range(done, len(operations)))


def _long_lines(circuit: Circuit) -> list[range]:
    if not circuit.expanded:
        return []
    lines = circuit.operations.matrix()[:, LINE]
    bounds = np.flatnonzero(np.diff(lines, prepend=-1, append=-1))
    long = np.flatnonzero(np.diff(bounds) >= _SHORTEST)
    return list(map(range, bounds[long].tolist(), bounds[long + 1].tolist()))


def _may_join(operation: Operation, circuit: Circuit) -> bool:
    action, qudits, _, conditions = operation
    return (
        isinstance(action, Gate) and not action.rounded and not conditions and {circuit.dims[q] for q in qudits} == {2}
    )


def _walk(body: _Body, operations: Sequence[Operation], grow: bool) -> tuple[_Body, int, tuple[int, ...]]:
    """As far as these gates are known, or with `grow` all the way. Also how far that is, and their qubits."""
    places: dict[int, int] = {}
    for length, (action, qubits, _, conditions) in enumerate(operations):
        key = action, conditions, tuple([places.setdefault(qubit, len(places)) for qubit in qubits])
        if not grow and key not in body.longer:
            return body, length, tuple(places)
        body = body.longer.get(key) or body.longer.setdefault(key, _Body())
        if body.ends:
            return body, length + 1, tuple(places)
    return body, len(operations), tuple(places)


def _worked_out(operations: Sequence[Operation], circuit: Circuit, config: Config) -> tuple[int, Gate | None]:
    """How many of the first gates come to one, and that gate. If none do, how many were tried."""
    places, gates = dict[int, int](), []
    for operation in operations:
        sites = [places.setdefault(qubit, len(places)) for qubit in operation.qudits]
        if len(places) > _WIDEST or not _may_join(operation, circuit):
            break
        assert isinstance(operation.action, Gate)
        gates.append((operation.action, sites))
    for habit in QUICK_HABITS:
        with suppress(InputError), metered(config.limits.exact_work // _SHARE):
            if found := _first_relabelling(gates, habit, config):
                return found
    return max(len(gates), 1), None


def _first_relabelling(
    gates: Sequence[tuple[Gate, Sequence[int]]], habit: Habit, config: Config
) -> tuple[int, Gate] | None:
    network, width = Network(), 0
    inputs = [network.variable(rank) for rank in range(_WIDEST)]
    codes: list[Code] = [(literal,) for literal in inputs]
    blocks = Blocks(network, Numbers(), (2,) * _WIDEST, codes, habit.room_in(config.window))
    referee = Referee(network, Panel.of(config, lambda *_: None), inputs, TRUE)
    steering = Steering(blocks, referee)
    followed = Gates(blocks, steering, referee, habit)
    for length, (gate, sites) in enumerate(gates, 1):
        followed.apply(gate, sites)
        width = max(width, 1 + max(sites))
        # The last qubit to be steered may be waiting for no gate.
        while len(steering.variables) == len(blocks.block_of) > 0 and any(map(steering.release, list(blocks.block_of))):
            pass
        if not blocks.block_of and not steering.variables:
            return (length, _gate_of(blocks, inputs[:width])) if blocks.phases_lost_at is None else None
    return None


def _gate_of(blocks: Blocks, inputs: Sequence[Literal]) -> Gate:
    """Lane x is the input x, whose first qubit is the most significant."""
    dims, full = (2,) * len(inputs), (1 << (1 << len(inputs))) - 1
    leaves = {literal >> 1: word for literal, word in zip(reversed(inputs), all_inputs(len(inputs)), strict=True)}
    words, turns = blocks.network.words(lambda node: leaves.get(node, 0), full), blocks.ledger.totals(blocks.numbers)
    columns = []
    for lane in range(1 << len(inputs)):
        image = join(((words[bit >> 1] >> lane ^ bit) & 1 for (bit,) in blocks.codes[: len(inputs)]), dims)
        angle = reduce(angle_sum, (each for node, each in turns.items() if words[node] >> lane & 1), Angle())
        columns.append(((image, angle.phase()),))
    return Gate("definition", dims, tuple(columns))
