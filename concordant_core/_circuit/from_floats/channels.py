"""The exact noise that another library's floats are a rounding of.

Floats here only say which channel is meant. That channel is then checked exactly, and a note tells the user.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import product
from typing import TYPE_CHECKING, Any

from concordant_core._base.errors import InputError
from concordant_core._base.limits import active_limits
from concordant_core._circuit.from_floats.gates import (
    ROUNDING,
    Floats,
    as_root,
    exact_rows,
    rounded_gate,
    simple_fraction,
)
from concordant_core._circuit.quantum.channels import Channel, kraus_channel, named_channel, pauli, pauli_noise
from concordant_core._numbers.sums.phases import square_root

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Qiskit drops Kraus operators that weigh less than 1e-8, so a total can miss 1 by a few of those.
_MISS = 1e-7
# An entry below the first is rounding, and so is a probability below the second, which is a square of entries.
_NO_ENTRY, _NO_PROBABILITY = 1e-14, 1e-26
_MOST_PAULI_QUBITS = 4


def _note(notes: list[str], what: str, change: float) -> None:
    note = f"rounded floats were read as {what}, within 1e{math.ceil(math.log10(max(change, _NO_ENTRY)))}"
    if note not in notes:
        notes.append(note)


def _decimal(value: float) -> Fraction:
    return Fraction(repr(float(value)))


def _meant(value: float) -> Fraction:
    return Fraction(0) if value < _NO_PROBABILITY else simple_fraction(value) or _decimal(value)


def rounded_distribution(probabilities: Sequence[float], notes: list[str]) -> list[Fraction]:
    """Probabilities that sum to exactly 1. Each float is the decimal that it prints as, if those do.

    Otherwise a float within rounding of a simple fraction, or of another float, is that, and the largest take what
    is left.
    """
    values = [float(p) for p in probabilities]
    if not (abs(sum(values) - 1) <= _MISS and min(values) >= -ROUNDING):
        raise InputError(f"probabilities must be 0 or more and sum to 1, but these sum to {sum(values)}")
    if sum(found := [_decimal(value) for value in values]) == 1 and min(found) >= 0:
        return found
    meanings, last = {}, -1.0
    for value in sorted(set(values)):
        last = last if value - last <= min(ROUNDING, value * 1e-9) else value
        meanings[value] = _meant(last)
    found = [meanings[value] for value in values]
    largest = max(found)
    share = (1 - sum(found, Fraction(0))) / found.count(largest)
    found = [p + share if p == largest else p for p in found]
    _note(notes, "probabilities that sum to 1", max(abs(p - value) for p, value in zip(found, values, strict=True)))
    return found


def rounded_pauli_noise(strings: Mapping[str, float], notes: list[str]) -> Channel:
    """The channel of Pauli strings, the identity among them, whose probabilities sum to 1 within rounding."""
    found = dict(zip(strings, rounded_distribution(list(strings.values()), notes), strict=True))
    size = len(next(iter(found)))
    errors = [p for string, p in found.items() if string != "I" * size]
    if len(errors) == 4**size - 1 and len(set(errors)) == 1:
        return named_channel("depolarize", [sum(errors)], (2,) * size)
    return pauli_noise(found)


def rounded_channel(operators: Sequence[Floats], dims: Sequence[int], notes: list[str]) -> Channel:
    """The exact channel that these Kraus operators are a rounding of, or an `InputError`.

    It is the first of these that fits: a qubit's damping, Pauli noise, a mixture of gates that `rounded_gate` knows,
    operators whose entries are roots of simple fractions, and the decimals as they print.
    """
    import numpy as np

    size = math.prod(dims)
    active_limits().check("dimension", size, "the dimension of this channel")
    kraus = np.array([operator for operator in operators if np.any(operator)], complex).reshape(-1, size, size)
    miss = float(abs(np.einsum("kab,kac->bc", kraus.conj(), kraus) - np.eye(size)).max())
    if not miss <= _MISS:
        raise InputError(f"the Kraus operators' M†M do not sum to the identity: they miss it by {miss:.2g}")
    for reading in (_damping, _paulis, _mixed_gates, _roots):
        with suppress(InputError):
            if channel := reading(kraus, dims):
                _note(notes, f"the exact channel {channel.name}", miss)
                return channel
    with suppress(InputError):
        return kraus_channel(kraus.tolist(), dims)
    raise InputError(
        "these Kraus operators are not recognisably exact. Use named channels or gates, or give the entries as "
        'text, as in Circuit.add_kraus([[[1, 0], [0, "sqrt(9/10)"]], ...], 0)'
    )


def _damping(kraus: NDArray[Any], dims: Sequence[int]) -> Channel | None:
    """Libraries keep damping as eigenvectors, whose entries are not simple. Its rates and coherence are."""
    if tuple(dims) != (2,):
        return None
    flat = kraus.reshape(-1, 4)
    choi = (flat.T @ flat.conj()).tolist()
    down, up, coherence = choi[1][1].real, choi[2][2].real, choi[0][3].real
    others = [choi[0][1], choi[0][2], choi[1][2], choi[1][3], choi[2][3], choi[0][3] - abs(coherence)]
    depolarizes = max(abs(down - up), abs(coherence - (1 - down - up))) <= _NO_ENTRY
    if max(map(abs, others)) > _NO_ENTRY or depolarizes:
        return None
    rates = [min(_meant(rate), Fraction(1)) for rate in (down, up)]
    most = (1 - rates[0]) * (1 - rates[1])
    if (factor := simple_fraction(coherence)) is not None and factor >= 0 and factor**2 <= most:
        return named_channel("relax", [*rates, factor])
    if (kept := simple_fraction(coherence**2)) is not None and kept <= most:
        return named_channel("relax", [*rates, square_root(kept)])
    # Rounding must not leave more coherence than a channel can keep.
    ceiling = Fraction(math.isqrt(int(most * 10**32)), 10**16)
    return named_channel("relax", [*rates, min(_decimal(abs(coherence)), ceiling)])


def _paulis(kraus: NDArray[Any], dims: Sequence[int]) -> Channel | None:
    import numpy as np

    if set(dims) != {2} or len(dims) > _MOST_PAULI_QUBITS:
        return None
    letters = {letter: np.array(pauli(letter).rows(), complex) for letter in "IXYZ"}
    strings = list(map("".join, product(letters, repeat=len(dims))))
    matrices = np.array([reduce(np.kron, map(letters.__getitem__, string)) for string in strings])
    parts = np.einsum("pab,kab->pk", matrices.conj(), kraus) / 2 ** len(dims)
    process = parts @ parts.conj().T
    if abs(process - np.diag(process.diagonal())).max() > _NO_ENTRY:
        return None
    return rounded_pauli_noise(dict(zip(strings, process.diagonal().real.tolist(), strict=True)), [])


def _without_phase(operator: NDArray[Any], weight: float) -> Floats:
    first = operator[abs(operator) > _NO_ENTRY * math.sqrt(weight)][0]
    rows: Floats = (operator * (abs(first) / first / math.sqrt(weight))).tolist()
    return rows


def _mixed_gates(kraus: NDArray[Any], dims: Sequence[int]) -> Channel:
    weights = (abs(kraus) ** 2).sum(axis=(1, 2)) / math.prod(dims)
    gates = [rounded_gate(_without_phase(*term), dims) for term in zip(kraus, weights, strict=True)]
    return kraus_channel([gate.rows() for gate in gates], dims, rounded_distribution(weights, []))


def _roots(kraus: NDArray[Any], dims: Sequence[int]) -> Channel:
    weights = (abs(kraus) ** 2).max(axis=(1, 2)).tolist()
    rows = [exact_rows(_without_phase(*term), as_root) for term in zip(kraus, weights, strict=True)]
    return kraus_channel(rows, dims, list(map(_meant, weights)))
