"""Phase oracles as small gates, each switched by a Boolean function of the classical qubits."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

from concordant_core._base.limits import active_limits
from concordant_core._circuit.classical.formulas import FALSE, TRUE, Compound, Formula, parity, substitute, variables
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


def _monomials(formula: Formula, quantum: Collection[int]) -> dict[tuple[int, ...], Formula]:
    """The formula as a sum of products of quantum qubits, each times a function of the others."""
    summands = formula.parts if isinstance(formula, Compound) and formula.operator == "xor" else (formula,)
    pending: list[tuple[tuple[int, ...], Formula]] = [((), part) for part in summands]
    found: dict[tuple[int, ...], list[Formula]] = {}
    allowance = len(pending) + len(quantum)
    while pending:
        product, rest = pending.pop()
        qubit = min((q for q in variables(rest) if q in quantum), default=None)
        if qubit is None:
            found.setdefault(product, []).append(rest)
            continue
        allowance -= 1
        active_limits().check("dimension", -allowance, "the number of terms of an oracle on superposed qubits")
        low, high = (substitute(rest, {qubit: value}) for value in (0, 1))
        pending += [term for term in ((product, low), ((*product, qubit), parity([low, high]))) if term[1] != FALSE]
    return {product: switch for product, terms in found.items() if product and (switch := parity(terms)) != FALSE}


def factors(formula: Formula, quantum: Collection[int]) -> Iterator[tuple[Gate, Sequence[int], Formula]]:
    """Gates, their qubits and their switches, whose product acts on the state as `(-1)^formula` does.

    A phase that depends on classical qubits alone changes nothing, so it is left out.
    """
    groups: dict[Formula, list[tuple[int, ...]]] = {}
    for product, switch in _monomials(formula, quantum).items():
        groups.setdefault(switch, []).append(product)
    every = sorted(variables(formula))
    if len(groups) > 1 and len(every) <= _DENSE_QUBITS:
        signs = (substitute(formula, dict(zip(every, x, strict=True))) == TRUE for x in all_labels((2,) * len(every)))
        yield _diagonal(tuple(signs)), every, TRUE
        return
    for switch, products in groups.items():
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
