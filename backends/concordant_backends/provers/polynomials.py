"""The prover `polynomial`: outputs as polynomials over GF(2), rewritten from the last product back to the first.

What is computed and then uncomputed cancels as soon as both are written in the same variables, however long the
circuit before them is. Parities cost it little, so it suits field arithmetic. A chain of carries defeats it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from concordant_core.interfaces.provers import Decision, Logic, Question

# A sum of atoms, which are the bits and the products, as a bit for each. Bit 0 is the constant 1.
_Form: TypeAlias = int
# A product of variables. The empty one is 1.
_Term: TypeAlias = frozenset[int]
_ONE = frozenset[int]()
# Terms that each node adds to the budget, so that a long circuit of small steps gets through.
_PER_NODE = 8
# A term counts once more for each time that it has this many factors.
_FACTORS = 8
_MOST_BITS = 1 << 32


class Polynomials:
    def __init__(self, terms: int) -> None:
        self._terms = terms

    def screen(self, question: Question) -> None:
        return None

    def decide(self, logic: Logic, effort: Fraction) -> Decision | None:
        if len(logic.nodes) * sum(node.operator != "xor" for node in logic.nodes) > _MOST_BITS:
            return None
        rewriting = _Rewriting(logic)
        finished = rewriting.run(int(self._terms * effort) + min(self._terms, _PER_NODE * len(logic.nodes)))
        terms = [item for terms in rewriting.by_last.values() for item in terms.items()]
        possible = 0
        for _, outputs in terms:
            possible |= outputs
        impossible = {place for place in range(len(logic.outputs)) if not possible >> place & 1}
        if not finished or not terms:
            return Decision(impossible)
        # No other term of its polynomial is 1 where just the factors of a shortest term are.
        factors = min((term for term, _ in terms), key=lambda term: (len(term), sorted(term)))
        return Decision(impossible, rewriting.bits_where(factors))


class _Rewriting:
    """All outputs at once: `by_last[k][term]` has a bit for each output with that term, whose last variable is k.

    The variables are not the atoms. Variable k is the first form that was met whose last atom is k, so they are
    independent, and an operand that is a long sum stays one variable until that atom's turn comes.
    """

    def __init__(self, logic: Logic) -> None:
        self._operands: dict[int, tuple[_Form, _Form]] = {}
        self._variables: dict[int, _Form] = {}
        self.by_last: dict[int, dict[_Term, int]] = defaultdict(dict)
        forms, atoms = [0], 0
        for operator, left, right in logic.nodes:
            if operator == "xor":
                forms.append(forms[left >> 1] ^ forms[right >> 1] ^ (left ^ right) & 1)
                continue
            forms.append(1 << (atoms := atoms + 1))
            if operator == "and":
                self._operands[atoms] = forms[left >> 1] ^ left & 1, forms[right >> 1] ^ right & 1
        for place, output in enumerate(logic.outputs):
            self._add({_ONE: 1 << place}, self._in_variables(forms[output >> 1] ^ output & 1))

    def run(self, budget: int) -> bool:
        """Whether only sums of bits are left, within so many terms."""
        for atom in reversed(self._operands):
            if not (terms := self.by_last.get(atom)):
                continue
            left, right = map(self._in_variables, self._operands[atom])
            rest = self._in_variables(self._variables[atom] ^ 1 << atom)
            size = len(terms) + sum(map(len, terms)) // _FACTORS
            if (budget := budget - size * (len(left) * len(right) + len(rest))) < 0:
                return False
            last, parts = frozenset([atom]), [first | second for first in left for second in right] + rest
            self._add({term - last: outputs for term, outputs in self.by_last.pop(atom).items()}, parts)
        return True

    def bits_where(self, ones: _Term) -> list[int]:
        """The bits that are 1, if just these variables are."""
        values = 1
        for atom, form in sorted(self._variables.items()):
            if atom not in self._operands:
                values |= ((form & values).bit_count() + (atom in ones)) % 2 << atom
        return [atom - 1 for atom in range(1, values.bit_length()) if values >> atom & 1]

    def _in_variables(self, form: _Form) -> list[_Term]:
        terms = []
        while form > 1:
            terms.append(frozenset([atom := form.bit_length() - 1]))
            form ^= self._variables.setdefault(atom, form)
        return terms + [_ONE] * form

    def _add(self, terms: dict[_Term, int], factors: Sequence[_Term]) -> None:
        by_last = self.by_last
        for factor in factors:
            for term, outputs in terms.items():
                product = term | factor
                bucket = by_last[max(product, default=0)]
                if remaining := bucket.pop(product, 0) ^ outputs:
                    bucket[product] = remaining
