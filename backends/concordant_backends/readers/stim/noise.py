"""Stim's noise instructions as channels."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import product

from concordant_backends.readers.stim.syntax import Product, probabilities
from concordant_core import Limits
from concordant_core.interfaces.readers import Channel, named_channel, pauli_noise

_STRINGS = {
    "X_ERROR": ["X"],
    "Y_ERROR": ["Y"],
    "Z_ERROR": ["Z"],
    "PAULI_CHANNEL_1": ["X", "Y", "Z"],
    "PAULI_CHANNEL_2": list(map("".join, product("IXYZ", repeat=2)))[1:],
}
_DEPOLARIZING = {"DEPOLARIZE1": (2,), "DEPOLARIZE2": (2, 2)}
CHANNELS = {*_STRINGS, *_DEPOLARIZING}
# The noise that has a probability for each of several cases.
WITH_CASES = ("PAULI_CHANNEL_1", "PAULI_CHANNEL_2", "HERALDED_PAULI_CHANNEL_1")


def stim_channel(name: str, arguments: str | None) -> Channel:
    if name in _DEPOLARIZING:
        return named_channel("depolarize", probabilities(name, arguments, 1), _DEPOLARIZING[name])
    strings = _STRINGS[name]
    return pauli_noise(dict(zip(strings, probabilities(name, arguments, len(strings)), strict=True)), name)


def heralded(name: str, arguments: str | None) -> tuple[Fraction, Channel]:
    """The probability of the herald, and the channel that acts when it is 1."""
    given = probabilities(name, arguments, 1 if name == "HERALDED_ERASE" else 4)
    cases = given if len(given) == 4 else [given[0] / 4] * 4
    herald = sum(cases, Fraction(0))
    return herald, pauli_noise({letter: p / (herald or 1) for letter, p in zip("IXYZ", cases, strict=True)}, name)


def correlated(chain: Sequence[tuple[Fraction, Product]], limits: Limits) -> tuple[Channel, list[int]] | None:
    """One channel, and its qubits, for an `E` and its `ELSE`s: each has its chance if none before it has struck."""
    qubits = list(dict.fromkeys(qubit for _, error in chain for qubit in error.qubits))
    limits.check("expression", len(qubits) * len(chain), "the size of this chain of correlated errors")
    strings: dict[str, Fraction] = {}
    unstruck = Fraction(1)
    for p, error in chain:
        letters = dict(zip(error.qubits, error.letters, strict=True))
        string = "".join(letters.get(qubit, "I") for qubit in qubits)
        strings[string] = strings.get(string, 0) + unstruck * p
        unstruck *= 1 - p
        limits.check("digits", unstruck.denominator.bit_length() * 3 // 10, "the digits of a probability")
    return (pauli_noise(strings, "CORRELATED_ERROR"), qubits) if qubits else None
