"""A circuit's operations in turn, on all its inputs at once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from concordant_core._base.errors import InputError, LimitError, UndecidedError
from concordant_core._circuit.branches import Operators, operators_of, preparation_of, projectors_on
from concordant_core._circuit.classical.logic import FALSE, TRUE, Code, Literal, Logic
from concordant_core._circuit.operations import Assignment, Condition, Measurement, Operation, Oracle, ReadoutError
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._config.config import Config
from concordant_core._following.blocks import COIN, Blocks
from concordant_core._following.cancelling import Middle
from concordant_core._following.definitions import calls_in, with_calls
from concordant_core._following.fusing import with_runs_fused
from concordant_core._following.gates import Gates
from concordant_core._following.habits import Habit
from concordant_core._following.ledger import Ledger
from concordant_core._following.numbers import BITS, numbers_within
from concordant_core._following.polynomials import literal_of
from concordant_core._following.referee import Referee
from concordant_core._following.steering import Steering, Z
from concordant_core._labels.digits import all_labels, split, width
from concordant_core._networks.panel import Panel
from concordant_core._networks.sampled_network import Network
from concordant_core._numbers.angles import HALF_TURN, Angle
from concordant_core._numbers.effort import metered
from concordant_core._numbers.vectors import standard_basis
from concordant_core._states.columns import inverse
from concordant_core._verifying.assuming import assumed_in
from concordant_core._verifying.measurements import measurements_of
from concordant_core._verifying.requirements import Requirements

_BATCH = 1 << 10
# There are several habits, so each has only this share of the limit on exact work.
_SHARE = 2


class Simplified(NamedTuple):
    """Fewer `operations` that do what a circuit's do, to within the `slip`. Each has an index there."""

    operations: Sequence[tuple[int, Operation]]
    slip: int

    @staticmethod
    def of(wanted: Requirements, config: Config) -> Simplified:
        circuit, numbers = wanted.circuit, numbers_within(wanted.tolerance)
        operations = list(with_calls(circuit.operations, calls_in(circuit, config)))
        if wanted.middle is not None:
            with suppress(InputError):
                operations = Middle(operations, wanted.middle, circuit.dims, numbers).left()
        return Simplified(list(with_runs_fused(operations)), numbers.slip)


class Followed(NamedTuple):
    """All that a run shows, as functions in the `network` of the `inputs` and of coins.

    `results` has those of operations by index. After the last come those of reading each qudit at the end. `peeks` are
    the results that were certain, and `turns` the phase, by node. `error` bounds the distance from the true state.

    If something is `superposed`, which says what, the phase means nothing and some runs may be none of the circuit's.
    But all of the circuit's runs are among them.
    """

    network: Network
    inputs: Sequence[Literal]
    starts: Sequence[Code]
    ends: Sequence[Code]
    bits: Sequence[Code]
    results: dict[int, Code]
    peeks: Sequence[Literal]
    turns: dict[int, Angle]
    ledger: Ledger
    error: Fraction
    superposed: str


class Follower:
    def __init__(self, wanted: Requirements, steps: Simplified, habit: Habit, panel: Panel, config: Config) -> None:
        self._wanted, self._circuit, self._work = wanted, wanted.circuit, config.limits.exact_work // _SHARE
        circuit, self._tolerance = wanted.circuit, wanted.tolerance
        self._steps = steps
        self._network = network = Network()
        self._inputs = [network.variable(rank) for rank in wanted.inputs.ranks]
        self._starts = [wanted.inputs.code(qudit, network, self._inputs) for qudit in range(len(circuit.dims))]
        self._bits: list[Code] = [(FALSE,) * width(dimension) for dimension in circuit.bit_dims]
        (numbers := numbers_within(self._tolerance)).slip = steps.slip
        self._blocks = Blocks(network, numbers, circuit.dims, list(self._starts), habit.room_in(config.window))
        self.referee = Referee(network, panel, self._inputs, assumed_in(network, wanted, self._inputs))
        self._steering = Steering(self._blocks, self.referee)
        self._gates = Gates(self._blocks, self._steering, self.referee, habit)
        self._closing = set(measurements_of(circuit).closing)
        self._results: dict[int, Code] = {}
        self._peeks: list[Literal] = []
        self._superposed = ""

    def run(self, progress: Callable[[int, int], None]) -> Followed:
        """Raises `UndecidedError` where a limit stops it."""
        blocks, operations = self._blocks, self._circuit.operations
        try:
            with metered(self._work):
                self._prepare()
                for done, (blocks.ledger.index, operation) in enumerate(self._steps.operations):
                    if not done % _BATCH:
                        progress(blocks.ledger.index, len(operations))
                    self._carry_out(operation)
                ends = self._read_ends()
        except InputError as limit:
            place = self._wanted.places.of(blocks.ledger.index) if operations else "the start"
            raise UndecidedError(f"the state cannot be followed past {place}: {limit.message}") from None
        turns = blocks.ledger.totals(blocks.numbers)
        # Dropped factors and the lengths of tables are off by no more than the slips, which therefore count twice.
        if (error := Fraction(2 * blocks.numbers.slip, 1 << BITS)) > self._tolerance:
            raise UndecidedError("the rounded angles cannot be followed to within the --tolerance")
        if blocks.phases_lost_at is not None and operations:
            self._note(f"the amplitudes after {self._wanted.places.of(blocks.phases_lost_at)} are no plain phases")
        if self._steering.variables:
            self._note("a superposition is not undone")
        return Followed(
            self._network, self._inputs, self._starts, ends, self._bits, self._results, self._peeks, turns,
            blocks.ledger, error, self._superposed,
        )  # fmt: skip

    def _prepare(self) -> None:
        for qudit, state in enumerate(self._circuit.initial):
            if state.basis != standard_basis(len(state.basis)):
                self._gates.apply(preparation_of(state.basis), [qudit])

    def _carry_out(self, operation: Operation) -> None:
        action, qudits, _, conditions = operation
        if (condition := self._holding(conditions) if conditions else TRUE) == FALSE:
            return
        index = self._blocks.ledger.index
        if isinstance(action, Gate):
            self._gates.apply(action, qudits, condition)
        elif isinstance(action, Oracle):
            self._oracle(action.formula, qudits, condition)
        elif isinstance(action, Assignment):
            for bit, value in zip(action.bits, self._outputs(action.logic, self._bits), strict=True):
                self._write(bit, (value,), condition)
        elif isinstance(action, ReadoutError):
            self._misread(action, condition)
        else:
            self._results[index], is_certain = self._branch(operators_of(action), qudits, condition)
            if isinstance(action, Measurement):
                self._write(action.bit, self._results[index], condition)
            if index in self._closing and not is_certain:
                self._note(f"{self._circuit.names[qudits[0]]} is read in a superposition")
            elif index not in self._closing and is_certain and not self._wanted.loads_input(qudits):
                self._peeks += self._results[index]

    def _holding(self, conditions: Sequence[Condition]) -> Literal:
        network = self._network
        return network.every(
            network.every(network.spell(self._bits[bit], value) for bit, value in zip(bits, values, strict=True))
            ^ negated
            for bits, values, negated in conditions
        )

    def _outputs(self, logic: Logic, codes: Sequence[Code]) -> list[Literal]:
        literals = self._network.include(logic, lambda digit, value: self._network.spell(codes[digit], value))
        return [literals[output] for output in logic.outputs]

    def _write(self, bit: int, code: Code, condition: Literal) -> None:
        old = self._bits[bit]
        pairs = zip((FALSE,) * (len(old) - len(code)) + code, old, strict=True)
        self._bits[bit] = tuple(self._network.choose(condition, new, kept) for new, kept in pairs)

    def _oracle(self, formula: Logic, qubits: Sequence[int], condition: Literal) -> None:
        blocks = self._blocks
        for qubit in qubits:
            self._gates.settle(qubit)
        for qubit in qubits:
            if qubit in blocks.block_of and not self._steering.steer(qubit, [Z]):
                raise LimitError("an oracle meets an uneven superposition")
        blocks.ledger.add(self._network.both(condition, self._outputs(formula, blocks.codes)[0]), HALF_TURN)

    def _misread(self, error: ReadoutError, condition: Literal) -> None:
        """A coin asks for a value, and where that cannot be, the first that can is taken."""
        network, dims = self._network, tuple(self._circuit.bit_dims[bit] for bit in error.bits)
        coin, widths = self._coins(width(len(error.table))), [width(dimension) for dimension in dims]
        codes, result = [[FALSE] * count for count in widths], [FALSE] * len(coin)
        for labels, row in zip(all_labels(dims), error.table, strict=True):
            given = network.every(map(network.spell, [self._bits[bit] for bit in error.bits], labels))
            first, *others = (value for value, probability in enumerate(row) if probability)
            asked = {value: network.spell(coin, value) for value in others}
            for value, chosen in {first: network.any_of(asked.values()) ^ 1, **asked}.items():
                where = network.both(given, chosen)
                for code, number in zip([result, *codes], [value, *split(value, dims)], strict=True):
                    bits = split(number, (2,) * len(code))
                    code[:] = [network.xor(old, where) if bit else old for old, bit in zip(code, bits, strict=True)]
        self._results[self._blocks.ledger.index] = tuple(result)
        for bit, code in zip(error.bits, codes, strict=True):
            self._write(bit, tuple(code), condition)

    def _branch(self, operators: Operators, sites: Sequence[int], condition: Literal) -> tuple[Code, bool]:
        """The result, and whether that is certain, given the input and the results before."""
        blocks = self._blocks
        while any(map(self._gates.settle, sites)):
            pass
        meeting = blocks.meeting(blocks.companions(sites), [condition] if condition != TRUE else [])
        step = blocks.tables.after_branching(meeting.joined, operators, meeting.places(sites))
        coins = self._coins(step.coins)
        blocks.take(meeting, step, coins)
        result = tuple(literal_of(each, self._network, [*meeting.wires, *coins]) for each in step.result)
        blocks.fixed |= blocks.marks(result)
        return result, not coins

    def _coins(self, count: int) -> list[Literal]:
        return [self._network.variable(-1, COIN) for _ in range(count)]

    def _read_ends(self) -> list[Code]:
        blocks, circuit = self._blocks, self._circuit
        qudits = range(len(circuit.dims))
        while any([self._gates.settle(qudit) for qudit in qudits]):  # noqa: C419 - one round settles many
            pass
        for qudit, basis in enumerate(self._wanted.end_bases()):
            if basis != standard_basis(len(basis)):
                self._gates.apply(inverse(preparation_of(basis)), [qudit])
        for qudit in qudits:
            if qudit in blocks.block_of or blocks.marks(blocks.codes[qudit]) & sum(self._steering.variables):
                self._note(f"{circuit.names[qudit]} ends in a superposition")
                reading = projectors_on(standard_basis(circuit.dims[qudit]))
                self._results[len(circuit.operations) + qudit], _ = self._branch(reading, [qudit], TRUE)
        return [self._results.get(len(circuit.operations) + qudit, blocks.codes[qudit]) for qudit in qudits]

    def _note(self, superposed: str) -> None:
        self._superposed = self._superposed or superposed
