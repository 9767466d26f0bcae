"""What a circuit is a list of."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from concordant_core._base.errors import InputError, quoted
from concordant_core._circuit.classical.arithmetic import logic_of
from concordant_core._circuit.classical.expressions import Expression, Operand
from concordant_core._circuit.classical.formulas import ALWAYS
from concordant_core._circuit.classical.logic import Logic
from concordant_core._circuit.quantum.channels import Channel
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.states import Distribution, State, make_probability
from concordant_core._numbers.reading.parsing import Number
from concordant_core._numbers.vectors import Basis


@dataclass(frozen=True, eq=False)
class Oracle:
    """The phase `(-1)^f` for a Boolean function of the qubits."""

    formula: Logic
    name = "phase_oracle"

    @staticmethod
    def minus_one() -> Oracle:
        """The global phase -1. It has no qudits."""
        return Oracle(ALWAYS)


@dataclass(frozen=True, eq=False)
class Measurement:
    """Writes k to the classical bit `bit`, and leaves the qudit in the k-th vector of `basis`.

    A `demolition` must be followed by a `Reset` of its qudit under the same conditions, which must not read `bit`. The
    two are one event, so the state between them is no state of the circuit.
    """

    basis: Basis
    bit: int
    demolition: bool = False
    name = "measure"


@dataclass(frozen=True, eq=False)
class Reset:
    """Discards the qudit and prepares `state` in its place."""

    state: State
    name = "reset"


@dataclass(frozen=True, eq=False)
class Assignment:
    """Sets classical `bits` to functions of the bits as they were. It has no qudits."""

    bits: tuple[int, ...]
    logic: Logic
    name = "assign"

    @staticmethod
    def of(bits: Sequence[int], value: Operand, bit_dims: Sequence[int]) -> Assignment:
        """The assignment of a value's lowest bits, the first lowest, in a circuit with these `bit_dims`."""
        if not isinstance(value, Expression | int):
            raise InputError(f"the value must be an Expression or a whole number, not {quoted(value)}")

        def dimension(bit: int) -> int:
            if not 0 <= bit < len(bit_dims):
                raise InputError(f"there is no classical bit {bit}: there are {len(bit_dims)}")
            return bit_dims[bit]

        return Assignment(tuple(bits), logic_of(value, len(bits), dimension))


@dataclass(frozen=True, eq=False)
class ReadoutError:
    """Noise on classical `bits`: their joint value x becomes y with probability `table[x][y]`. It has no qudits.

    The first bit is the most significant digit.
    """

    bits: tuple[int, ...]
    table: tuple[Distribution, ...]
    name = "readout_error"

    @staticmethod
    def flip(bit: int, probability: Number) -> ReadoutError:
        """The error that flips one bit with this probability."""
        return ReadoutError((bit,), _flips(probability))


@lru_cache(maxsize=256, typed=True)
def _flips(probability: Number) -> tuple[Distribution, ...]:
    flips = make_probability(probability)
    return (1 - flips, flips), (flips, 1 - flips)


class Condition(NamedTuple):
    """True if all these classical bits have these values; if `negated`, true unless they do."""

    bits: tuple[int, ...]
    values: tuple[int, ...]
    negated: bool = False


Action: TypeAlias = Gate | Oracle | Channel | Measurement | Reset | Assignment | ReadoutError


class Operation(NamedTuple):
    """An action on qudits, done if all `conditions` hold. `line` is its place in the file, or 0."""

    action: Action
    qudits: tuple[int, ...]
    line: int = 0
    conditions: tuple[Condition, ...] = ()


def bits_read(operation: Operation) -> list[int]:
    action = operation.action
    own = (
        action.logic.digits()
        if isinstance(action, Assignment)
        else action.bits
        if isinstance(action, ReadoutError)
        else ()
    )
    return [*own, *(bit for condition in operation.conditions for bit in condition.bits)]


def bits_written(action: Action) -> Sequence[int]:
    return (
        (action.bit,)
        if isinstance(action, Measurement)
        else action.bits
        if isinstance(action, Assignment | ReadoutError)
        else ()
    )
