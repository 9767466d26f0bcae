"""A trajectory's phase as a function, kept in parts that can cancel one by one."""

from __future__ import annotations

from typing import TypeAlias

from concordant_core._circuit.classical.arithmetic import logic_of
from concordant_core._circuit.classical.expressions import Expression
from concordant_core._circuit.classical.logic import FALSE, TRUE, Literal
from concordant_core._networks.rewriting import Rewriting
from concordant_core._networks.sampled_network import Network

# For each product of coins, as a set of nodes, the function that it is multiplied by.
InCoins: TypeAlias = dict[frozenset[int], Literal]
NO_COINS = frozenset[int]()
# A function that is longer than this as a polynomial in the coins is left whole.
_MOST_TERMS, _MOST_PRODUCTS = 2048, 64


class Expansions:
    """Conditions as polynomials in the coins."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._done: dict[int, InCoins] = {}

    def of(self, literal: Literal) -> InCoins:
        # Most conditions are a single coin, which needs no search.
        if self._is_unexpanded(literal >> 1):
            for node in self._network.under([literal], self._is_unexpanded):
                operator, left, right = self._network.nodes[node]
                self._done[node] = self._joined(node, operator, self._known(left), self._known(right))
        return self._known(literal)

    def _is_unexpanded(self, node: int) -> bool:
        """Whether this is an AND or XOR in which a coin takes part, and has no polynomial yet."""
        return bool(self._network.tossed[node]) and node not in self._network.ranks and node not in self._done

    def _known(self, literal: Literal) -> InCoins:
        if not self._network.tossed[node := literal >> 1]:
            return {NO_COINS: literal}
        plain = {frozenset([node]): TRUE} if node in self._network.ranks else self._done[node]
        return {**plain, NO_COINS: plain.get(NO_COINS, FALSE) ^ 1} if literal & 1 else plain

    def _joined(self, node: int, operator: str, left: InCoins, right: InCoins) -> InCoins:
        network = self._network
        if operator == "and" and len(left) * len(right) <= _MOST_PRODUCTS:
            add_product(network, found := InCoins(), left, right)
        elif operator == "xor" and len(left) + len(right) <= _MOST_TERMS:
            found = dict(left)
            for coins, factor in right.items():
                add_term(network, found, coins, factor)
        else:
            found = {NO_COINS: 2 * node}
        return found


def add_term(network: Network, total: InCoins, coins: frozenset[int], factor: Literal) -> None:
    if (factor := network.xor(total.pop(coins, FALSE), factor)) != FALSE:
        total[coins] = factor


def add_product(network: Network, total: InCoins, left: InCoins, right: InCoins) -> None:
    for coins, factor in left.items():
        for others, second in right.items():
            add_term(network, total, coins | others, network.both(factor, second))


class Phase:
    """The `sign`, and in `turns` the amount that each node adds to the counter where it is 1.

    Node 0 stands for the constant 1 there.
    """

    def __init__(self, network: Network, modulus: int) -> None:
        self.network, self.modulus = network, modulus
        self.sign: InCoins = {}
        self.turns: dict[int, int] = {}

    def turn(self, literal: Literal, amount: int) -> None:
        if literal & 1:
            self._add(0, amount)
        if literal >> 1:
            self._add(literal >> 1, -amount if literal & 1 else amount)

    def _add(self, node: int, amount: int) -> None:
        amount = (self.turns.pop(node, 0) + amount) % self.modulus
        if 2 * amount == self.modulus:
            add_term(self.network, self.sign, NO_COINS, 2 * node or TRUE)
        elif amount:
            self.turns[node] = amount

    def include(self, other: Phase, condition: Literal, expansions: Expansions) -> None:
        """Add another phase where a condition holds."""
        if other.sign:
            terms = expansions.of(condition)
            # Each negated coin in a guard would double the terms.
            if min(len(terms), len(other.sign)) > 1 and len(terms) * len(other.sign) > _MOST_PRODUCTS:
                terms = {NO_COINS: condition}
            add_product(self.network, self.sign, terms, other.sign)
        for node, amount in other.turns.items():
            self.turn(self.network.both(2 * node or TRUE, condition), amount)

    def cancel_turns(self) -> None:
        """Write the turns in earlier nodes, if that soon leaves fewer. Half turns go to the sign, and need no more."""
        rewriting = Rewriting(self.network, self.modulus, self.turns, lambda amount: 2 * amount == self.modulus)
        if (terms := rewriting.run()) is not None and len(terms) < len(self.turns):
            self.turns = {}
            for literal, amount in (*terms, *rewriting.plain):
                self.turn(literal, amount)

    def whole_sign(self) -> Literal:
        total = FALSE
        for coins, factor in self.sign.items():
            for coin in sorted(coins):
                factor = self.network.both(factor, 2 * coin)
            total = self.network.xor(total, factor)
        return total

    def counter(self, width: int) -> list[Literal]:
        """So many bits of a number that equals the counter, modulo the modulus."""
        modulus, constant, terms = self.modulus, self.turns.get(0, 0), []
        for node, amount in sorted(self.turns.items()):
            # Taking away a power of two is adding it where the bit is 0, and a constant.
            if node and (modulus - amount).bit_count() < amount.bit_count():
                terms.append((2 * node + 1, modulus - amount))
                constant += amount
            elif node:
                terms.append((2 * node, amount))
        terms.append((TRUE, constant % modulus))
        # Each negated condition adds a term, so this sum can be larger than any that a run of the machine reaches.
        needed = sum(amount for _, amount in terms).bit_length()
        if needed <= width or (1 << width) % modulus == 0:
            return self.network.total(terms, width)
        remainder = logic_of(Expression.apply("%", Expression.of_bits(range(needed)), modulus), width, lambda _: 2)
        bits = self.network.total(terms, needed)
        found = self.network.include(remainder, lambda bit, value: bits[bit] ^ value ^ 1)
        return [found[output] for output in remainder.outputs]
