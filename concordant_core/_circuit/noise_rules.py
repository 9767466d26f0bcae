"""Noise that follows every operation of some kind."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence

from concordant_core._base.errors import InputError, quoted
from concordant_core._circuit.operations import Action, Measurement, Operation, Oracle, ReadoutError
from concordant_core._circuit.quantum.channels import Channel, named_channel
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.library import GATES, names_of
from concordant_core._numbers.reading.parsing import Number

# A swap of two qubits that only renumbers them. No device runs it, so no noise follows it.
RELABEL = Gate.from_permutation([0, 2, 1, 3], (2, 2), "(relabel)")


def _names(action: Action) -> Collection[str]:
    """What a rule can call this action by. Aliases of a gate call each other."""
    if not isinstance(action, Gate):
        return {"gates", action.name} if isinstance(action, Oracle) else {action.name} & {"measure", "reset"}
    return () if action is RELABEL else {"gates", *names_of(action)}


class NoiseRule:
    """A named channel after the operations that `where` lists. `used` has the entries that have met one."""

    def __init__(self, where: str, channel: str, params: Sequence[Number]) -> None:
        self.where = [word.strip() for word in where.split(",")]
        self.used: set[str] = set()
        self._channel, self._params = channel, params
        self._follows: dict[Action, bool] = {}
        self._made: dict[tuple[int, ...], Channel] = {(2,): named_channel(channel, params)}

    def check_used(self, expanded: Collection[str]) -> list[str]:
        """The entries that name something which the circuit lacks. One that names nothing at all is an error."""
        if defined := [word for word in self.where if word in expanded]:
            raise InputError(
                f"noise cannot follow {quoted(defined[0])}: that gate is replaced by its definition when the file is "
                "read. Name the gates in the definition instead"
            )
        unused = [word for word in self.where if word not in self.used]
        for word in unused:
            if word not in GATES and word not in ("gates", "measure", "reset", "matrix", "permutation"):
                raise InputError(f"noise can follow gates, measure, reset or a gate's name, and not {quoted(word)}")
        return unused

    def after(self, operation: Operation, dims: Sequence[int]) -> Iterator[Operation]:
        action, qudits, line, conditions = operation
        if action not in self._follows:
            self.used.update(names := set(self.where).intersection(_names(action)))
            self._follows[action] = bool(names)
        if not self._follows[action]:
            return
        if isinstance(action, Measurement) and any(action.bit in condition.bits for condition in conditions):
            raise InputError("noise cannot follow a measurement that overwrites its own condition", "", line)
        if isinstance(action, Measurement) and self._channel == "bit_flip":
            if dims[qudits[0]] != 2:
                raise InputError(f"bit_flip cannot flip a digit of dimension {dims[qudits[0]]}", "", line)
            yield Operation(ReadoutError.flip(action.bit, self._params[0]), (), line, conditions)
            return
        groups: Iterable[tuple[int, ...]] = [qudits] if self._channel == "depolarize" else zip(qudits)
        for group in groups:
            if (sizes := tuple([dims[qudit] for qudit in group])) not in self._made:
                try:
                    self._made[sizes] = named_channel(self._channel, self._params, sizes)
                except InputError as error:
                    raise error.at("", line) from None
            yield Operation(self._made[sizes], group, line, conditions)


def with_noise(
    operations: Iterable[Operation], rule: NoiseRule, dims: Sequence[int], exempt: frozenset[int] = frozenset()
) -> Iterator[Operation]:
    """The rule's noise comes after any that already follows an operation on its line, so rules apply in order."""
    due: list[Operation] = []
    for operation in operations:
        action, qudits, line, _ = operation
        follows = isinstance(action, Channel | ReadoutError) and due and line == due[0].line
        if not follows:
            yield from due
            due = list(rule.after(operation, dims)) if qudits and exempt.isdisjoint(qudits) else []
        yield operation
    yield from due
