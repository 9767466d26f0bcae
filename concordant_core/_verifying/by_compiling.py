"""Claims and clean wires of a circuit that is too entangled to follow, as an event of its compiled outcomes.

The compiler may lean on a symmetry, pull a measurement back or hold a wide tail. A shot can then refute, and a counter
proves that the failure has no probability.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import reduce

import numpy as np

from concordant_core._base.errors import LimitError, UndecidedError
from concordant_core._carrying.driver import carry_through
from concordant_core._circuit.classical.arithmetic import logic_of
from concordant_core._circuit.classical.expressions import Expression, Operand, moved
from concordant_core._circuit.readings import Digit, Readings
from concordant_core._config.config import Config
from concordant_core._counting.events import chance
from concordant_core._numbers.effort import metered
from concordant_core._program.shots import unpack
from concordant_core._program.state import FinalState
from concordant_core._sampling.planning import job_maker
from concordant_core._verifying.questions.counterexamples import counterexample_of_shot
from concordant_core._verifying.replaying.runs import Runs, wrong_value
from concordant_core._verifying.requirements import Requirements
from concordant_core._verifying.results import Counterexample

SHOTS = 4096


class Compiled:
    """The values at the start are measured in the circuit, since a history may lose them."""

    def __init__(self, wanted: Requirements, config: Config, progress: Callable[[int, int], None]) -> None:
        self._wanted, readings = wanted, Readings(wanted.circuit)
        self._config = config.replace(trust_promise=False, sample_symmetries=0, tolerance=0)
        wires = [Digit(kind, wire) for wire in wanted.clean for kind in ("start", "end")]
        self._positions: Mapping[Digit, int] = {
            each: readings.position(each) for each in (*wires, *wanted.digits_in_z())
        }
        state, findings = carry_through(readings.extended() or wanted.circuit, self._config, progress)
        if state is None:
            raise UndecidedError(f"the circuit does not compile with the values that are asked for: {findings.reason}")
        self._state: FinalState = state

    def failing_shot(self) -> Counterexample | None:
        shown = sorted(set(self._positions.values()))
        chunks = job_maker(self._state, shown, ())(self._config, SHOTS, 0, 1).chunks(0, SHOTS)
        shots = np.concatenate([unpack(chunk, [self._state.dims[k] for k in shown]) for chunk in chunks])
        columns = dict(zip(shown, shots.T, strict=True))
        runs = Runs.of({digit: columns[position] for digit, position in self._positions.items()}, SHOTS)
        fault = wrong_value(self._wanted, runs)
        return fault and counterexample_of_shot(self._wanted, fault, runs, self._positions)

    def never_fails(self) -> bool:
        wanted, apply = self._wanted, Expression.apply

        def placed(value: Operand) -> Operand:
            return moved(value, lambda position: self._positions[wanted.readings.digit(position)])

        ends = (
            [Expression.of_bits([self._positions[Digit(kind, k)]]) for kind in ("start", "end")] for k in wanted.clean
        )
        holding = [*(placed(claim.value) for claim in wanted.claims), *(apply("==", *pair) for pair in ends)]
        failure = apply("and", placed(wanted.assumed()), apply("not", reduce(lambda a, b: apply("and", a, b), holding)))
        try:
            with metered(self._config.limits.exact_work):
                return not chance(self._state, [logic_of(failure, 1, self._state.dims.__getitem__)], self._config)
        except LimitError as error:
            raise UndecidedError(f"the outcomes that can occur are not known exactly: {error}") from None
