"""What `verify` found, as plain values and in words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from concordant_core._base.wording import counted, some
from concordant_core._findings.paths import Path
from concordant_core._verifying.places import Place


def decimal(number: int) -> str:
    """`str` refuses long integers."""
    return f"{Decimal(number):f}"


def _how_many(count: int) -> str:
    if count < 10**6:
        return f"{count:,}"
    return f"{'over ' * (count.bit_count() > 1)}2^{count.bit_length() - 1}"


@dataclass(frozen=True, kw_only=True)
class Counterexample:
    """An input on which the circuit `fails` a `claim`, `output`, `clean` or `phase`, and the `reason` in words.

    `old` and `new` have the registers' values. `measured` has the line and gate of each measurement or reset whose
    random result is not 0; it is `None` for a shot of the compiled circuit, which keeps no such record. The run goes
    wrong at the operation numbered `gate`, on this `line`. If that is in the second of two circuits, `file` names it.
    """

    fails: str
    reason: str
    old: Mapping[str, int]
    new: Mapping[str, int]
    measured: Sequence[Mapping[str, int]] | None = None
    line: int | None = None
    gate: int | None = None
    file: str | None = None
    _blame: str = field(default="", repr=False, compare=False)
    _path: Path | None = field(default=None, repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        """Registers' values are decimal text, because JSON readers round large numbers."""
        values = {key: {name: decimal(v) for name, v in vars(self)[key].items()} for key in ("old", "new")}
        return {**{key: value for key, value in vars(self).items() if not key.startswith("_")}, **values}

    def __str__(self) -> str:
        lines = [self.reason]
        for word, values in (("old", self.old), ("new", self.new)):
            lines += [f"  {word} {name} = {decimal(value)}" for name, value in values.items()]
        if self.measured:
            places = [Place(each["gate"], each["line"]) for each in self.measured]
            lines.append(f"  random results are 1 at {some(places)}, and 0 elsewhere")
        return "\n".join([*lines, f"  {self._blame}"] if self._blame else lines)


def located(found: Counterexample, place: Place, is_dirty: bool, path: Path) -> Counterexample:
    """With the place where it goes wrong. A qubit may be released dirty there."""
    blame = f"a qubit is first released dirty at {place}" if is_dirty else f"it goes wrong at {place}"
    return replace(found, line=place.line or None, gate=place.gate, file=place.other or None, _blame=blame, _path=path)


@dataclass(frozen=True, kw_only=True, repr=False)
class Verification:
    """`verified` is true if everything `checked` is proved, false with a `counterexample`, or `None` with a `reason`.

    `inputs` is the number of inputs that the question covers, which are those that meet all that is `assumed`. `passed`
    is the number of random ones that failed no check, and `provers` are those that took part. With rounded angles,
    `rounding` bounds the distance from a circuit that is exactly right. The object itself is true only if it is
    verified, so it can be asserted, and pytest then shows why it is not.
    """

    verified: bool | None
    checked: Sequence[str]
    counterexample: Counterexample | None = None
    reason: str = ""
    passed: int = 0
    provers: Sequence[str] = ()
    notes: Sequence[str] = ()
    inputs: int = 1
    assumed: Sequence[str] = ()
    rounding: float | None = None

    def __bool__(self) -> bool:
        return self.verified is True

    def to_json(self) -> dict[str, Any]:
        """The object that `concordant verify --json` prints."""
        found = self.counterexample and self.counterexample.to_json()
        own = {"counterexample": found, "reason": self.reason, "assumed": list(self.assumed), "rounding": self.rounding}
        lists = {key: list(vars(self)[key]) for key in ("checked", "provers", "notes")}
        return {"verified": self.verified, **{key: value for key, value in own.items() if value},
                "inputs": decimal(self.inputs), "passed": self.passed, **lists}  # fmt: skip

    def to_html(self, title: str = "") -> str:
        """One page, with no script and nothing fetched. It draws a counter-example's path to where it goes wrong."""
        from concordant_core._display.page import document

        return document(title or "Verification", self._html(title))

    def __str__(self) -> str:
        if self.counterexample:
            return f"fails {self.counterexample.fails}: {self.counterexample}"
        if not self.verified:
            passed = (
                f"{counted(self.passed, 'random input')} passed{', or missed the assumptions' * bool(self.assumed)}"
            )
            return f"undecided: {self.reason}\n{passed}"
        which = f"every input{' that meets the assumptions' * bool(self.assumed)} ({_how_many(self.inputs)} of them)"
        inputs, checked = "one input only," if self.inputs == 1 else which, ", ".join(self.checked) or "nothing"
        within = f"; angles are rounded, so that holds to within {self.rounding:g}" if self.rounding else ""
        return f"verified for {inputs} and every measurement result: {checked}{within}"

    def __repr__(self) -> str:
        """pytest shows the start and the end of this, so those have the answer and the input."""
        if not (found := self.counterexample):
            return f"<Verification, verified={self.verified}: {self}>".replace("\n", "; ")
        place = "" if found.gate is None else f" at {Place(found.gate, found.line or 0, found.file or '')}"
        values = ", ".join(f"{name}={decimal(value)}" for name, value in found.old.items() if value)
        return f"<Verification, verified=False: fails {found.fails}{place}: {found.reason}; input {values or 'all 0'}>"

    def _repr_html_(self) -> str:
        return self._html("")

    def _html(self, title: str) -> str:
        from concordant_core._display.verification import Shown, verification

        found, first_line = self.counterexample, str(self).partition("\n")[0]
        if not found:
            remarks = [*str(self).splitlines()[1:], *(f"assumed: {each}" for each in self.assumed), *self.notes]
            return verification(title, self.verified, first_line, remarks)
        names = dict.fromkeys([*found.old, *found.new])
        rows = [(k, *(decimal(each[k]) if k in each else "" for each in (found.old, found.new))) for k in names]
        remarks = [line.strip() for line in str(found).splitlines()[1 + len(found.old) + len(found.new) :]]
        return verification(title, False, first_line, [*remarks, *self.notes], Shown(rows, found._path))
