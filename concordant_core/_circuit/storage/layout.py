"""The qudits and bits of a circuit, and whether operations fit them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from math import prod
from typing import NamedTuple

from concordant_core._base.errors import InputError, quoted
from concordant_core._circuit.operations import (
    Action,
    Assignment,
    Condition,
    Measurement,
    Operation,
    Oracle,
    ReadoutError,
)
from concordant_core._circuit.quantum.channels import Channel
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.states import whole


class Layout(NamedTuple):
    dims: Sequence[int]
    names: Sequence[str]
    bit_dims: Sequence[int]
    bit_names: Sequence[str]

    def dims_of(self, qudits: Sequence[int]) -> tuple[int, ...]:
        dims = self.dims
        for qudit in qudits:
            if not 0 <= (qudit if type(qudit) is int else whole(qudit, "a qudit")) < len(dims):
                raise InputError(f"there is no qudit {quoted(qudit)[1:-1]}: there are {len(dims)}, counted from 0")
        return tuple([dims[qudit] for qudit in qudits])

    def bit(self, bit: int) -> int:
        if not 0 <= (bit if type(bit) is int else whole(bit, "a bit")) < len(self.bit_dims):
            raise InputError(f"there is no classical bit {bit}: there are {len(self.bit_dims)}")
        return int(bit)

    def bit_dimension(self, bit: int) -> int:
        return self.bit_dims[self.bit(bit)]

    def check_all(self, operations: Iterable[Operation]) -> None:
        size, dimension_of, fitting = len(self.dims), self.dims.__getitem__, set()
        for action, qudits, line, conditions in operations:
            plain = len(set(qudits)) == len(qudits) > 0 and min(qudits) >= 0 and max(qudits) < size
            try:
                if not plain or (key := (action, *map(dimension_of, qudits))) not in fitting:
                    self._check(action, qudits)
                    if plain:
                        fitting.add(key)
                if conditions:
                    self.check_conditions(conditions)
            except InputError as error:
                raise error.at("", line) from None

    def check_conditions(self, conditions: Sequence[Condition]) -> None:
        for condition in conditions:
            if len(set(condition.bits)) != len(condition.bits):
                raise InputError("a condition names a bit twice")
            for bit, value in zip(condition.bits, condition.values, strict=True):
                if not self.bit_dimension(bit) > value >= 0:
                    raise InputError(f"the bit {self.bit_names[bit]} cannot have the value {value}")

    def _check(self, action: Action, qudits: Sequence[int]) -> None:
        dims = self.dims_of(qudits)
        if len(set(qudits)) != len(qudits):
            twice = Counter(qudits).most_common(1)[0][0]
            raise InputError(f"the operand {quoted(self.names[twice])} is repeated")
        if isinstance(action, Gate):
            values = action.control_values
            if dims[len(values) :] != action.dims or not action.dims:
                raise InputError(f"the gate {action.name} does not fit qudits of dimensions {list(dims)}")
            for value, dimension in zip(values, dims, strict=False):
                if not 0 <= value < dimension:
                    raise InputError(f"a control of dimension {dimension} cannot have the value {value}")
        elif isinstance(action, Oracle):
            if set(dims) - {2}:
                raise InputError("a phase oracle acts on qubits only")
        elif isinstance(action, Assignment | ReadoutError):
            self._check_classical(action, qudits)
        elif isinstance(action, Channel):
            if dims != action.dims:
                raise InputError(f"the channel {action.name} does not fit qudits of dimensions {list(dims)}")
        elif dims != (len(action.basis if isinstance(action, Measurement) else action.state.basis),):
            raise InputError(f"this {action.name} does not fit qudits of dimensions {list(dims)}")
        elif isinstance(action, Measurement) and self.bit_dimension(action.bit) != dims[0]:
            raise InputError(f"the bit {self.bit_names[action.bit]} and the qudit differ in dimension")

    def _check_classical(self, action: Assignment | ReadoutError, qudits: Sequence[int]) -> None:
        dims = list(map(self.bit_dimension, action.bits))
        if qudits or len(set(action.bits)) != len(action.bits):
            raise InputError(f"{action.name} takes no qudits, and no bit twice")
        if isinstance(action, ReadoutError):
            if {len(action.table), *map(len, action.table)} != {prod(dims)} or not dims:
                raise InputError(
                    f"a readout error on digits of dimensions {dims} needs {prod(dims)} rows of {prod(dims)}"
                )
        elif set(dims) - {2}:
            raise InputError("only bits can be assigned, and not larger digits")
        else:
            self.check_conditions([Condition((n.left,), (n.right,)) for n in action.logic.nodes if n.operator == "is"])
