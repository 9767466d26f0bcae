"""One attempt to carry a circuit through to its end."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_core._carrying.final_state import final_state
from concordant_core._carrying.links import Carrier, Link, chained
from concordant_core._carrying.patience import Patience
from concordant_core._carrying.schedule import schedule
from concordant_core._program.state import FinalState
from concordant_core._proof.passes import Pass


class Attempt:
    """A new pass, carried on by these ways. `state` is the final state, or `None` if they could not carry on."""

    def __init__(self, done: Pass, ways: Sequence[type[Link]], window: int, patience: Patience) -> None:
        self.done, carrier = done, Carrier(done.resolver, done.cursor, window, patience)
        done.carry_on_by(way := chained(carrier, ways))
        done.prove()
        if done.failure and not done.stop:
            # The promise is about the circuit in its own order, so then no block is finished first.
            recent = {} if done.config.trust_promise else carrier.blocks.recent
            done.follow(schedule(done.circuit.operations, done.remaining(), recent, done.cursor))
        self.state: FinalState | None = None
        if not done.stop:
            with done.stoppable():
                done.cursor.index = done.end
                self.state = final_state(done, carrier.blocks, way.finish())
        self.records = way.records()
