"""Reading a saved program."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from concordant_core._base.errors import InputError, quoted
from concordant_core._base.garbage import no_collection
from concordant_core._circuit.classical.registers import Registers, registers_by_name
from concordant_core._circuit.quantum.states import make_distribution
from concordant_core._config.config import Config
from concordant_core._findings.findings import VERDICTS, Findings
from concordant_core._labels.history import History
from concordant_core._numbers.reading.parsing import quantity
from concordant_core._program.files.loading_tails import check_dimensions, tail_of
from concordant_core._program.files.parts import Parts, below, gate_of, items_of, need, subsystem_of
from concordant_core._program.files.saving import FORMAT, VERSION
from concordant_core._program.files.steps import add_steps
from concordant_core._program.state import FinalState, Tap, rounding_of
from concordant_core._program.subsystems import PostponedBlock, Subsystem
from concordant_core._program.tail_state import TailState, held_after


class _Loader(Parts):
    def registers(self, names: Sequence[str]) -> Registers:
        if "registers" not in self.data:
            return registers_by_name(names)
        with self.section("registers") as items:
            for item in items:
                name, positions = items_of(item, 2)
                need(type(name) is str, "expected a name")
                below([position for position in items_of(positions) if position is not None], len(names))
            return dict(items)

    def history(self) -> History:
        with self.section("distributions") as items:
            for item in items:
                self.limits.check("dimension", len(items_of(item)), "the dimension of a wire")
                need(len(item) > 1, "a wire needs two labels or more")
            distributions = [make_distribution(list(map(self.number, item))) for item in items]
        with self.section("inputs") as items:
            history = History(map(distributions.__getitem__, below(items, len(distributions))))
        tables = self.tables
        with self.section("steps") as items:
            add_steps(history, items, tables)
        return history

    def postponed(
        self, history: History, subsystems: Sequence[Subsystem], dims: Mapping[int, int]
    ) -> list[PostponedBlock]:
        if "deferrals" not in self.data:
            return []
        gates, free, found = self.gates, {subsystem.qudits[0]: subsystem for subsystem in subsystems}, []
        with self.section("deferrals") as items:
            for qudits, calls in (items_of(item, 2) for item in items):
                qudits = below(qudits, len(dims))
                own = [free.pop(qudit) for qudit in qudits if qudit in free]
                need(
                    own and qudits == tuple(q for f in own for q in f.qudits),
                    "a postponed block needs frames of its own",
                )
                held = {qudit: dims[qudit] for qudit in qudits}
                postponed = [gate_of(call, gates, held, history.dims) for call in items_of(calls)]
                found.append(PostponedBlock(own, postponed, history.dims))
                need(found[-1].labels, "the frames of a postponed block have no labels in common")
        return found

    def state(self) -> FinalState:
        history = self.history()
        tail, bases, ensembles = tail_of(self, history) if "tail" in self.data else None, self.bases, self.ensembles
        with self.section("frames") as items:
            subsystems = [subsystem_of(item, ensembles, history.dims) for item in items]
            held = held_after(tail or ())
            dims = held | {
                q: d for subsystem in subsystems for q, d in zip(subsystem.qudits, subsystem.ensemble.dims, strict=True)
            }
            need(
                sorted([*held, *(q for f in subsystems for q in f.qudits)]) == list(range(len(dims))),
                "each qudit needs one frame",
            )
            check_dimensions([*(tail or ()), *subsystems])
        with self.section("outputs") as items:
            taps: list[Tap] = []
            measured: dict[int, int] = {}
            for item in items:
                if isinstance(item, list):
                    qudit, basis = below(item, [len(dims), len(bases)])
                    need(len(bases[basis]) == dims[qudit], "a basis does not fit its qudit")
                    need(measured.setdefault(qudit, basis) == basis, "a qudit is measured in two bases")
                    taps.append((qudit, bases[basis]))
                else:
                    taps.append(below([item], len(history.dims))[0])
        with self.section("names") as names:
            need(
                len(names) == len(taps) and all(isinstance(name, str) for name in names),
                "each output needs a name",
            )
        with self.section("groups") as groups:
            need(sum(below(groups, len(taps) + 1)) == len(taps), "the sizes do not add up")
        history.noisy = self.flag("noisy")
        if tail is None:
            state = FinalState(history, subsystems, self.postponed(history, subsystems, dims), taps, names, groups)
        else:
            need("deferrals" not in self.data, "a program with a 'tail' has no 'deferrals'")
            state = TailState(history, tail, subsystems, taps, names, groups)
        state.cut, state.error = self.flag("cut"), self.error()
        return state

    def error(self) -> Fraction:
        written = self.data.get("error", "0")
        need(isinstance(written, str), "the program's 'error' must be a number as text")
        error = quantity(written).fraction("the program's 'error'")
        need(0 <= error < 1, "the program's 'error' must be from 0 to below 1")
        return error


def _fits(value: Any, shape: Any) -> bool:
    if isinstance(shape, list):
        return type(value) is list and all(_fits(item, shape[0]) for item in value)
    if isinstance(shape, dict):
        if type(value) is not dict:
            return False
        if str in shape:
            return all(_fits(item, shape[str]) for item in value.values())
        return all(key in value and _fits(value[key], kind) for key, kind in shape.items())
    return isinstance(value, shape)


_REPORT: dict[str, Any] = {
    "verdict": str, "gate": int | None, "line": int | None, "qudits": [int], "reason": str,
    "evidence": dict | None, "competing_bases": [[str]], "size": {str: int}, "methods": {str: int},
    "windows": [{"qudits": [int], "size": int, "opened": int, "closed": int | None}],
    "backends": dict, "calls": {str: int}, "notes": [str], "source": str,
    "carried_on": [{"method": str, "qudits": [int], "first": int, "last": int | None}],
    "sampled": dict | None,
}  # fmt: skip
_SAMPLED = {"gates": [int], "trials": int, "seed": int, "total_variation": float, "confidence": float}
# What the first release did not write.
_LATER_FIELDS: dict[str, Any] = {"carried_on": [], "sampled": None}


@no_collection()
def parse_program(source: str, config: Config) -> tuple[FinalState, Findings, Registers]:
    try:
        data = json.loads(source)
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON: {error.msg}", "", error.lineno, error.colno) from None
    except (ValueError, RecursionError):
        raise InputError("the JSON is past the limit on digits or nesting") from None
    need(isinstance(data, dict) and data.get("format") == FORMAT, f"this is not a {FORMAT} file")
    version = data.get("version")
    need(
        type(version) is int and 1 <= version <= VERSION,
        f"the program has version {quoted(version)}, and this Concordant reads 1 to {VERSION}; upgrade it",
    )
    saved: Any = data.get("report")
    if isinstance(saved, dict):
        saved = {**_LATER_FIELDS, **saved}
    need(_fits(saved, _REPORT) and saved["verdict"] in VERDICTS, "the program's 'report' is not valid")
    need(
        saved["sampled"] is None
        or (_fits(saved["sampled"], _SAMPLED) and saved["verdict"] in ("assumed", "undecided")),
        "the program's 'report' is not valid",
    )
    fields: dict[str, Any] = {key: tuple(saved[key]) if isinstance(saved[key], list) else saved[key] for key in _REPORT}
    fields["competing_bases"] = tuple(map(tuple, fields["competing_bases"]))
    loader = _Loader(data, source, config)
    state = loader.state()
    return state, Findings(**fields, rounding=rounding_of(state)), loader.registers(state.names)
