"""The parts of a line of a Stim file."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from concordant_core import InputError, Limits
from concordant_core.interfaces.readers import Quantity, quoted

_LINE = re.compile(r"([A-Za-z][A-Za-z0-9_]*)(\[[^\]]*\])?(?:\(([^()]*)\))?(?:\s+(.*))?")
_TAG = r"\[[^\]\n]*+\]"
# A brace ends a statement, so another can follow it on its line.
_BRACE = re.compile(rf"\s*+(?:\}}|REPEAT\b(?:{_TAG})?+[^{{#]*+\{{)", re.I)
_TAGGED = re.compile(rf"(?:{_BRACE.pattern})*+(?:\s*+\w++{_TAG})?", re.I)
_NUMBERS = re.compile(r"\s*(?:[0-9]{1,18}+(?:\s+|$))*+", re.ASCII)
_RECORD = re.compile(r"rec\[-([0-9]{1,18})\]", re.I)
_FACTOR = re.compile(r"!?([XYZ])([0-9]+)")
SWEEP = re.compile(r"sweep\[[0-9]{1,18}\]", re.I)
# As in Stim, probabilities that exclude each other may sum to this, which allows for their rounding.
_LARGEST_SUM = 1 + Fraction(1, 10**7)


def uncommented(line: str) -> str:
    """A `#` in a tag starts no comment."""
    if "#" not in line:
        return line
    tagged = _TAGGED.match(line)
    comment = line.find("#", tagged.end() if tagged else 0)
    return line if comment < 0 else line[:comment]


def statements(lines: Iterable[str]) -> Iterator[str]:
    """Each `}` and `REPEAT ... {` at the start of a line, and then the rest of it."""
    for line in lines:
        position, braced = 0, "{" in line or "}" in line
        while braced and (brace := _BRACE.match(line, position)):
            yield brace[0].lstrip()
            position = brace.end()
        if rest := line[position:].lstrip():
            yield rest


class Instruction(NamedTuple):
    """`NAME[tag](arguments) targets`. The name is in capitals, and `arguments` is `None` if there are no brackets."""

    name: str
    tag: str
    arguments: str | None
    targets: str

    @staticmethod
    def parse(line: str) -> Instruction:
        match = _LINE.fullmatch(line)
        if match is None:
            raise InputError(f"{quoted(line)} is not a Stim instruction")
        name, tag, arguments, targets = match.groups()
        return Instruction(name.upper(), tag or "", arguments, targets or "")


@lru_cache(maxsize=4096)
def probabilities(name: str, arguments: str | None, *counts: int) -> tuple[Fraction, ...]:
    """The arguments, as the chances of cases that exclude each other. `counts` may say how many there can be."""
    given = 0 if arguments is None else arguments.count(",") + 1
    if counts and given not in counts:
        raise InputError(f"{name} takes {' or '.join(map(str, counts))} argument(s), not {given}")
    found = _as_written(arguments)
    if (total := sum(found)) > _LARGEST_SUM:
        raise InputError(f"the probabilities of {name} sum to more than 1")
    return tuple(p / max(total, 1) for p in found)


@lru_cache(maxsize=4096)
def are_scaled(arguments: str | None) -> bool:
    """Whether `probabilities` divides these by their sum."""
    return sum(_as_written(arguments)) > 1


def _as_written(arguments: str | None) -> tuple[Fraction, ...]:
    words = [] if arguments is None else arguments.split(",")
    found = tuple(Quantity.decimal(word.strip()).fraction("a probability") for word in words)
    for word, p in zip(words, found, strict=True):
        if not 0 <= p <= 1:
            raise InputError(f"{quoted(word.strip())} is not a probability: it must lie between 0 and 1")
    return found


def lookback(word: str) -> int | None:
    """The k of `rec[-k]`."""
    match = _RECORD.fullmatch(word)
    return int(match[1]) if match else None


class Product(NamedTuple):
    """A product of Paulis on distinct qubits, times `i` to the power `turns`."""

    letters: str
    qubits: tuple[int, ...]
    turns: int


class Targets:
    """Reads targets, and keeps the `highest` qubit that they name."""

    def __init__(self, limits: Limits) -> None:
        self._limits, self.highest = limits, -1

    def qubit(self, word: str) -> int | None:
        """The qubit that a word would name as a target."""
        return qubit if word.isdigit() and len(word) <= 9 and (qubit := int(word)) < self._limits.qudits else None

    def qubits(self, targets: str) -> list[int]:
        if not _NUMBERS.fullmatch(targets):
            wrong = next((word for word in targets.split() if not _NUMBERS.fullmatch(word)), targets)
            raise InputError(f"the target {quoted(wrong)} is not supported here")
        qubits = list(map(int, targets.split()))
        if qubits and (highest := max(qubits)) > self.highest:
            self.highest = highest
            self._limits.check("qudits", highest + 1, "the number of qubits")
        return qubits

    def signed(self, targets: str) -> tuple[list[int], list[bool]]:
        """The qubits, and whether each has a `!`."""
        if "!" not in targets:
            return (qubits := self.qubits(targets)), [False] * len(qubits)
        words = targets.split()
        return self.qubits(" ".join(word.removeprefix("!") or word for word in words)), [w[0] == "!" for w in words]

    def product(self, factors: Sequence[str]) -> Product:
        letters: dict[int, str] = {}
        turns = 0
        for factor in factors:
            if not (match := _FACTOR.fullmatch(factor.upper())):
                raise InputError(f"{quoted(factor)} is not a Pauli target, such as X0")
            (qubit,) = self.qubits(match[2])
            before, after = "IXYZ".index(letters.get(qubit, "I")), "IXYZ".index(match[1])
            # XY = iZ, and so on round the cycle.
            turns += 2 * (factor[0] == "!") + (before and (0, 1, 3)[(after - before) % 3])
            letters[qubit] = "IXYZ"[before ^ after]
        kept = {qubit: letter for qubit, letter in letters.items() if letter != "I"}
        return Product("".join(kept.values()), tuple(kept), turns % 4)

    def observables(self, targets: str) -> list[Product]:
        """Products such as `X0*Z1`, which must be Hermitian."""
        words = re.sub(r" ?\* ?", "*", " ".join(targets.split())).split()
        products = [self.product(word.split("*")) for word in words]
        for word, product in zip(words, products, strict=True):
            if product.turns % 2:
                raise InputError(f"the product {quoted(word)} is not Hermitian")
        return products
