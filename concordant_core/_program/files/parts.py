"""The parts of a saved program, each checked as it is read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from math import prod
from typing import Any

from concordant_core._algebra.tower import Tower
from concordant_core._base.errors import InputError, quoted
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.states import make_basis
from concordant_core._config.config import Config
from concordant_core._labels.steps import Step
from concordant_core._numbers.exact import Exact
from concordant_core._numbers.reading.parsing import exact, quantity
from concordant_core._numbers.vectors import Basis, Sparse
from concordant_core._program.subsystems import PostponedGate, Subsystem
from concordant_core._states.ensembles import Ensemble

_MOST_SITES = 2**31


def need(condition: object, fault: str) -> None:
    if not condition:
        raise InputError(fault)


def items_of(value: Any, length: int | None = None) -> list[Any]:
    need(type(value) is list, "expected a list")
    need(length is None or len(value) == length, f"expected {length} items")
    return list(value)


def below(values: Any, bounds: Sequence[int] | int) -> tuple[int, ...]:
    items = items_of(values, None if isinstance(bounds, int) else len(bounds))
    for k, item in enumerate(items):
        bound = bounds if isinstance(bounds, int) else bounds[k]
        if type(item) is not int or not 0 <= item < bound:
            raise InputError(f"expected a whole number below {bound} but found {quoted(item)}")
    return tuple(items)


def pick(table: Sequence[Any], index: Any) -> Any:
    return table[below([index], len(table))[0]]


def step_of(item: Any, tables: Sequence[tuple[int, ...]], dims: Sequence[int]) -> Step:
    table, targets, controls, values = items_of(item, 4)
    targets, controls = below(targets, len(dims)), below(controls, len(dims))
    step = Step(targets, pick(tables, table), controls, below(values, [dims[w] for w in controls]))
    need(len({*targets, *controls}) == len(targets) + len(controls), "a step has a wire twice")
    need(0 < len(targets) < 64 and len(step.table) == prod(dims[w] for w in targets), "a table has the wrong size")
    return step


def subsystem_of(item: Any, ensembles: Sequence[Ensemble], dims: Sequence[int]) -> Subsystem:
    index, qudits, wires = items_of(item, 3)
    subsystem = Subsystem(below(qudits, _MOST_SITES), below(wires, len(dims)), pick(ensembles, index))
    need(
        len(set(subsystem.qudits)) == len(subsystem.qudits) == len(subsystem.ensemble.dims),
        "a frame does not fit its ensemble",
    )
    need(len(set(subsystem.wires)) == len(subsystem.wires), "a frame has a wire twice")
    for labels in subsystem.ensemble.labels:
        below(list(labels), [dims[w] for w in subsystem.wires])
    return subsystem


def sites_among(item: Any, held: Mapping[int, int]) -> tuple[int, ...]:
    sites = below(item, _MOST_SITES)
    need(len(held.keys() & sites) == len(sites), "an operation has a qudit twice, or from outside")
    return sites


def guards_of(item: Any, dims: Sequence[int]) -> tuple[tuple[int, int], ...]:
    wires = below([items_of(guard, 2)[0] for guard in items_of(item)], len(dims))
    return tuple(zip(wires, below([label for _, label in item], [dims[wire] for wire in wires]), strict=True))


def gate_of(item: Any, gates: Sequence[Gate], held: Mapping[int, int], dims: Sequence[int]) -> PostponedGate:
    """`held` has the dimensions of the qudits that it may act on, and `dims` those of the wires."""
    index, sites, guards = items_of(item, 3)
    gate, sites = pick(gates, index), sites_among(sites, held)
    controls = len(gate.control_values)
    need(tuple(held[site] for site in sites[controls:]) == gate.dims, "a gate does not fit its qudits")
    below(list(gate.control_values), [held[site] for site in sites[:controls]])
    return PostponedGate(gate, sites, guards_of(guards, dims))


class Parts:
    """The lists that the rest of a program refers to by number."""

    def __init__(self, data: dict[str, Any], source: str, config: Config) -> None:
        self.data, self.source, self.limits, self.tower = data, source, config.limits, Tower(config)

    @contextmanager
    def section(self, key: str) -> Iterator[list[Any]]:
        try:
            need(key in self.data, "it is missing")
            yield items_of(self.data[key])
        except InputError as error:
            line = self.source.count("\n", 0, max(self.source.rfind(f'"{key}"'), 0)) + 1
            raise type(error)(f"the program's {key!r} is not valid: {error.message}", "", line) from None

    def flag(self, key: str) -> bool:
        need(type(self.data.get(key, False)) is bool, f"the program's {key!r} must be true or false")
        return bool(self.data.get(key))

    def number(self, value: Any) -> Exact:
        if isinstance(value, str):
            return exact(value)
        need(
            isinstance(value, dict) and value.keys() == {"polynomial", "root", "coefficients"},
            "expected a number",
        )
        whole, coefficients = (
            [quantity(c).fraction("a coefficient") for c in items_of(value[k])] for k in ("polynomial", "coefficients")
        )
        polynomial = tuple(map(int, whole))
        self.limits.check("field_degree", len(coefficients), "the degree of the number field")
        need(
            len(polynomial) > 2 and len(coefficients) == 2 * len(polynomial) - 2,
            "a number has the wrong degree",
        )
        need(
            polynomial[-1] and self.tower.field.factor(polynomial) == [tuple(whole)],
            "a polynomial is not minimal",
        )
        root = pick(self.tower.roots(polynomial), value["root"])
        return self.tower.adjoin(self.tower.base, root).value(tuple(coefficients))

    def dimensions(self, items: Any) -> tuple[int, ...]:
        dims = below(items, self.limits.dimension + 1)
        need(0 < len(dims) < 64 and min(dims) > 1, "a dimension is below 2")
        return dims

    def ensemble(self, item: Any) -> Ensemble:
        need(
            isinstance(item, dict) and item.keys() == {"dims", "labels", "columns"},
            "expected dims, labels and columns",
        )
        dims = self.dimensions(item["dims"])
        self.limits.check("window_states", prod(dims), "the dimension of a block")
        labels = tuple(below(x, self.limits.dimension) for x in items_of(item["labels"]))
        need(labels and len(set(labels)) == len(labels), "the labels are missing or repeated")
        return Ensemble(dims, labels, self.columns(item["columns"], len(labels), prod(dims)))

    def columns(self, items: Any, count: int, size: int, states: bool = True) -> tuple[Sparse, ...]:
        columns = []
        for column in items_of(items, count):
            pairs = [items_of(pair, 2) for pair in items_of(column)]
            indices, values = below([k for k, _ in pairs], size), [self.number(x) for _, x in pairs]
            need(
                (pairs or not states) and all(values) and list(indices) == sorted(set(indices)),
                "a state is zero or out of order",
            )
            columns.append(tuple(zip(indices, values, strict=True)))
        return tuple(columns)

    def gate(self, item: Any) -> Gate:
        dims, values, columns = items_of(item, 3)
        dims = self.dimensions(dims)
        self.limits.check("dimension", prod(dims), "the dimension of a gate")
        rows = Gate("", dims, self.columns(columns, prod(dims), prod(dims))).rows()
        return Gate.from_matrix(rows, dims).controlled(below(values, self.limits.dimension))

    @cached_property
    def tables(self) -> list[tuple[int, ...]]:
        with self.section("tables") as items:
            tables = [below(item, len(items_of(item))) for item in items]
            need(all(len(set(table)) == len(table) for table in tables), "a table is not a permutation")
        return tables

    @cached_property
    def ensembles(self) -> list[Ensemble]:
        with self.section("ensembles") as items:
            return list(map(self.ensemble, items))

    @cached_property
    def gates(self) -> list[Gate]:
        with self.section("gates") as items:
            return list(map(self.gate, items))

    @cached_property
    def bases(self) -> list[Basis]:
        with self.section("bases") as items:
            return [make_basis([list(map(self.number, items_of(v))) for v in items_of(x)], len(x)) for x in items]
