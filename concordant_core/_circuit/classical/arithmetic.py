"""Expressions as logic. Conditions, assignments, events and claims are all translated here."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import TypeAlias

from concordant_core._base.limits import active_limits
from concordant_core._circuit.classical.expressions import Expression, Operand, bits_in, parts_in
from concordant_core._circuit.classical.logic import FALSE, TRUE, Literal, Logic, LogicBuilder

# An integer in two's complement, lowest bit first. The last literal is the sign, and repeats for ever.
Word: TypeAlias = list[Literal]
_ZERO, _ONE = [FALSE], [TRUE, FALSE]


def logic_of(value: Operand, width: int, dimension_of: Callable[[int], int]) -> Logic:
    """The lowest `width` bits of a value, given the dimension of each digit that it reads."""
    builder = LogicBuilder()
    arithmetic = _Arithmetic(builder)
    words: dict[Expression, Word] = {}
    # A bound on each sum of unsigned terms. Otherwise a long sum would gain a bit with every term.
    largest: dict[Operand, int] = {}

    def word(operand: Operand) -> Word:
        return words[operand] if isinstance(operand, Expression) else _constant(operand)

    for part in parts_in(value):
        if part.operator == "bits":
            words[part] = arithmetic.digits([(bit, dimension_of(bit)) for bit in bits_in(part)])
        else:
            words[part] = _trimmed(arithmetic.apply(part.operator, *map(word, part.operands)))
        if part.operator == "+" and all(word(x)[-1] == FALSE for x in part.operands):
            largest[part] = sum(largest.get(x) or (1 << len(word(x)) - 1) - 1 for x in part.operands)
            words[part] = _at_most(words[part], largest[part])
        arithmetic.spend(len(words[part]))
    return builder.finish(_padded(word(value), width)[:width])


def check_work(work: int) -> None:
    active_limits().check("expression", work, "the size of this expression in operations on bits")


def _constant(value: int) -> Word:
    size = value.bit_length() + 1
    return [int(digit) for digit in reversed(format(value % (1 << size), f"0{size}b"))]


def _value(constant: Word) -> int:
    return int("".join(map(str, reversed(constant))), 2) - (constant[-1] << len(constant))


def _padded(word: Word, size: int) -> Word:
    return word + word[-1:] * (size - len(word))


def _trimmed(word: Word) -> Word:
    size = len(word)
    while size > 1 and word[size - 1] == word[size - 2]:
        size -= 1
    return word[:size]


def _at_most(word: Word, most: int) -> Word:
    """Without the top bits that a value from 0 to `most` never sets, which folding constants cannot see."""
    return [*word[: most.bit_length()], FALSE] if len(word) > most.bit_length() else word


def _inverted(word: Word) -> Word:
    return [literal ^ 1 for literal in word]


class _Arithmetic:
    def __init__(self, builder: LogicBuilder) -> None:
        self.logic, self._work = builder, 0

    def spend(self, work: int) -> None:
        """Count operations on single bits before they are done, so that a huge expression is refused at once."""
        self._work += work
        check_work(self._work)

    def apply(self, operator: str, a: Word, b: Word = _ZERO, c: Word = _ZERO) -> Word:
        logic = self.logic
        tests: dict[str, Callable[[], Literal]] = {
            "==": lambda: self._nonzero(self._each(logic.xor, a, b)) ^ 1,
            "!=": lambda: self._nonzero(self._each(logic.xor, a, b)),
            "<": lambda: self._difference(a, b)[-1],
            ">=": lambda: self._difference(a, b)[-1] ^ 1,
            ">": lambda: self._difference(b, a)[-1],
            "<=": lambda: self._difference(b, a)[-1] ^ 1,
            "and": lambda: logic.both(self._nonzero(a), self._nonzero(b)),
            "or": lambda: logic.either(self._nonzero(a), self._nonzero(b)),
            "not": lambda: self._nonzero(a) ^ 1,
        }
        values: dict[str, Callable[[], Word]] = {
            "+": lambda: self._sum(a, b),
            "-": lambda: self._difference(a, b),
            "*": lambda: self._product(a, b),
            "//": lambda: self._division(a, _value(b))[0],
            "%": lambda: self._division(a, _value(b))[1],
            "**": lambda: self._power(a, _value(b)),
            "&": lambda: self._each(logic.both, a, b),
            "|": lambda: self._each(logic.either, a, b),
            "^": lambda: self._each(logic.xor, a, b),
            "~": lambda: _inverted(a),
            "<<": lambda: self._shifted(a, b, 1),
            ">>": lambda: self._shifted(a, b, -1),
            "popcount": lambda: self._ones(self._absolute(a)),
            "if": lambda: self._chosen(self._nonzero(a), b, c),
        }
        return [tests[operator](), FALSE] if operator in tests else values[operator]()

    def digits(self, digits: Sequence[tuple[int, int]]) -> Word:
        """The number that these (digit, dimension) pairs spell."""
        logic = self.logic
        if all(dimension == 2 for _, dimension in digits):
            return [*(logic.test(digit, 1) for digit, _ in digits), FALSE]
        number = _ZERO
        for digit, dimension in reversed(digits):
            code = [
                reduce(logic.xor, (logic.test(digit, v) for v in range(dimension) if v >> place & 1), FALSE)
                for place in range(dimension.bit_length() + 1)
            ]
            number = self._sum(self._product(number, _constant(dimension)), code)
        return number

    def _pairs(self, a: Word, b: Word, extra: int = 0) -> Iterator[tuple[Literal, Literal]]:
        size = max(len(a), len(b)) + extra
        self.spend(size)
        return zip(_padded(a, size), _padded(b, size), strict=True)

    def _each(self, gate: Callable[[Literal, Literal], Literal], a: Word, b: Word) -> Word:
        return [gate(x, y) for x, y in self._pairs(a, b)]

    def _chosen(self, test: Literal, then: Word, otherwise: Word) -> Word:
        return _trimmed([self.logic.choose(test, x, y) for x, y in self._pairs(then, otherwise)])

    def _nonzero(self, a: Word) -> Literal:
        return reduce(self.logic.either, a)

    def _sum(self, a: Word, b: Word, carry: Literal = FALSE) -> Word:
        logic, found = self.logic, []
        for x, y in self._pairs(a, b, extra=1):
            differ = logic.xor(x, carry)
            found.append(logic.xor(differ, y))
            carry = logic.xor(carry, logic.both(differ, logic.xor(y, carry)))
        # The sum of two numbers of one sign has that sign, which folding constants alone would not show.
        return _trimmed([*found[:-1], a[-1]] if a[-1] == b[-1] else found)

    def _difference(self, a: Word, b: Word) -> Word:
        return self._sum(a, _inverted(b), TRUE)

    def _absolute(self, a: Word) -> Word:
        return a if a[-1] == FALSE else self._sum(self._each(self.logic.xor, a, a[-1:]), _ZERO, a[-1])

    def _ones(self, a: Word) -> Word:
        found = _ZERO
        for most, bit in enumerate(a, 1):
            found = _at_most(self._sum(found, [bit, FALSE]), most)
        return found

    def _product(self, a: Word, b: Word) -> Word:
        self.spend(len(a) * sum(bit != FALSE for bit in b))
        rows = {place: [self.logic.both(x, bit) for x in a] for place, bit in enumerate(b) if bit != FALSE}
        found = _ZERO
        # A row is shifted only when its turn comes, or the zeros of all would fill the memory before they are counted.
        for place, row in rows.items():
            is_sign = place == len(b) - 1
            found = (self._difference if is_sign else self._sum)(found, [FALSE] * place + row)
        return found

    def _power(self, base: Word, exponent: int) -> Word:
        found = _ONE
        for digit in format(exponent, "b"):
            found = self._product(found, found)
            if digit == "1":
                found = self._product(base, found)
        return found

    def _shifted(self, a: Word, amount: Word, direction: int) -> Word:
        for place, bit in enumerate(amount[:-1]):
            if (test := self.logic.both(bit, amount[-1] ^ 1)) != FALSE:
                self.spend(max(direction << place, 1))
                moved = [FALSE] * (1 << place) + a if direction > 0 else a[min(1 << place, len(a) - 1) :]
                a = self._chosen(test, moved, a)
        return a

    def _division(self, a: Word, divisor: int) -> tuple[Word, Word]:
        """The quotient, rounded down, and the remainder."""
        if divisor < 0:
            quotient, rest = self._division(self._difference(_ZERO, a), -divisor)
            return quotient, self._difference(_ZERO, rest)
        size = (divisor - 1).bit_length()
        if divisor == 1 << size:
            a = _padded(a, size + 1)
            return a[size:], [*a[:size], FALSE]
        # Long division, from the sign down: -1 is -1 times the divisor, plus one less than the divisor.
        quotient, rest = a[-1:], self._chosen(a[-1], _constant(divisor - 1), _ZERO)
        bits = a[:-1]
        if a[-1] == FALSE:
            # The divisor goes into none of the top bits, until they are as many as its own.
            split = max(len(bits) - (size - 1), 0)
            bits, rest = bits[:split], [*bits[split:], FALSE]
        for bit in reversed(bits):
            less = self._difference([bit, *rest], _constant(divisor))
            quotient.insert(0, less[-1] ^ 1)
            rest = [*_padded(self._chosen(less[-1], [bit, *rest], less), size)[:size], FALSE]
        return quotient, rest
