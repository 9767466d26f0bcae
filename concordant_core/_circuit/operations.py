"""What a circuit is a list of."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from concordant_core._circuit.formulas import Formula
from concordant_core._circuit.gates import Gate
from concordant_core._circuit.states import State
from concordant_core._numbers.vectors import Basis


@dataclass(frozen=True, eq=False)
class Oracle:
    """The phase `(-1)^f` for a Boolean function of the qubits."""

    formula: Formula
    name = "phase_oracle"


@dataclass(frozen=True, eq=False)
class Measurement:
    """Writes k to the classical bit `bit`, and leaves the qudit in the k-th vector of `basis`."""

    basis: Basis
    bit: int
    name = "measure"


@dataclass(frozen=True, eq=False)
class Reset:
    """Discards the qudit and prepares `state` in its place."""

    state: State
    name = "reset"


class Condition(NamedTuple):
    """True if all these classical bits have these values; if `negated`, true unless they do."""

    bits: tuple[int, ...]
    values: tuple[int, ...]
    negated: bool = False


Action: TypeAlias = Gate | Oracle | Measurement | Reset


class Operation(NamedTuple):
    """An action on qudits, done if all `conditions` hold. `line` is its place in the file, or 0."""

    action: Action
    qudits: tuple[int, ...]
    line: int = 0
    conditions: tuple[Condition, ...] = ()
