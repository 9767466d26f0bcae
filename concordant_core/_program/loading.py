"""Reading a saved program. Everything is checked here, because the kernels index memory with it."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from math import prod
from typing import Any

from concordant_core._algebra.tower import Tower
from concordant_core._circuit.gates import Gate, Sparse
from concordant_core._circuit.registers import Registers, registers_by_name
from concordant_core._circuit.states import make_basis, make_distribution
from concordant_core._config import Config
from concordant_core._errors import InputError, quoted
from concordant_core._findings.findings import VERDICTS, Findings
from concordant_core._labels.history import History
from concordant_core._labels.steps import Step
from concordant_core._numbers.exact import Exact
from concordant_core._numbers.parsing import exact, quantity
from concordant_core._program.frames import Frame, PostponedBlock, PostponedGate
from concordant_core._program.saving import FORMAT, VERSION
from concordant_core._program.state import FinalState, Tap
from concordant_core._states.ensembles import Ensemble


def _need(condition: object, fault: str) -> None:
    if not condition:
        raise InputError(fault)


def _list(value: Any, length: int | None = None) -> list[Any]:
    _need(type(value) is list, "expected a list")
    _need(length is None or len(value) == length, f"expected {length} items")
    return list(value)


def _below(values: Any, bounds: Sequence[int] | int) -> tuple[int, ...]:
    items = _list(values, None if isinstance(bounds, int) else len(bounds))
    for k, item in enumerate(items):
        bound = bounds if isinstance(bounds, int) else bounds[k]
        if type(item) is not int or not 0 <= item < bound:
            raise InputError(f"expected a whole number below {bound} but found {quoted(item)}")
    return tuple(items)


def _pick(table: Sequence[Any], index: Any) -> Any:
    return table[_below([index], len(table))[0]]


class _Loader:
    def __init__(self, data: dict[str, Any], source: str, config: Config) -> None:
        self.data, self.source, self.limits, self.tower = data, source, config.limits, Tower(config)

    @contextmanager
    def section(self, key: str) -> Iterator[list[Any]]:
        try:
            _need(key in self.data, "it is missing")
            yield _list(self.data[key])
        except InputError as error:
            line = self.source.count("\n", 0, max(self.source.rfind(f'"{key}"'), 0)) + 1
            raise type(error)(f"the program's {key!r} is not valid: {error.message}", "", line) from None

    def flag(self, key: str) -> bool:
        _need(type(self.data.get(key, False)) is bool, f"the program's {key!r} must be true or false")
        return bool(self.data.get(key))

    def number(self, value: Any) -> Exact:
        if isinstance(value, str):
            return exact(value)
        _need(
            isinstance(value, dict) and value.keys() == {"polynomial", "root", "coefficients"},
            "expected a number",
        )
        whole, coefficients = (
            [quantity(c).fraction("a coefficient") for c in _list(value[k])] for k in ("polynomial", "coefficients")
        )
        polynomial = tuple(map(int, whole))
        self.limits.check("field_degree", len(coefficients), "the degree of the number field")
        _need(
            len(polynomial) > 2 and len(coefficients) == 2 * len(polynomial) - 2,
            "a number has the wrong degree",
        )
        _need(
            polynomial[-1] and self.tower.field.factor(polynomial) == [tuple(whole)],
            "a polynomial is not minimal",
        )
        root = _pick(self.tower.roots(polynomial), value["root"])
        return self.tower.adjoin(self.tower.base, root).value(tuple(coefficients))

    def registers(self, names: Sequence[str]) -> Registers:
        if "registers" not in self.data:
            return registers_by_name(names)
        with self.section("registers") as items:
            for item in items:
                name, positions = _list(item, 2)
                _need(type(name) is str, "expected a name")
                _below([position for position in _list(positions) if position is not None], len(names))
            return dict(items)

    def history(self) -> History:
        with self.section("distributions") as items:
            for item in items:
                self.limits.check("dimension", len(_list(item)), "the dimension of a wire")
                _need(len(item) > 1, "a wire needs two labels or more")
            distributions = [make_distribution(list(map(self.number, item))) for item in items]
        with self.section("inputs") as items:
            history = History(_pick(distributions, item) for item in items)
        with self.section("tables") as items:
            tables = [_below(item, len(_list(item))) for item in items]
            _need(all(len(set(table)) == len(table) for table in tables), "a table is not a permutation")
        with self.section("steps") as items:
            for item in items:
                table, targets, controls, values = _list(item, 4)
                targets, controls = _below(targets, len(history.dims)), _below(controls, len(history.dims))
                step = Step(
                    targets,
                    _pick(tables, table),
                    controls,
                    _below(values, [history.dims[w] for w in controls]),
                )
                _need(len({*targets, *controls}) == len(targets) + len(controls), "a step has a wire twice")
                _need(
                    0 < len(targets) < 64 and len(step.table) == prod(history.dims[w] for w in targets),
                    "a table has the wrong size",
                )
                history.steps.append(step)
        return history

    def dimensions(self, items: Any) -> tuple[int, ...]:
        dims = _below(items, self.limits.dimension + 1)
        _need(0 < len(dims) < 64 and min(dims) > 1, "a dimension is below 2")
        return dims

    def ensemble(self, item: Any) -> Ensemble:
        _need(
            isinstance(item, dict) and item.keys() == {"dims", "labels", "columns"},
            "expected dims, labels and columns",
        )
        dims = self.dimensions(item["dims"])
        self.limits.check("window_states", prod(dims), "the dimension of a block")
        labels = tuple(_below(x, self.limits.dimension) for x in _list(item["labels"]))
        _need(labels and len(set(labels)) == len(labels), "the labels are missing or repeated")
        return Ensemble(dims, labels, self.columns(item["columns"], len(labels), prod(dims)))

    def columns(self, items: Any, count: int, size: int) -> tuple[Sparse, ...]:
        columns = []
        for column in _list(items, count):
            pairs = [_list(pair, 2) for pair in _list(column)]
            indices, values = _below([k for k, _ in pairs], size), [self.number(x) for _, x in pairs]
            _need(
                pairs and all(values) and list(indices) == sorted(set(indices)),
                "a state is zero or out of order",
            )
            columns.append(tuple(zip(indices, values, strict=True)))
        return tuple(columns)

    def gate(self, item: Any) -> Gate:
        dims, values, columns = _list(item, 3)
        dims = self.dimensions(dims)
        self.limits.check("dimension", prod(dims), "the dimension of a gate")
        rows = Gate("", dims, self.columns(columns, prod(dims), prod(dims))).rows()
        return Gate.from_matrix(rows, dims).controlled(_below(values, self.limits.dimension))

    def postponed(self, history: History, frames: Sequence[Frame], dims: Mapping[int, int]) -> list[PostponedBlock]:
        if "deferrals" not in self.data:
            return []
        with self.section("gates") as items:
            gates = list(map(self.gate, items))
        free, found = {frame.qudits[0]: frame for frame in frames}, []
        with self.section("deferrals") as items:
            for qudits, calls in (_list(item, 2) for item in items):
                qudits = _below(qudits, len(dims))
                own = [free.pop(qudit) for qudit in qudits if qudit in free]
                _need(
                    own and qudits == tuple(q for f in own for q in f.qudits),
                    "a postponed block needs frames of its own",
                )
                postponed = []
                for index, sites, guards in (_list(call, 3) for call in _list(calls)):
                    gate, sites = _pick(gates, index), _below(sites, len(dims))
                    _need(len(set(sites) & set(qudits)) == len(sites), "a gate has a qudit twice, or from outside")
                    controls = len(gate.control_values)
                    _need(tuple(dims[site] for site in sites[controls:]) == gate.dims, "a gate does not fit its qudits")
                    _below(list(gate.control_values), [dims[site] for site in sites[:controls]])
                    wires = _below([_list(guard, 2)[0] for guard in _list(guards)], len(history.dims))
                    labels = _below([label for _, label in guards], [history.dims[wire] for wire in wires])
                    postponed.append(PostponedGate(gate, sites, tuple(zip(wires, labels, strict=True))))
                found.append(PostponedBlock(own, postponed, history.dims))
                _need(found[-1].labels, "the frames of a postponed block have no labels in common")
        return found

    def state(self) -> FinalState:
        history = self.history()
        with self.section("ensembles") as items:
            ensembles = list(map(self.ensemble, items))
        with self.section("frames") as items:
            frames = []
            for index, qudits, wires in (_list(item, 3) for item in items):
                frame = Frame(
                    _below(qudits, self.limits.qudits),
                    _below(wires, len(history.dims)),
                    _pick(ensembles, index),
                )
                _need(len(frame.qudits) == len(frame.ensemble.dims), "a frame does not fit its ensemble")
                _need(len(set(frame.wires)) == len(frame.wires), "a frame has a wire twice")
                for labels in frame.ensemble.labels:
                    _below(list(labels), [history.dims[w] for w in frame.wires])
                frames.append(frame)
            dims = {q: d for frame in frames for q, d in zip(frame.qudits, frame.ensemble.dims, strict=True)}
            _need(
                sorted(q for f in frames for q in f.qudits) == list(range(len(dims))),
                "each qudit needs one frame",
            )
        with self.section("bases") as items:
            bases = [make_basis([list(map(self.number, _list(v))) for v in _list(item)], len(item)) for item in items]
        with self.section("outputs") as items:
            taps: list[Tap] = []
            measured: dict[int, int] = {}
            for item in items:
                if isinstance(item, list):
                    qudit, basis = _below(item, [len(dims), len(bases)])
                    _need(len(bases[basis]) == dims[qudit], "a basis does not fit its qudit")
                    _need(measured.setdefault(qudit, basis) == basis, "a qudit is measured in two bases")
                    taps.append((qudit, bases[basis]))
                else:
                    taps.append(_below([item], len(history.dims))[0])
        with self.section("names") as names:
            _need(
                len(names) == len(taps) and all(isinstance(name, str) for name in names),
                "each output needs a name",
            )
        with self.section("groups") as groups:
            _need(sum(_below(groups, len(taps) + 1)) == len(taps), "the sizes do not add up")
        history.noisy, postponed = self.flag("noisy"), self.postponed(history, frames, dims)
        return FinalState(history, frames, postponed, taps, names, groups, self.flag("cut"))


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


def parse_program(source: str, config: Config) -> tuple[FinalState, Findings, Registers]:
    try:
        data = json.loads(source)
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON: {error.msg}", "", error.lineno, error.colno) from None
    except (ValueError, RecursionError):
        raise InputError("the JSON is past the limit on digits or nesting") from None
    _need(isinstance(data, dict) and data.get("format") == FORMAT, f"this is not a {FORMAT} file")
    version = data.get("version")
    _need(
        type(version) is int and 1 <= version <= VERSION,
        f"the program has version {quoted(version)}, and this Concordant reads 1 to {VERSION}; upgrade it",
    )
    saved: Any = data.get("report")
    if isinstance(saved, dict):
        saved = {**_LATER_FIELDS, **saved}
    _need(_fits(saved, _REPORT) and saved["verdict"] in VERDICTS, "the program's 'report' is not valid")
    _need(
        saved["sampled"] is None
        or (_fits(saved["sampled"], _SAMPLED) and saved["verdict"] in ("assumed", "undecided")),
        "the program's 'report' is not valid",
    )
    fields: dict[str, Any] = {key: tuple(saved[key]) if isinstance(saved[key], list) else saved[key] for key in _REPORT}
    fields["competing_bases"] = tuple(map(tuple, fields["competing_bases"]))
    loader = _Loader(data, source, config)
    state = loader.state()
    return state, Findings(**fields), loader.registers(state.names)
