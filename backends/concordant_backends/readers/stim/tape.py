"""A Stim circuit as it is written out: its rows, its measurement record, and the `REPEAT` blocks that are open."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from concordant_backends.readers.rows import Rows
from concordant_core import InputError
from concordant_core.interfaces.readers import Gate, Source

Step = Callable[[], None]


@dataclass
class _Block:
    """`steps` write one round again, up to the row `written`. The other counts are the tape's when it opened."""

    times: int
    rows: int
    records: int
    work: int
    written: int
    steps: list[Step] = field(default_factory=list)


class Tape:
    """The first round of a block is written as it is read. Later ones copy its rows, but for those that use records.

    `roots` has the factors of each `SPP` gate's product, such as `["!X", "Z"]`, which the gate's name does not tell.
    """

    def __init__(self, source: Source) -> None:
        self.rows, self.records = Rows(source), 0
        self.roots: dict[Gate, list[str]] = {}
        self._limits, self._work = source.limits, 0
        self._blocks: list[_Block] = []

    @property
    def depth(self) -> int:
        return len(self._blocks)

    def new_record(self) -> int:
        self.records += 1
        if self.records > self._limits.qudits:
            self._limits.check("qudits", self.records, "the number of measurements")
        return self.records - 1

    def record(self, back: int) -> int:
        if not 0 < back <= self.records:
            raise InputError(f"rec[-{back}] is not among the {self.records} measurements so far")
        return self.records - back

    def each_round(self, step: Step, work: int = 1) -> None:
        """Do a step that uses records, now and in each later round. `work` counts towards the limit on gates."""
        start = len(self.rows)
        self._work += work
        step()
        self._remember(step, start)

    def open(self, times: int) -> None:
        self._limits.check("nesting", self.depth + 1, "the depth of REPEAT blocks")
        self._blocks.append(_Block(times, len(self.rows), self.records, self._work, len(self.rows)))

    def close(self) -> None:
        if not self._blocks:
            raise InputError("this } closes nothing")
        block = self._blocks.pop()
        more = block.times - 1
        self.rows.reserve((len(self.rows) - block.rows) * more)
        self._limits.check("qudits", self.records + (self.records - block.records) * more, "the number of measurements")
        self._work += (self._work - block.work) * more + 1
        self._limits.check("gates", self._work, "the number of instructions")
        if not block.steps:
            self._work = block.work
            self.rows.repeat(block.rows, len(self.rows), more)
            return
        self._copy_up_to(block, len(self.rows))
        _rounds(block.steps, more)
        self._remember(partial(_rounds, block.steps, block.times), block.rows)

    def _remember(self, step: Step, start: int) -> None:
        """Tell the open block that this step wrote the rows from `start` on."""
        if self._blocks:
            block = self._blocks[-1]
            self._copy_up_to(block, start)
            block.steps.append(step)
            block.written = len(self.rows)

    def _copy_up_to(self, block: _Block, stop: int) -> None:
        if stop > block.written:
            block.steps.append(partial(self.rows.repeat, block.written, stop))


def _rounds(steps: list[Step], times: int) -> None:
    for _ in range(times):
        for step in steps:
            step()
