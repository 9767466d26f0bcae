"""A circuit on a mixed product state."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from concordant_core._base.errors import InputError, quoted
from concordant_core._base.limits import active_limits
from concordant_core._circuit.classical.expressions import Operand
from concordant_core._circuit.classical.formulas import parse_formula
from concordant_core._circuit.initial_notes import notes_on_purposes, notes_on_resets
from concordant_core._circuit.intent import Intent
from concordant_core._circuit.noise_rules import NoiseRule, with_noise
from concordant_core._circuit.operations import (
    Action,
    Assignment,
    Condition,
    Measurement,
    Operation,
    Oracle,
    ReadoutError,
    Reset,
)
from concordant_core._circuit.quantum.channels import kraus_channel, named_channel, pauli_noise
from concordant_core._circuit.quantum.gates import Gate, written_gate
from concordant_core._circuit.quantum.library import named_gate
from concordant_core._circuit.quantum.states import (
    BasisLike,
    State,
    StateLike,
    listed,
    make_basis,
    make_distribution,
    make_probability,
    make_state,
    whole,
)
from concordant_core._circuit.selections import select
from concordant_core._circuit.storage.layout import Layout
from concordant_core._circuit.storage.table import Operations
from concordant_core._numbers.reading.parsing import Number, quantity

if TYPE_CHECKING:
    from numpy.typing import NDArray

Initial: TypeAlias = StateLike | Sequence[StateLike] | Mapping[Any, StateLike]


class Circuit:
    """Qudits in a mixed product state, and the operations on them.

    `qudits` is a number of qubits or a list of dimensions; `initial` is as for `set_initial`. In the
    methods that add a gate, `controls` are qudits that must have `control_values` (1 by default), and
    `when` maps classical bits to the values that they must have.

    Attributes, to be read and not changed: `dims`, `initial` and `names` (one for each qudit),
    `operations`, `bit_dims` and `bit_names` (one for each classical bit), `registers`, `bit_registers`,
    and `source` (the file's name). A reader may add remarks to `notes`, add the names of gates that it replaced by
    their bodies to `expanded`, and set `line` to the line of the operations that it adds next.
    """

    def __init__(self, qudits: int | Sequence[int] = 0, initial: Initial | None = None) -> None:
        self.dims: list[int] = []
        self.initial: list[State] = []
        self.names: list[str] = []
        self.operations = Operations()
        self.bit_dims: list[int] = []
        self.bit_names: list[str] = []
        self.registers: dict[str, Sequence[int]] = {}
        self.bit_registers: dict[str, Sequence[int]] = {}
        self.source = ""
        self.line = 0
        self.notes: list[str] = []
        self.expanded: set[str] = set()
        self._outputs: list[int] | None = None
        self._variables: set[int] = set()
        self._intent = Intent()
        self._purposes: dict[int, str] = {}
        self._start_is_chosen = False
        self._layout = Layout(self.dims, self.names, self.bit_dims, self.bit_names)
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
        self.bit_registers[name] = added = self._add_bits(name, bits)
        return added

    def add_variable(self, name: str, bits: int) -> range:
        """Add classical bits that start as 0 and are no part of an outcome.

        They are part of the state, so assign 0 to a copy of a result once it has served.
        """
        added = self._add_bits(name, whole(bits, "the number of bits"))
        self._variables.update(added)
        return added

    def add_inputs(self, bits: Sequence[int]) -> range:
        """Make classical bits inputs. Each is read, now, from a new qudit whose state `set_initial` chooses."""
        bits = list(map(self._layout.bit, listed(bits, "bits")))
        added = self._add_qudits([self.bit_dims[bit] for bit in bits], "")
        self.names[added.start :] = [self.bit_names[bit] for bit in bits]
        self._intent = replace(self._intent, sources=self._intent.sources.union(added))
        reads = (Measurement(make_basis("z", self.bit_dims[bit]), bit) for bit in bits)
        self.extend([Operation(read, (qudit,), self.line) for read, qudit in zip(reads, added, strict=True)])
        return added

    def set_initial(self, initial: Initial) -> Self:
        """Set initial states: one for all qudits, a list with one for each, or `{wires: state}`.

        Wires are an index or text such as `"all"`, `"0,3-7"` or `"q[3]"`, and later entries win. A state
        is text such as `"1"`, `"+"`, `"mixed"` or `"mixed:1/4"`, or `{"probs": [...], "basis": ...}`.
        """
        if isinstance(initial, Mapping) and not isinstance(initial.get("probs", ""), list | tuple):
            states = self._with_states(initial)
        elif isinstance(initial, Mapping | State | str | int):
            states = self._with_states({"all": initial})
        else:
            if len(specs := listed(initial, "initial")) != len(self.dims):
                raise InputError(f"there are {len(self.dims)} qudits but {len(specs)} initial states")
            states = list(map(make_state, specs, self.dims))
        self.notes += notes_on_resets(self.operations, self.initial, states, self.names)
        self.notes += notes_on_purposes(self._purposes, self.initial, states, self.names)
        self.initial, self._start_is_chosen = states, True
        return self

    def explain_initial(self, qudits: Sequence[int], purpose: str) -> Self:
        """Say what these qudits' initial states stand for, such as `"the X_ERROR at line 3"`.

        If `set_initial` changes one later, a note says that the new state "replaces" that `purpose`.
        """
        self._layout.dims_of(qudits := listed(qudits, "qudits"))
        self._purposes |= dict.fromkeys(map(int, qudits), purpose)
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
        angles = [quantity(param, self.notes).angle(self.notes) for param in listed(params, "params")]
        gate = named_gate(name, angles, self._layout.dims_of(targets))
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
        rows = [listed(row, "a row of a matrix") for row in listed(matrix, "a matrix")]
        gate = written_gate(rows, self._layout.dims_of(targets), self.notes)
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
        gate = Gate.from_permutation(table, self._layout.dims_of(targets))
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
        controls, values = self._controls(controls, control_values)
        if set(values) - {0, 1}:
            raise InputError("a phase oracle acts on qubits only")
        formula, qubits = parse_formula(function, zip(controls, values, strict=True))
        return self._append(Oracle(formula), (*controls, *qubits), _conditions(when))

    def add_channel(
        self, name: str, *targets: int, params: Sequence[Number] = (), when: Mapping[int, int] | None = None
    ) -> Self:
        """Add a named channel, such as `add_channel("depolarize", 0, 1, params=["1/100"])`."""
        channel = named_channel(name, params, self._layout.dims_of(targets))
        return self._append(channel, tuple(map(int, targets)), _conditions(when))

    def add_pauli_noise(
        self, strings: Mapping[str, Number], *targets: int, when: Mapping[int, int] | None = None
    ) -> Self:
        """Add Pauli strings that act with these probabilities, such as `{"XX": "1/8", "ZI": "1/4"}`."""
        return self._append(pauli_noise(strings), targets, _conditions(when))

    def add_kraus(
        self,
        operators: Sequence[Sequence[Sequence[Number]]],
        *targets: int,
        weights: Sequence[Number] | None = None,
        when: Mapping[int, int] | None = None,
    ) -> Self:
        """Add the channel `Σ w M ρ M†`, whose `Σ w M†M` must be exactly 1. The `weights` w are 1 by default."""
        if not targets:
            raise InputError("a channel needs at least one target")
        channel = kraus_channel(operators, self._layout.dims_of(targets), weights)
        return self._append(channel, tuple(map(int, targets)), _conditions(when))

    def add_readout_error(
        self, error: Number | Sequence[Sequence[Number]], *bits: int, when: Mapping[int, int] | None = None
    ) -> Self:
        """Add noise on classical bits: the probability that one bit flips, or a table.

        `error[x][y]` is the probability that x is recorded as y. The first bit is the most significant digit.
        """
        if isinstance(error, str) or not hasattr(error, "__iter__"):
            flips = make_probability(error)
            error = [[1 - flips, flips], [flips, 1 - flips]]
        table = tuple(make_distribution(listed(row, "a row of a readout error")) for row in error)
        return self._append(ReadoutError(tuple(map(self._layout.bit, bits)), table), (), _conditions(when))

    def add_noise(self, where: str, channel: str, params: Sequence[Number]) -> Self:
        """Put a named channel after each operation so far that `where` lists, as `--noise` does.

        `where` has `gates`, gate names, `measure` or `reset`, with commas. `depolarize` acts on all of an operation's
        qudits together, and other channels on each in turn. After a measurement, `bit_flip` flips the recorded bit.
        """
        rule, operations = NoiseRule(where, channel, listed(params, "params")), self.operations
        closing = []
        if "measure" in rule.where and outputs_of(self) is None:
            first = len(self.bit_dims)
            closing = [Operation(Measurement(make_basis("z", d), first + q), (q,)) for q, d in enumerate(self.dims)]
        noisy = Operations(with_noise(chain(operations, closing), rule, self.dims, self._intent.sources))
        active_limits().check("gates", len(noisy), "the number of gates")
        self.notes += [f"the noise after {word} has nothing to follow" for word in rule.check_used(self.expanded)]
        if closing:
            self._outputs = list(range(len(self.bit_dims), len(self.bit_dims) + len(self.dims)))
            self.bit_dims += self.dims
            self.bit_names += self.names
        self.operations = noisy
        return self

    def assign(self, bits: Sequence[int], value: Operand, *, when: Mapping[int, int] | None = None) -> Self:
        """Set classical bits, the first lowest, to the lowest bits of an `Expression` or a whole number."""
        assignment = Assignment.of(list(map(self._layout.bit, listed(bits, "bits"))), value, self.bit_dims)
        return self._append(assignment, (), _conditions(when))

    def measure(
        self,
        qudit: int,
        bit: int | None = None,
        *,
        basis: BasisLike = "z",
        when: Mapping[int, int] | None = None,
    ) -> int:
        """Measure a qudit into the classical bit `bit`, or into a new one. Returns that bit."""
        (dimension,) = self._layout.dims_of([qudit])
        vectors, conditions = make_basis(basis, dimension), _conditions(when)
        self._layout.check_conditions(conditions)
        if bit is None:
            bit = len(self.bit_dims)
            self.bit_dims += _dimensions([dimension], bit, "classical bits")
            self.bit_names.append(self.names[qudit])
        self._append(Measurement(vectors, whole(bit, "a bit")), (int(qudit),), conditions)
        return bit

    def reset(self, qudit: int, state: StateLike = 0, *, when: Mapping[int, int] | None = None) -> Self:
        """Discard a qudit and prepare `state` in its place."""
        (dimension,) = self._layout.dims_of([qudit])
        return self._append(Reset(make_state(state, dimension)), (int(qudit),), _conditions(when))

    def set_outputs(self, bits: Sequence[int]) -> Self:
        """Choose the classical bits of an outcome, and their order. By default it has all but the variables."""
        self._outputs = [self._layout.bit(bit) for bit in bits]
        return self

    def name_qudits(self, name: str, qudits: Sequence[int]) -> Self:
        """Let `set_initial` call these qudits by a name, such as `inputs`."""
        self._layout.dims_of(qudits)
        self.registers[name] = tuple(qudits)
        return self

    def name_bits(self, name: str, bits: Sequence[int]) -> Self:
        """Make a register of classical bits that are already there. Registers may share bits."""
        self.bit_registers[name] = named = tuple(map(self._layout.bit, bits))
        for place, bit in enumerate(named):
            self.bit_names[bit] = f"{name}[{place}]"
        return self

    def set_intent(self, *, clean: Sequence[int] = (), exact_phase: bool = False) -> Self:
        """Tell `verify` which qudits must be clean by default, and whether even a global phase is a fault."""
        self._layout.dims_of(clean := listed(clean, "clean"))
        self._intent = replace(self._intent, clean=tuple(map(int, clean)), exact_phase=exact_phase)
        return self

    def extend(self, operations: Sequence[Operation]) -> Self:
        """Check operations and add them all. Readers call this, with the line of each."""
        active_limits().check("gates", len(self.operations) + len(operations), "the number of gates")
        self._layout.check_all(operations)
        self.operations.extend(operations)
        return self

    def extend_rows(
        self,
        rows: NDArray[Any],
        actions: Sequence[Action],
        conditions: Sequence[tuple[Condition, ...]] = ((),),
        wide: Sequence[tuple[int, ...]] = (),
    ) -> Self:
        """The same for a reader of large files, from an array of integers with a row for each operation.

        A row has an index into `actions`, one into `conditions`, the line, and three qudits, padded with -1. In place
        of more qudits than three, it has an index into `wide`, then -1 and -2.
        """
        from concordant_core._circuit.storage.batches import Batch

        active_limits().check("gates", len(self.operations) + len(rows), "the number of gates")
        batch = Batch(rows, actions, conditions, wide)
        batch.check(self._layout)
        batch.add_to(self.operations)
        return self

    def _with_states(self, chosen: Mapping[Any, StateLike]) -> list[State]:
        states = list(self.initial)
        for wires, spec in chosen.items():
            made: dict[int, State] = {}
            for qudit in select(str(wires), len(self.dims), self.registers, "qudit"):
                dimension = self.dims[qudit]
                states[qudit] = made.get(dimension) or made.setdefault(dimension, make_state(spec, dimension))
        return states

    def _append(self, action: Action, qudits: tuple[int, ...], conditions: tuple[Condition, ...]) -> Self:
        return self.extend([Operation(action, qudits, self.line, conditions)])

    def _add_qudits(self, qudits: int | Sequence[int], pattern: str) -> range:
        dims = _dimensions(qudits, len(self.dims), "qudits")
        zero = {dimension: make_state(0, dimension) for dimension in set(dims)}
        self.dims += dims
        self.initial += map(zero.__getitem__, dims)
        self.names += map(pattern.format, range(len(dims)))
        return range(len(self.dims) - len(dims), len(self.dims))

    def _add_bits(self, name: str, bits: int | Sequence[int]) -> range:
        dims = _dimensions(bits, len(self.bit_dims), "classical bits")
        self.bit_dims += dims
        self.bit_names += [f"{name}[{k}]" for k in range(len(dims))]
        return range(len(self.bit_dims) - len(dims), len(self.bit_dims))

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
        if not (controls := listed(controls, "controls")) and values is None:
            return [], []
        self._layout.dims_of(controls)
        values = [1] * len(controls) if values is None else listed(values, "control_values")
        if len(values) != len(controls):
            raise InputError(f"there are {len(controls)} controls but {len(values)} control values")
        return list(map(int, controls)), [whole(value, "a control value") for value in values]


def outputs_of(circuit: Circuit) -> Sequence[int] | None:
    """The classical bits of an outcome, or `None` if the circuit measures nothing, so that every qudit is read."""
    if circuit._outputs is not None:
        return circuit._outputs
    if not any(isinstance(action, Measurement) for action in circuit.operations.actions.items):
        return None
    return [bit for bit in range(len(circuit.bit_dims)) if bit not in circuit._variables]


def intent_of(circuit: Circuit) -> Intent:
    return circuit._intent


def set_intent_of(circuit: Circuit, intent: Intent) -> None:
    circuit._intent = intent


def has_chosen_start(circuit: Circuit) -> bool:
    """Whether the user has set an initial state, as opposed to a reader or nobody."""
    return circuit._start_is_chosen


def mark_as_read(circuit: Circuit, source: str) -> None:
    """All that the circuit has so far comes from this file."""
    circuit.source, circuit._start_is_chosen = source, False


def with_operations(circuit: Circuit, operations: Operations) -> Circuit:
    """A copy of the circuit with other operations, which are not checked."""
    other = Circuit()
    other.dims += circuit.dims
    other.names += circuit.names
    other.bit_dims += circuit.bit_dims
    other.bit_names += circuit.bit_names
    other.initial, other.notes, other.source = list(circuit.initial), list(circuit.notes), circuit.source
    other.registers, other.bit_registers = dict(circuit.registers), dict(circuit.bit_registers)
    other._outputs, other._variables, other.operations = circuit._outputs, set(circuit._variables), operations
    other.expanded, other._intent, other._purposes = set(circuit.expanded), circuit._intent, dict(circuit._purposes)
    other._start_is_chosen = circuit._start_is_chosen
    return other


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
