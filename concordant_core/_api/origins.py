"""What a program came from, which decides what an expression can read."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Protocol

from concordant_core._base.errors import InputError, UndecidedError, quoted
from concordant_core._carrying.driver import carry_through
from concordant_core._circuit.circuit import Circuit, with_operations
from concordant_core._circuit.classical.arithmetic import logic_of
from concordant_core._circuit.classical.expressions import Expression, Operand
from concordant_core._circuit.classical.logic import Logic
from concordant_core._circuit.classical.registers import Registers
from concordant_core._circuit.storage.table import Operations
from concordant_core._config.config import Config
from concordant_core._findings.findings import Findings
from concordant_core._program.state import FinalState
from concordant_core._proof.passes import Progress

if TYPE_CHECKING:
    from concordant_core._circuit.classical.expression_parser import Digits
    from concordant_core._circuit.quantum.observables import Operators
    from concordant_core._circuit.readings import Readings


class Tested(NamedTuple):
    """A state whose outcome starts with the program's own digits, and tests on that outcome by their sources."""

    state: FinalState
    tests: dict[str, Logic]


class Origin(Protocol):
    @property
    def registers(self) -> Registers: ...

    def tested(self, state: FinalState, texts: Mapping[str, str], config: Config, progress: Progress | None) -> Tested:
        """Read expressions, given by their sources, about the program with this state."""

    def observed(self, operators: Operators, config: Config) -> FinalState:
        """A state with the right mean of a product of Hermitian matrices, for a program whose own state is cut."""

    def notes_on_means(self) -> list[str]:
        """Where the mean of an observable is not what the noise on the outcomes would suggest."""

    def unrounded(self, config: Config) -> FinalState | None:
        """The state by a config with no tolerance, if there is one."""


def _tests(
    texts: Mapping[str, str], parse: Callable[[str, str], Operand], dimension: Callable[[int], int]
) -> dict[str, Logic]:
    from concordant_core._circuit.classical.expression_size import check_size

    tests = {}
    for source, text in texts.items():
        try:
            check_size(holds := Expression.apply("!=", parse(text, source), 0), dimension)
            tests[source] = logic_of(holds, 1, dimension)
        except InputError as error:
            raise error.at(source) from None
    return tests


class SavedOrigin:
    """A file, which has only the digits of the outcome."""

    def __init__(self, registers: Registers) -> None:
        self.registers = registers

    def tested(self, state: FinalState, texts: Mapping[str, str], config: Config, progress: Progress | None) -> Tested:
        from concordant_core._circuit.classical.expression_parser import parse_expression

        sizes = {name: len(positions) for name, positions in self.registers.items() if positions}

        def parse(text: str, source: str) -> Operand:
            return parse_expression(text, sizes, self._read, source)

        return Tested(state, _tests(texts, parse, state.dims.__getitem__))

    def observed(self, operators: Operators, config: Config) -> FinalState:
        raise InputError("this saved program keeps the outcomes and not the state; for an observable, give the circuit")

    def notes_on_means(self) -> list[str]:
        return []

    def unrounded(self, config: Config) -> FinalState | None:
        return None

    def _read(self, digits: Digits) -> Sequence[int]:
        if digits.old:
            raise InputError("a saved program does not know the start of its circuit; for old(), give the circuit")
        positions = [self.registers[digits.register][place] for place in digits.positions]
        if None in positions:
            missing = quoted(f"{digits.register}[{digits.positions[positions.index(None)]}]")
            raise InputError(f"a saved program knows only its outcome, which lacks {missing}; give the circuit")
        return [position for position in positions if position is not None]


class CircuitOrigin:
    """A circuit, which is compiled again for digits that its outcome lacks.

    They cannot be read off the program, which may keep the outcomes and nothing else.
    """

    def __init__(self, circuit: Circuit) -> None:
        # Operations are only ever added, so their number is enough to keep the circuit as it is now.
        self._circuit, self._length = with_operations(circuit, circuit.operations), len(circuit.operations)

    @cached_property
    def registers(self) -> Registers:
        return self._readings().registers()

    def tested(self, state: FinalState, texts: Mapping[str, str], config: Config, progress: Progress | None) -> Tested:
        readings = self._readings()
        tests = _tests(texts, readings.parse, readings.dimension)
        if (extended := readings.extended()) is None:
            return Tested(state, tests)
        # A record of the start spoils symmetries, so no promise about the circuit holds for this one.
        trust = config.trust_promise and not readings.reads_start()
        samples = 0 if readings.reads_start() else config.sample_symmetries
        # The report tells of rounding only if the program has any.
        config = config if state.error else config.replace(tolerance=0)
        longer, findings = carry_through(
            extended, config.replace(trust_promise=trust, sample_symmetries=samples), progress
        )
        if longer is None:
            raise UndecidedError(_out_of_reach(readings.reads_start(), findings))
        return Tested(longer, tests)

    def observed(self, operators: Operators, config: Config) -> FinalState:
        from concordant_core._carrying.observing import state_for

        return state_for(self._as_compiled(), operators, config)

    def notes_on_means(self) -> list[str]:
        from concordant_core._carrying.observing import notes_on_means

        return notes_on_means(self._as_compiled())

    def unrounded(self, config: Config) -> FinalState | None:
        return carry_through(self._as_compiled(), config, None)[0]

    def _readings(self) -> Readings:
        from concordant_core._circuit.readings import Readings

        return Readings(self._as_compiled())

    def _as_compiled(self) -> Circuit:
        if len(self._circuit.operations) > self._length:
            self._circuit.operations = Operations(self._circuit.operations[: self._length])
        return self._circuit


def _out_of_reach(reads_start: bool, findings: Findings) -> str:
    """The findings are about another circuit than the user's, so they lend only their line."""
    place = f" past line {findings.line}" if findings.line else ""
    if reads_start:
        return (
            f"ask about fewer inputs with old(): with a copy of them kept, the circuit cannot be simulated{place}. "
            "A gate may need a symmetry of the state that the copy spoils"
        )
    return f"ask about the measured bits: with the other qudits that this reads, the circuit cannot be simulated{place}"
