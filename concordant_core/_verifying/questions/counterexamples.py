"""A run that fails, as a counter-example: its registers, its results and the line at which it goes wrong."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from math import prod
from typing import NamedTuple

from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.classical.expressions import number_of
from concordant_core._circuit.readings import Digit
from concordant_core._numbers.vectors import standard_basis
from concordant_core._verifying.replaying.blame import Change, culprit_of, path_to
from concordant_core._verifying.replaying.runs import Fault, Runs
from concordant_core._verifying.replaying.state_replay import StateReplay
from concordant_core._verifying.requirements import Requirements
from concordant_core._verifying.results import Counterexample, located


class Seen(NamedTuple):
    """What a replay saw of one run.

    The operations in `ones` had a random result that is not 0, and the `dirty` one first released a dirty qubit.
    """

    run: Runs
    changes: Sequence[Change]
    ones: Sequence[int]
    dirty: int | None = None


def counterexample_of(wanted: Requirements, fault: Fault, seen: Seen) -> Counterexample:
    circuit, reason = wanted.circuit, fault.reason
    bases = {"start": [state.basis for state in circuit.initial], "end": wanted.end_bases()}

    def value(digit: Digit) -> int | None:
        basis = None if digit.kind == "bit" else bases[digit.kind][digit.number]
        return seen.run.value(digit, 0) if not basis or basis == standard_basis(len(basis)) else None

    old, new = _old_and_new(wanted, fault, shown_registers(circuit), value)
    last = culprit_of(wanted, fault, seen.changes)
    if fault.fails == "clean" and last is not None:
        reason += f"; it last changes at {wanted.places.of(last)}"
    culprit = last if seen.dirty is None else seen.dirty
    measured = [{"line": each.line, "gate": each.gate} for each in map(wanted.places.of, seen.ones) if not each.other]
    found = Counterexample(fails=fault.fails, reason=reason, old=old, new=new, measured=measured)
    if culprit is None:
        return found
    start = [value(Digit("start", qudit)) for qudit in range(len(circuit.dims))]
    path = path_to(wanted, culprit, start, seen.changes)
    return located(found, wanted.places.of(culprit), seen.dirty is not None, path)


def counterexample_of_state(wanted: Requirements, fault: Fault, run: StateReplay) -> Counterexample:
    count = len(wanted.circuit.operations)
    ones = [k for k, event in run.events.items() if k < count and event.result and len(event.amplitudes) != 1]
    last = [event for k, event in run.events.items() if k >= count]
    if (chance := prod((event.amplitudes[event.result] / (1 << run.state.bits)) ** 2 for event in last)) < 0.999:
        fault = fault._replace(reason=f"{fault.reason}, in an outcome of probability {chance:.2g} from a superposition")
    return counterexample_of(wanted, fault, Seen(run.runs(), run.changes, ones))


def counterexample_of_shot(wanted: Requirements, fault: Fault, runs: Runs, known: Collection[Digit]) -> Counterexample:
    """A shot has only the digits that are `known`. Where those are part of a register, they stand under their names."""
    circuit, shown = wanted.circuit, shown_registers(wanted.circuit)
    values = {digit: runs.value(digit, fault.lane) for digit in known}
    whole = {digit for each in shown for digits in each.values() if values.keys() >= set(digits) for digit in digits}
    for kind, number in sorted(values.keys() - whole):
        name = (circuit.bit_names if kind == "bit" else circuit.names)[number]
        shown[kind != "start"].setdefault(name, [Digit(kind, number)])
    old, new = _old_and_new(wanted, fault, shown, values.get)
    return Counterexample(fails=fault.fails, reason=fault.reason, old=old, new=new)


def _old_and_new(
    wanted: Requirements,
    fault: Fault,
    shown: Sequence[Mapping[str, Sequence[Digit]]],
    value: Callable[[Digit], int | None],
) -> list[dict[str, int]]:
    """A qudit is shown as the check that failed saw it: a claim by its stand-in, and any other by itself."""
    stand_ins = wanted.readings.stand_ins if fault.fails == "claim" else {}
    return [register_values(wanted.circuit, each, lambda digit: value(stand_ins.get(digit, digit))) for each in shown]


def shown_registers(circuit: Circuit) -> tuple[dict[str, list[Digit]], dict[str, list[Digit]]]:
    """The registers of a counter-example, at the start and at the end. They have every qudit that is not 0 at first."""
    registers = {name: qudits for name, qudits in circuit.registers.items() if qudits}
    named = {qudit for qudits in registers.values() for qudit in qudits}
    loose = {name: [q] for q, name in enumerate(circuit.names) if q not in named and circuit.initial[q].probs[0] != 1}
    registers = {**registers, **loose} if registers else {"q": range(len(circuit.dims))}
    new = {name: [Digit("end", qudit) for qudit in qudits] for name, qudits in registers.items()}
    new |= {name: [Digit("bit", bit) for bit in bits] for name, bits in circuit.bit_registers.items() if bits}
    return {name: [Digit("start", qudit) for qudit in qudits] for name, qudits in registers.items()}, new


def register_values(
    circuit: Circuit, registers: Mapping[str, Sequence[Digit]], value: Callable[[Digit], int | None]
) -> dict[str, int]:
    """Those registers whose digits all have a value."""
    found = {}
    for name, digits in registers.items():
        dims = [(circuit.bit_dims if kind == "bit" else circuit.dims)[number] for kind, number in digits]
        if len(known := [each for each in map(value, digits) if each is not None]) == len(digits):
            found[name] = number_of(known, dims)
    return found
