"""Cirq's channels and confusion maps as exact ones."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import cirq
import numpy as np

from concordant_cirq._gates import Layer, exact_gate
from concordant_cirq._matrices import dimension, kraus_operators
from concordant_core import InputError, exact
from concordant_core.interfaces.converters import (
    active_limits,
    rounded_channel,
    rounded_distribution,
    rounded_pauli_noise,
)
from concordant_core.interfaces.readers import Channel, ReadoutError, kraus_channel, named_channel, pauli_noise


def _named(gate: Any) -> tuple[str, list[Any]] | None:
    """Only these classes themselves: a subclass may do something else."""
    kind = type(gate)
    if kind is cirq.GeneralizedAmplitudeDampingChannel:
        # Cirq's p is the probability of 0 in the state that the qubit relaxes towards.
        return "amplitude_damp", [gate.gamma, 1 - exact(gate.p)]
    rates = {cirq.AmplitudeDampingChannel: "amplitude_damp", cirq.PhaseDampingChannel: "phase_damp"}
    flips = {
        cirq.BitFlipChannel: "bit_flip",
        cirq.PhaseFlipChannel: "phase_flip",
        cirq.DepolarizingChannel: "depolarize",
    }
    return (rates[kind], [gate.gamma]) if kind in rates else (flips[kind], [gate.p]) if kind in flips else None


def is_named(gate: Any) -> bool:
    """Whether the gate is a channel that needs no matrix, at any width."""
    return type(gate) is cirq.AsymmetricDepolarizingChannel or _named(gate) is not None


def controlled_channel(gate: Any, layers: Sequence[Layer], name: str) -> Any:
    """A mixture under controls as one gate of Cirq's, since our channels have no controls."""
    size = math.prod([*cirq.qid_shape(gate), *(dimension(controls) for controls, _ in layers)])
    active_limits().check("dimension", size, f"the dimension of {name} with its controls")
    if not isinstance(gate, cirq.Gate) or not cirq.has_mixture(gate):
        raise InputError(f"{name} stands under a control, which is not supported: it is no mixture of gates")
    for controls, values in reversed(layers):
        gate = cirq.ControlledGate(gate, None, cirq.SumOfProducts(values), cirq.qid_shape(controls))
    return gate


def _paulis(strings: dict[str, float], notes: list[str]) -> Channel:
    """Cirq works out the identity's probability in floats, so it is worked out again where it is what is left."""
    errors = {string: p for string, p in strings.items() if string.strip("I")}
    if errors and math.isclose(math.fsum(strings.values()), 1, rel_tol=1e-15):
        with suppress(InputError):
            return pauli_noise(errors)
    return rounded_pauli_noise(strings, notes)


def exact_channel(gate: Any, notes: list[str]) -> Channel:
    """A named channel keeps its parameters as the decimals that they print as. Any other is read from its floats."""
    dims = cirq.qid_shape(gate)
    if named := _named(gate):
        return named_channel(*named, dims)
    if type(gate) is cirq.AsymmetricDepolarizingChannel:
        return _paulis(gate.error_probabilities, notes)
    if isinstance(gate, cirq.RandomGateChannel) and cirq.has_unitary(gate.sub_gate):
        rows, chance = exact_gate(gate.sub_gate).rows(), exact(gate.probability)
        return kraus_channel([rows, np.eye(len(rows), dtype=int).tolist()], dims, [chance, 1 - chance])
    return rounded_channel(kraus_operators(gate), dims, notes)


def confusion(gate: Any, bits: Sequence[int], notes: list[str]) -> Iterator[ReadoutError]:
    """The errors on a measurement's bits, which are already inverted. A confusion map is about the bits before that."""
    places = [place for group in gate.confusion_map for place in group]
    if len(set(places)) < len(places):
        raise InputError(f"the confusion maps of {gate.key!r} overlap, and Cirq's simulators differ on what that means")
    dims, mask = cirq.qid_shape(gate), gate.full_invert_mask()
    for group, matrix in gate.confusion_map.items():
        order = np.arange(len(matrix)).reshape([dims[place] for place in group])
        for axis, place in enumerate(group):
            order = order.take([1, 0, *range(2, dims[place])], axis) if mask[place] else order
        table = np.asarray(matrix)[np.ix_(order.ravel(), order.ravel())]
        if not np.array_equal(table, matrix):
            notes.append(f"the confusion map of {gate.key!r} acts before its invert mask, as Cirq's manual says")
        rows = tuple(tuple(rounded_distribution(row, notes)) for row in table)
        yield ReadoutError(tuple(bits[place] for place in group), rows)
