"""What `verify` found, as plain values and in words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from concordant_core._base.wording import counted, some
from concordant_core._circuit.circuit import Circuit


def decimal(number: int) -> str:
    """`str` refuses long integers."""
    return f"{Decimal(number):f}"


def place_of(circuit: Circuit, index: int) -> str:
    """An operation as a message names it."""
    return _place(circuit.operations[index].line, index)


def _place(line: int, index: int) -> str:
    return f"line {line}" if line else f"gate {index}"


def _how_many(count: int) -> str:
    if count < 10**6:
        return f"{count:,}"
    return f"{'over ' * (count.bit_count() > 1)}2^{count.bit_length() - 1}"


@dataclass(frozen=True, kw_only=True)
class Counterexample:
    """An input on which the circuit `fails` a `claim`, `clean` or `phase`, and the `reason` in words.

    `old` and `new` have the registers' values. `measured` has the line and gate of each measurement or reset whose
    random result is 1, and all others are 0; it is `None` where the circuit was compiled, which keeps no such record.
    `line` is the first at which a qubit was released dirty, if one was.
    """

    fails: str
    reason: str
    old: Mapping[str, int]
    new: Mapping[str, int]
    measured: Sequence[Mapping[str, int]] | None = None
    line: int | None = None

    def to_json(self) -> dict[str, Any]:
        """Registers' values are decimal text, because JSON readers round large numbers."""
        values = {key: {name: decimal(v) for name, v in vars(self)[key].items()} for key in ("old", "new")}
        return {**vars(self), **values}

    def __str__(self) -> str:
        lines = [self.reason]
        for word, values in (("old", self.old), ("new", self.new)):
            lines += [f"  {word} {name} = {decimal(value)}" for name, value in values.items()]
        if self.measured:
            places = [_place(each["line"], each["gate"]) for each in self.measured]
            lines.append(f"  random results are 1 at {some(places)}, and 0 elsewhere")
        if self.line:
            lines.append(f"  a qubit is first released dirty at line {self.line}")
        return "\n".join(lines)


@dataclass(frozen=True, kw_only=True)
class Verification:
    """`verified` is true if everything `checked` is proved, false with a `counterexample`, or `None` with a `reason`.

    `inputs` is the number of inputs that the question covers, `passed` the number of random ones that passed every
    check, and `provers` are those that took part. The object itself is true only if it is verified, so it can be
    asserted.
    """

    verified: bool | None
    checked: Sequence[str]
    counterexample: Counterexample | None = None
    reason: str = ""
    passed: int = 0
    provers: Sequence[str] = ()
    notes: Sequence[str] = ()
    # `repr` refuses long integers.
    inputs: int = field(default=1, repr=False)

    def __bool__(self) -> bool:
        return self.verified is True

    def to_json(self) -> dict[str, Any]:
        """The object that `concordant verify --json` prints."""
        own = {"counterexample": self.counterexample.to_json()} if self.counterexample else {}
        lists = {key: list(vars(self)[key]) for key in ("checked", "provers", "notes")}
        return {"verified": self.verified, **own, **({"reason": self.reason} if self.reason else {}),
                "inputs": decimal(self.inputs), "passed": self.passed, **lists}  # fmt: skip

    def __str__(self) -> str:
        if self.counterexample:
            return f"fails {self.counterexample.fails}: {self.counterexample}"
        if self.verified:
            inputs = "one input only," if self.inputs == 1 else f"every input ({_how_many(self.inputs)} of them)"
            return f"verified for {inputs} and every measurement result: {', '.join(self.checked) or 'nothing'}"
        return f"undecided: {self.reason}\n{counted(self.passed, 'random input')} passed"
