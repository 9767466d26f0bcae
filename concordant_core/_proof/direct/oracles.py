"""Phase oracles as small gates, each switched by a Boolean function of the classical qubits."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

from concordant_core._base.limits import active_limits
from concordant_core._circuit.classical.formulas import ALWAYS, parity, summands
from concordant_core._circuit.classical.logic import FALSE, TRUE, Literal, Logic, LogicBuilder
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._circuit.quantum.library import named_gate
from concordant_core._labels.digits import all_labels
from concordant_core._numbers.sums.phases import ONE

# An oracle on this many qubits or fewer can be one matrix, which makes its verdict exact.
_DENSE_QUBITS = 6


@lru_cache(maxsize=256)
def _diagonal(signs: tuple[bool, ...]) -> Gate:
    columns = tuple(((k, -ONE if minus else ONE),) for k, minus in enumerate(signs))
    return Gate("phase_oracle", (2,) * (len(signs).bit_length() - 1), columns)


def _monomials(builder: LogicBuilder, formula: Literal, quantum: Collection[int]) -> dict[tuple[int, ...], Literal]:
    """The formula as a sum of products of quantum qubits, each times a function of the others."""
    # Each term has its product so far, the rest of it, and the quantum qubits that the rest may still read.
    pending = [(tuple[int, ...](), part, quantum) for part in summands(builder, [formula])]
    found: dict[tuple[int, ...], list[Literal]] = {}
    allowance = len(pending) + len(quantum)
    while pending:
        product, rest, readable = pending.pop()
        nodes = map(builder.nodes.__getitem__, builder.under([rest]) if readable else ())
        if not (qubits := {qubit for operator, qubit, _ in nodes if operator == "is" and qubit in readable}):
            found.setdefault(product, []).append(rest)
            continue
        qubits.remove(qubit := min(qubits))
        allowance -= 1
        active_limits().check("dimension", -allowance, "the number of terms of an oracle on superposed qubits")
        is_0, is_1 = (builder.test(qubit, value) >> 1 for value in (0, 1))
        low, high = (builder.substituted(rest, {is_0: value ^ 1, is_1: value}) for value in (FALSE, TRUE))
        terms = (product, low, qubits), ((*product, qubit), parity(builder, [low, high]), qubits)
        pending += [term for term in terms if term[1] != FALSE]
    switches = {product: parity(builder, parts) for product, parts in found.items() if product}
    return {product: switch for product, switch in switches.items() if switch != FALSE}


def factors(formula: Logic, quantum: Collection[int]) -> Iterator[tuple[Gate, Sequence[int], Logic]]:
    """Gates, their qubits and their switches, whose product acts on the state as `(-1)^formula` does.

    A phase that depends on classical qubits alone changes nothing, so it is left out.
    """
    builder = LogicBuilder(formula.nodes)
    groups: dict[Literal, list[tuple[int, ...]]] = {}
    for product, literal in _monomials(builder, formula.outputs[0], quantum).items():
        groups.setdefault(literal, []).append(product)
    every = formula.digits()
    if len(groups) > 1 and len(every) <= _DENSE_QUBITS:
        signs = (formula.holds(dict(zip(every, x, strict=True))) for x in all_labels((2,) * len(every)))
        yield _diagonal(tuple(signs)), every, ALWAYS
        return
    for literal, products in groups.items():
        switch = builder.finish([literal])
        qubits = sorted({qubit for product in products for qubit in product})
        if len(products) > 1 and len(qubits) <= _DENSE_QUBITS:
            ones = ({q for q, bit in zip(qubits, x, strict=True) if bit} for x in all_labels((2,) * len(qubits)))
            yield (
                _diagonal(tuple(sum(map(one.issuperset, products)) % 2 == 1 for one in ones)),
                qubits,
                switch,
            )
        else:
            for product in products:
                yield named_gate("z").controlled((1,) * (len(product) - 1)), product, switch
