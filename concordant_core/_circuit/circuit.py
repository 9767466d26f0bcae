"""A circuit on a mixed product state."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self, SupportsIndex, TypeAlias

from concordant_core._circuit.formulas import Variable, conjunction, parse_formula
from concordant_core._circuit.gates import Gate
from concordant_core._circuit.library import named_gate
from concordant_core._circuit.operations import Action, Condition, Measurement, Operation, Oracle, Reset
from concordant_core._circuit.selections import select
from concordant_core._circuit.states import BasisLike, State, StateLike, listed, make_basis, make_state
from concordant_core._errors import InputError, quoted
from concordant_core._limits import active_limits
from concordant_core._numbers.parsing import Number, exact, quantity

Initial: TypeAlias = StateLike | Sequence[StateLike] | Mapping[Any, StateLike]


def whole(value: Any, what: str) -> int:
    if isinstance(value, bool) or not isinstance(value, SupportsIndex):
        raise InputError(f"{what} must be a whole number, not {quoted(value)}")
    return operator.index(value)


class Circuit:
    """Qudits in a mixed product state, and the operations on them.

    `qudits` is a number of qubits or a list of dimensions; `initial` is as for `set_initial`. In the
    methods that add a gate, `controls` are qudits that must have `control_values` (1 by default), and
    `when` maps classical bits to the values that they must have.

    Attributes, to be read and not changed: `dims`, `initial` and `names` (one for each qudit),
    `operations`, `bit_dims` and `bit_names` (one for each classical bit), `registers`, `bit_registers`,
    and `source` (the file's name). A reader may add remarks to `notes`, and set `line` to the line of the
    operations that it adds next.
    """

    def __init__(self, qudits: int | Sequence[int] = 0, initial: Initial | None = None) -> None:
        self.dims: list[int] = []
        self.initial: list[State] = []
        self.names: list[str] = []
        self.operations: list[Operation] = []
        self.bit_dims: list[int] = []
        self.bit_names: list[str] = []
        self.registers: dict[str, Sequence[int]] = {}
        self.bit_registers: dict[str, Sequence[int]] = {}
        self.source = ""
        self.line = 0
        self.notes: list[str] = []
        self._outputs: list[int] | None = None
        self._add_qudits(qudits, "q{}")
        if initial is not None:
            self.set_initial(initial)

    def __repr__(self) -> str:
        return f"<Circuit: {len(self.dims)} qudits, {len(self.operations)} operations>"

    def add_qudits(self, name: str, qudits: int | Sequence[int] | None = None) -> range:
        """Add a register in state 0, or one qubit called `name` if no size is given."""
        if name in self.registers:
            raise InputError(f"the name {quoted(name)} is declared twice")
        pattern = name.replace("{", "{{").replace("}", "}}")
        added = self._add_qudits(1, pattern) if qudits is None else self._add_qudits(qudits, pattern + "[{}]")
        self.registers[name] = added
        return added

    def add_bits(self, name: str, bits: int | Sequence[int]) -> range:
        """Add a register of classical bits (or digits, given their dimensions) that start as 0."""
        if name in self.bit_registers:
            raise InputError(f"the name {quoted(name)} is declared twice")
        dims = _dimensions(bits, len(self.bit_dims), "classical bits")
        self.bit_registers[name] = added = range(len(self.bit_dims), len(self.bit_dims) + len(dims))
        self.bit_dims += dims
        self.bit_names += [f"{name}[{k}]" for k in range(len(dims))]
        return added

    def set_initial(self, initial: Initial) -> Self:
        """Set initial states: one for all qudits, a list with one for each, or `{wires: state}`.

        Wires are an index or text such as `"all"`, `"0,3-7"` or `"q[3]"`, and later entries win. A state
        is text such as `"1"`, `"+"`, `"mixed"` or `"mixed:1/4"`, or `{"probs": [...], "basis": ...}`.
        """
        pairs: Iterable[tuple[Any, Any]]
        if isinstance(initial, Mapping) and not isinstance(initial.get("probs", ""), list | tuple):
            pairs = initial.items()
        elif isinstance(initial, Mapping | State | str | int):
            pairs = [("all", initial)]
        else:
            pairs = list(enumerate(listed(initial, "initial")))
            if len(pairs) != len(self.dims):
                raise InputError(f"there are {len(self.dims)} qudits but {len(pairs)} initial states")
        states = list(self.initial)
        for wires, spec in pairs:
            made: dict[int, State] = {}
            for qudit in select(str(wires), len(self.dims), self.registers, "qudit"):
                dimension = self.dims[qudit]
                states[qudit] = made.get(dimension) or made.setdefault(dimension, make_state(spec, dimension))
        self.initial = states
        return self

    def add(
        self,
        name: str,
        *targets: int,
        params: Sequence[Number] = (),
        controls: Sequence[int] = (),
        control_values: Sequence[int] | None = None,
        when: Mapping[int, int] | None = None,
    ) -> Self:
        """Add a named gate, such as `add("cx", 0, 1)` or `add("rz", 2, params=["pi/4"])`."""
        angles = [quantity(param).angle(self.notes) for param in listed(params, "params")]
        gate = named_gate(name, angles, self._dims_of(targets))
        return self._add_gate(gate, targets, controls, control_values, when)

    def add_matrix(
        self,
        matrix: Sequence[Sequence[Number]],
        *targets: int,
        controls: Sequence[int] = (),
        control_values: Sequence[int] | None = None,
        when: Mapping[int, int] | None = None,
    ) -> Self:
        """Add a unitary, times any non-zero factor. The first target is the most significant digit."""
        rows = [[exact(x) for x in listed(row, "a row of a matrix")] for row in listed(matrix, "a matrix")]
        gate = Gate.from_matrix(rows, self._dims_of(targets))
        return self._add_gate(gate, targets, controls, control_values, when)

    def add_permutation(
        self,
        images: Sequence[int],
        *targets: int,
        controls: Sequence[int] = (),
        control_values: Sequence[int] | None = None,
        when: Mapping[int, int] | None = None,
    ) -> Self:
        """Add the gate that takes each basis state `x` of the targets to `images[x]`."""
        table = [whole(image, "an entry of a permutation") for image in listed(images, "a permutation")]
        gate = Gate.from_permutation(table, self._dims_of(targets))
        return self._add_gate(gate, targets, controls, control_values, when)

    def add_oracle(
        self,
        function: str,
        *,
        controls: Sequence[int] = (),
        control_values: Sequence[int] | None = None,
        when: Mapping[int, int] | None = None,
    ) -> Self:
        """Add the phase `(-1)^f`, with `f` written like `"q0 & ~(q1 | q2) ^ q3"`."""
        formula, qubits = parse_formula(function)
        controls, values = self._controls(controls, control_values)
        if set(values) - {0, 1}:
            raise InputError("a phase oracle acts on qubits only")
        formula = conjunction([*(Variable(q, not value) for q, value in zip(controls, values, strict=True)), formula])
        return self._append(Oracle(formula), (*controls, *qubits), _conditions(when))

    def measure(
        self,
        qudit: int,
        bit: int | None = None,
        *,
        basis: BasisLike = "z",
        when: Mapping[int, int] | None = None,
    ) -> int:
        """Measure a qudit into the classical bit `bit`, or into a new one. Returns that bit."""
        (dimension,) = self._dims_of([qudit])
        vectors, conditions = make_basis(basis, dimension), _conditions(when)
        self._check_conditions(conditions)
        if bit is None:
            bit = len(self.bit_dims)
            self.bit_dims += _dimensions([dimension], bit, "classical bits")
            self.bit_names.append(self.names[qudit])
        self._append(Measurement(vectors, whole(bit, "a bit")), (int(qudit),), conditions)
        return bit

    def reset(self, qudit: int, state: StateLike = 0, *, when: Mapping[int, int] | None = None) -> Self:
        """Discard a qudit and prepare `state` in its place."""
        (dimension,) = self._dims_of([qudit])
        return self._append(Reset(make_state(state, dimension)), (int(qudit),), _conditions(when))

    def set_outputs(self, bits: Sequence[int]) -> Self:
        """Choose the classical bits of an outcome, and their order. By default it has all of them."""
        self._outputs = [self._bit(bit) for bit in bits]
        return self

    def name_qudits(self, name: str, qudits: Sequence[int]) -> Self:
        """Let `set_initial` call these qudits by a name, such as `inputs`."""
        self._dims_of(qudits)
        self.registers[name] = tuple(qudits)
        return self

    def extend(self, operations: Sequence[Operation]) -> Self:
        """Check operations and add them all. Readers call this, with the line of each."""
        active_limits().check("gates", len(self.operations) + len(operations), "the number of gates")
        size, dimension_of, fitting = len(self.dims), self.dims.__getitem__, set()
        for operation in operations:
            action, qudits, line, conditions = operation
            plain = not conditions and len(set(qudits)) == len(qudits) > 0 and min(qudits) >= 0 and max(qudits) < size
            if not plain or (key := (action, *map(dimension_of, qudits))) not in fitting:
                try:
                    self._check(operation)
                except InputError as error:
                    raise error.at("", line) from None
                if plain:
                    fitting.add(key)
        self.operations += operations
        return self

    def _append(self, action: Action, qudits: tuple[int, ...], conditions: tuple[Condition, ...]) -> Self:
        return self.extend([Operation(action, qudits, self.line, conditions)])

    def _check(self, operation: Operation) -> None:
        action, qudits, _, conditions = operation
        dims = self._dims_of(qudits)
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
            if set(dims) != {2}:
                raise InputError("a phase oracle acts on qubits only")
        elif dims != (len(action.basis if isinstance(action, Measurement) else action.state.basis),):
            raise InputError(f"this {action.name} does not fit qudits of dimensions {list(dims)}")
        elif isinstance(action, Measurement) and self.bit_dims[self._bit(action.bit)] != dims[0]:
            raise InputError(f"the bit {self.bit_names[action.bit]} and the qudit differ in dimension")
        self._check_conditions(conditions)

    def _add_qudits(self, qudits: int | Sequence[int], pattern: str) -> range:
        dims = _dimensions(qudits, len(self.dims), "qudits")
        zero = {dimension: make_state(0, dimension) for dimension in set(dims)}
        self.dims += dims
        self.initial += map(zero.__getitem__, dims)
        self.names += map(pattern.format, range(len(dims)))
        return range(len(self.dims) - len(dims), len(self.dims))

    def _dims_of(self, qudits: Sequence[int]) -> tuple[int, ...]:
        dims = self.dims
        for qudit in qudits:
            if not 0 <= (qudit if type(qudit) is int else whole(qudit, "a qudit")) < len(dims):
                raise InputError(f"there is no qudit {quoted(qudit)[1:-1]}: there are {len(dims)}, counted from 0")
        return tuple([dims[qudit] for qudit in qudits])

    def _bit(self, bit: int) -> int:
        if not 0 <= whole(bit, "a bit") < len(self.bit_dims):
            raise InputError(f"there is no classical bit {bit}: there are {len(self.bit_dims)}")
        return int(bit)

    def _check_conditions(self, conditions: tuple[Condition, ...]) -> None:
        for condition in conditions:
            if len(set(condition.bits)) != len(condition.bits):
                raise InputError("a condition names a bit twice")
            for bit, value in zip(condition.bits, condition.values, strict=True):
                dimension = self.bit_dims[self._bit(bit)]
                if not 0 <= value < dimension:
                    raise InputError(f"the bit {self.bit_names[bit]} cannot have the value {value}")

    def _add_gate(
        self,
        gate: Gate,
        targets: Sequence[int],
        controls: Sequence[int],
        values: Sequence[int] | None,
        when: Mapping[int, int] | None,
    ) -> Self:
        if not targets:
            raise InputError("a gate needs at least one target")
        controls, values = self._controls(controls, values)
        return self._append(gate.controlled(values), (*controls, *map(int, targets)), _conditions(when))

    def _controls(self, controls: Sequence[int], values: Sequence[int] | None) -> tuple[list[int], list[int]]:
        controls = listed(controls, "controls")
        self._dims_of(controls)
        values = [1] * len(controls) if values is None else listed(values, "control_values")
        if len(values) != len(controls):
            raise InputError(f"there are {len(controls)} controls but {len(values)} control values")
        return list(map(int, controls)), [whole(value, "a control value") for value in values]


def _conditions(when: Mapping[int, int] | None) -> tuple[Condition, ...]:
    if not when:
        return ()
    values = tuple(whole(value, "the value of a bit") for value in when.values())
    return (Condition(tuple(whole(bit, "a bit") for bit in when), values),)


def _dimensions(spec: int | Sequence[int], present: int, noun: str) -> list[int]:
    limits = active_limits()
    if not hasattr(spec, "__iter__"):
        count = whole(spec, f"the number of {noun}")
        if count < 0:
            raise InputError(f"the number of {noun} cannot be negative")
        limits.check("qudits", present + count, f"the number of {noun}")
        return [2] * count
    dims = [whole(dimension, "a dimension") for dimension in listed(spec, "dims")]
    limits.check("qudits", present + len(dims), f"the number of {noun}")
    if min(dims, default=2) < 2:
        raise InputError("a dimension must be 2 or more")
    limits.check("dimension", max(dims, default=2), "the dimension of a qudit")
    return dims
