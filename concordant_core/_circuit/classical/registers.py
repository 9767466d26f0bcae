"""The registers of an outcome: which of its digits each one has, and their values."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeAlias, cast

from concordant_core._base.errors import InputError
from concordant_core._circuit.classical.expressions import number_of
from concordant_core._circuit.quantum.states import whole
from concordant_core._circuit.selections import select

# For each register, the position of each of its digits in an outcome, or `None` if the outcome lacks that digit.
Registers: TypeAlias = Mapping[str, Sequence[int | None]]
# Unless other registers have these names, they stand for all the qudits and for all the digits of an outcome.
QUDITS, OUTCOME = "q", "outcome"

_ELEMENT = re.compile(r"(\w+)\[(0|[1-9][0-9]{0,17})\]")


def named_registers(names: Sequence[str]) -> dict[str, list[int]]:
    """The registers that names such as `b[0]`, `b[1]` and `carry` spell. A name that stands twice spells none."""
    uses = Counter(names)
    elements: dict[str, dict[int, int]] = {}
    for position, name in enumerate(names):
        if element := _ELEMENT.fullmatch(name):
            elements.setdefault(element[1], {})[int(element[2]) if uses[name] == 1 else -1] = position
    full = {name: places for name, places in elements.items() if places.keys() == set(range(len(places)))}
    found = {name: [places[k] for k in range(len(places))] for name, places in full.items()}
    if names and all(name == f"{QUDITS}{k}" for k, name in enumerate(names)):
        found[QUDITS] = list(range(len(names)))
    return found | {name: [k] for k, name in enumerate(names) if name.isidentifier() and uses[name] == 1}


def registers_by_name(names: Sequence[str]) -> Registers:
    """The registers of an outcome of which only the digits' names are known."""
    found = named_registers(names)
    found.setdefault(OUTCOME, list(range(len(names))))
    return found


def selected(bits: Sequence[int] | str, names: Sequence[str], registers: Callable[[], Registers]) -> list[int]:
    """Checked positions in an outcome whose digits have these names, from a list or from text such as `0,3-5,b`."""
    if isinstance(bits, str):
        stems: dict[str, list[int]] = {}
        for position, name in enumerate(names):
            stems.setdefault(name.partition("[")[0], []).append(position)
        recorded = {name: cast("Sequence[int]", digits) for name, digits in registers().items() if None not in digits}
        bits = select(bits, len(names), stems | recorded | {name: [k] for k, name in enumerate(names)}, "position")
    positions = [whole(bit, "a position") for bit in bits]
    for position in positions:
        if not 0 <= position < len(names):
            raise InputError(f"there is no position {position}: an outcome has {len(names)} digits")
    if len(set(positions)) != len(positions):
        raise InputError("a position is listed twice")
    return positions


class Part(NamedTuple):
    """A register or a slice of one, named as in an expression, and where its digits are, the lowest first."""

    name: str
    places: list[int]

    def value(self, digits: Sequence[int], dims: Sequence[int]) -> int:
        return number_of([digits[place] for place in self.places], [dims[place] for place in self.places])


def parts_of(registers: Registers, positions: Sequence[int]) -> list[Part]:
    """Cover these positions of an outcome: by whole registers where possible, and then by slices."""
    place_of: dict[int | None, int] = {position: place for place, position in enumerate(positions)}
    left, parts = set(place_of), []
    for name, register in registers.items():
        if name != OUTCOME and not left.isdisjoint(register) and all(digit in place_of for digit in register):
            parts.append(Part(name, [place_of[digit] for digit in register]))
            left.difference_update(register)
    for name, register in registers.items():
        for run in _runs([k for k, digit in enumerate(register) if digit in left]):
            index = "" if len(run) == len(register) else f"[{run[0]}]" if len(run) == 1 else f"[{run[0]}:{run.stop}]"
            parts.append(Part(name + index, [place_of[register[k]] for k in run]))
        left.difference_update(register)
    parts += [Part(f"#{position}", [place_of[position]]) for position in left]
    return sorted(parts, key=lambda part: min(part.places))


def _runs(indices: Sequence[int]) -> list[range]:
    runs: list[range] = []
    for index in indices:
        runs.append(range(runs.pop().start if runs and runs[-1].stop == index else index, index + 1))
    return runs
