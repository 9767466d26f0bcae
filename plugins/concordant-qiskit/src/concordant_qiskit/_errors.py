"""Aer's errors as exact channels. They are read from `to_dict`, which is all that Aer's simulator sees of them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from qiskit.quantum_info import Operator, Pauli

from concordant_core import InputError
from concordant_core.interfaces.converters import (
    active_limits,
    rounded_channel,
    rounded_distribution,
    rounded_pauli_noise,
)
from concordant_core.interfaces.readers import (
    Channel,
    Operation,
    ReadoutError,
    kraus_channel,
    pauli_noise,
)
from concordant_qiskit._gates import mirrored, single_gate, standard_gate

# Each sequence of instructions, which are given by number, with the probability that it acts.
Mixture = dict[tuple[int, ...], float]
# The same with the instructions themselves.
Terms = Sequence[tuple[Sequence[Mapping[str, Any]], float]]
_RESET = ([[1, 0], [0, 0]], [[0, 1], [0, 0]])


def readout_error(table: Any, bits: Sequence[int], notes: list[str]) -> Operation:
    """Aer's first bit is the least significant digit."""
    rows = tuple(tuple(rounded_distribution(row, notes)) for row in table)
    return Operation(ReadoutError(tuple(bits[::-1]), rows), ())


def kraus_error(operators: Sequence[Any], notes: list[str]) -> Channel:
    dims = (2,) * (len(operators[0]).bit_length() - 1)
    return rounded_channel([mirrored(operator) for operator in operators], dims, notes)


def quantum_error(error: Mapping[str, Any], notes: list[str]) -> list[Operation]:
    """The channels that act one after another, on the error's own qubits."""
    if error["type"] == "plerror":
        return list(_lindblad(error))
    instructions: list[Mapping[str, Any]] = []
    numbers: dict[tuple[Any, ...], int] = {}
    mixture: Mixture = defaultdict(float)
    for circuit, probability in zip(error["instructions"], error["probabilities"], strict=True):
        keys = [(each["name"], *each["qubits"], np.array(each.get("params", ())).tobytes()) for each in circuit]
        for key, each in zip(keys, circuit, strict=True):
            if numbers.setdefault(key, len(numbers)) == len(instructions):
                instructions.append(each)
        mixture[tuple(numbers[key] for key in keys)] += float(probability)
    stages = ([([instructions[k] for k in term], p) for term, p in stage.items()] for stage in _stages(mixture))
    return [operation for stage in stages for operation in _channel(stage, notes)]


def _lindblad(error: Mapping[str, Any]) -> Iterator[Operation]:
    for (generator,), rate in zip(error["instructions"], error["rates"], strict=True):
        letters = _letters([generator])
        if letters := {qubit: letter for qubit, letter in (letters or {}).items() if letter != "I"}:
            yield Operation(pauli_noise({"".join(letters.values()): -math.expm1(-2 * rate) / 2}), tuple(letters))


def _stages(mixture: Mixture) -> list[Mixture]:
    """Undo `compose` and `tensor`, which multiply independent errors out into one list of rounded products."""
    likeliest = max(mixture, key=mixture.__getitem__)
    for cut in range(1, len(likeliest)):
        head, tail = likeliest[:cut], likeliest[cut:]
        firsts = {term[: -len(tail)]: p for term, p in mixture.items() if term[-len(tail) :] == tail}
        seconds = {term[cut:]: p for term, p in mixture.items() if term[:cut] == head}
        firsts, seconds = _normalised(firsts), _normalised(seconds)
        if len(firsts) * len(seconds) == len(mixture) and all(
            math.isclose(mixture.get(a + b, 0), firsts[a] * seconds[b], rel_tol=1e-14)
            for a, b in product(firsts, seconds)
        ):
            return _stages(firsts) + _stages(seconds)
    return [mixture]


def _normalised(mixture: Mixture) -> Mixture:
    total = math.fsum(mixture.values())
    return {term: p / total for term, p in mixture.items()}


def _letters(circuit: Sequence[Mapping[str, Any]]) -> dict[int, str] | None:
    """The Pauli string that the circuit is, up to a phase, if it has only Pauli gates."""
    letters: dict[int, str] = {}
    for each in circuit:
        if each["name"] not in ("pauli", "id", "x", "y", "z"):
            return None
        label = each["params"][0].lstrip("+-i") if each["name"] == "pauli" else each["name"][0].upper()
        for qubit, letter in zip(each["qubits"], reversed(label), strict=True):
            letters[qubit] = "IXYZ"["IXYZ".index(letters.get(qubit, "I")) ^ "IXYZ".index(letter)]
    return letters


def _channel(terms: Terms, notes: list[str]) -> Iterator[Operation]:
    qubits = tuple(sorted({qubit for circuit, _ in terms for each in circuit for qubit in each["qubits"]}))
    strings: dict[str, float] = defaultdict(float)
    for circuit, probability in terms:
        if (letters := _letters(circuit)) is None:
            yield Operation(_mixed_gates(terms, qubits, notes) or _kraus(terms, qubits, notes), qubits)
            return
        strings["".join(letters.get(qubit, "I") for qubit in qubits)] += probability
    if set(strings) != {"I" * len(qubits)}:
        yield Operation(rounded_pauli_noise(strings, notes), qubits)


def _check_entries(count: int, qubits: Sequence[int]) -> None:
    """An error is a short list of small instructions, but its operators each cover all of its qubits."""
    limits = active_limits()
    limits.check("dimension", 2 ** len(qubits), "the dimension of this error")
    limits.check("amplitudes", count * 4 ** len(qubits), "the number of entries in this error's Kraus operators")


def _mixed_gates(terms: Terms, qubits: Sequence[int], notes: list[str]) -> Channel | None:
    """A mixture of standard gates keeps their exact angles, which their matrices would not show."""
    _check_entries(len(terms), qubits)
    matrices: list[Any] = []
    for circuit, _ in terms:
        if all(each["name"] == "id" for each in circuit):
            matrices.append(np.eye(2 ** len(qubits), dtype=int).tolist())
            continue
        first, *others = circuit
        gate = single_gate(standard_gate(first["name"], first.get("params", ())), notes)
        if others or gate is None or gate.control_values or tuple(first["qubits"]) != qubits:
            return None
        matrices.append([[entry / gate.scale() for entry in row] for row in gate.rows()])
    return kraus_channel(matrices, (2,) * len(qubits), rounded_distribution([p for _, p in terms], notes))


def _operators(instruction: Mapping[str, Any]) -> Sequence[Any]:
    name, params = instruction["name"], instruction.get("params", ())
    if name in ("kraus", "unitary"):
        return list(params)
    if name == "reset":
        return _RESET
    if (gate := Pauli(params[0]) if name == "pauli" else standard_gate(name, params)) is None:
        raise InputError(f"the instruction {name!r} is not supported inside an error")
    return [Operator(gate).data]


def _kraus(terms: Terms, qubits: Sequence[int], notes: list[str]) -> Channel:
    count = sum(math.prod(len(_operators(each)) for each in circuit) for circuit, _ in terms)
    _check_entries(count, qubits)
    operators = []
    for circuit, probability in terms:
        products = [Operator(math.sqrt(probability) * np.eye(2 ** len(qubits)))]
        for each in circuit:
            places = [qubits.index(qubit) for qubit in each["qubits"]]
            products = [done.compose(Operator(np.array(m)), places) for done in products for m in _operators(each)]
        operators += [operator.data for operator in products]
    return kraus_error(operators, notes)
