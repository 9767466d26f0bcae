"""One attempt to carry a circuit through to its end."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from concordant_core._carrying.final_state import final_state
from concordant_core._carrying.links import Carrier, Link, chained
from concordant_core._carrying.schedule import schedule
from concordant_core._circuit.circuit import Circuit
from concordant_core._config import Config
from concordant_core._program.state import FinalState
from concordant_core._proof.passes import Pass, Progress
from concordant_core._wording import counted, some


class Attempt:
    """A pass with these ways. `state` is the final state, or `None` if they could not carry on."""

    def __init__(
        self, circuit: Circuit, config: Config, ways: Sequence[type[Link]], window: int, progress: Progress | None
    ) -> None:
        self.done = done = Pass(circuit, config, progress)
        self.window, carrier = window, Carrier(done, window)
        done.carry_on_by(way := chained(carrier, ways))
        done.prove()
        if done.failure and not done.stop:
            rest = range(done.failure[0] + 1, done.end)
            # The promise is about the circuit in its own order, so then no block is finished first.
            recent = {} if config.trust_promise else carrier.blocks.recent
            done.follow(schedule(circuit.operations, rest, recent, done.cursor))
        self.state: FinalState | None = None
        if not done.stop:
            with done.stoppable():
                done.cursor.index = done.end
                self.state = final_state(done, carrier.blocks, way.finish())
        self.records = way.records()

    def obstacle(self) -> dict[str, Any]:
        """What stood in the way, as the report's `declined`."""
        circuit, index, stop = self.done.circuit, self.done.cursor.index, self.done.stop
        assert stop is not None
        block, needed = [site for site in stop.overflow if site < len(circuit.dims)], len(stop.overflow)
        line = circuit.operations[index].line if index < self.done.end else 0
        where = (
            f"gate {index}" + (f" (line {line})" if line else "") if index < self.done.end else "the final measurement"
        )
        cause = stop.why or (
            f"it needs a block of {counted(needed, 'qudit')} ({some([circuit.names[s] for s in block])}), and the "
            f"window is {self.window}; try --window {needed} or more"
        )
        reason = f"No window can carry on at {where}: {cause}."
        return {"gate": index, "line": line or None, "qudits": block, "size": needed or None, "reason": reason}
