"""Refusing an expression that is past its limit, before seconds go into building its logic.

The expression is worked out on a few inputs. A word of logic is at least as long as any value that it takes, so the
work counted here is never more than `arithmetic.py` would count, and nothing is refused that it would build.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from functools import reduce
from operator import or_

from concordant_core._circuit.classical.arithmetic import check_work
from concordant_core._circuit.classical.expressions import Expression, Operand, bits_in, number_of, parts_in, worked_out

_INPUTS = 8
_ON_PAIRS_OF_BITS = {"+", "-", "&", "|", "^", "==", "!=", "<", "<=", ">", ">="}


def check_size(value: Operand, dimension_of: Callable[[int], int]) -> None:
    """Raise `LimitError` if the logic of a value is sure to pass the limit `expression`."""
    trial, values = _Trial(dimension_of), dict[Expression, list[int]]()
    for part in parts_in(value):
        if part.operator == "bits":
            values[part] = trial.numbers(bits_in(part))
        else:
            operands = [values[x] if isinstance(x, Expression) else [x] * _INPUTS for x in part.operands]
            values[part] = trial.apply(part.operator, operands)
        trial.spend(_width(values[part]))


def _width(values: Sequence[int]) -> int:
    return max(value.bit_length() for value in values)


def _ones(values: Sequence[int]) -> int:
    """The number of bits that are not always 0."""
    return reduce(or_, (value & (1 << value.bit_length()) - 1 for value in values)).bit_count()


class _Trial:
    """Each operator is paid for before it is worked out, so no value grows far past the limit."""

    def __init__(self, dimension_of: Callable[[int], int]) -> None:
        self._dimension_of, self._random = dimension_of, random.Random(0)
        self._digits: dict[int, list[int]] = {}
        self._work = 0

    def spend(self, work: int) -> None:
        self._work += work
        check_work(self._work)

    def numbers(self, digits: Sequence[int]) -> list[int]:
        dims = list(map(self._dimension_of, digits))
        for digit, dimension in zip(digits, dims, strict=True):
            if digit not in self._digits:
                self._digits[digit] = [dimension - 1, *[x % dimension for x in self._random.randbytes(_INPUTS - 1)]]
        return [number_of(each, dims) for each in zip(*map(self._digits.__getitem__, digits), strict=True)]

    def apply(self, operator: str, operands: Sequence[list[int]]) -> list[int]:
        left, right = operands[0], operands[-1]
        if operator == "**":
            return self._power(left, right[0])
        if operator == "*":
            rows = _ones(right)
            self.spend(2 * _width(left) * rows + rows * (rows - 1) // 2)
        elif operator in ("//", "%") and right[0].bit_count() > 1:
            self.spend(2 * (_width(right) + 1) * max(_width(left) - _width(right) + 1, 0))
        elif operator == "<<":
            self.spend(max(0, *right))
        elif operator in _ON_PAIRS_OF_BITS:
            self.spend(_width([*left, *right]))
        return worked_out(operator, *operands)

    def _power(self, base: list[int], exponent: int) -> list[int]:
        found = [1] * _INPUTS
        for digit in format(exponent, "b"):
            found = self.apply("*", [found, found])
            if digit == "1":
                found = self.apply("*", [base, found])
        return found
