"""Integer expressions of classical digits."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from concordant_core._base.errors import InputError, quoted
from concordant_core._base.limits import active_limits

# What each operator does to constants.
OPERATORS: Mapping[str, Callable[..., int]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "//": operator.floordiv, "%": operator.mod,
    "**": operator.pow, "&": operator.and_, "|": operator.or_, "^": operator.xor, "~": operator.invert,
    "<<": operator.lshift, ">>": operator.rshift, "==": operator.eq, "!=": operator.ne, "<": operator.lt,
    "<=": operator.le, ">": operator.gt, ">=": operator.ge, "not": operator.not_, "popcount": int.bit_count,
    "and": lambda a, b: bool(a and b), "or": lambda a, b: bool(a or b), "if": lambda test, a, b: a if test else b,
}  # fmt: skip
_OPERANDS = {"~": 1, "not": 1, "popcount": 1, "if": 3}
_BINARY = bytes.maketrans(b"\0\1", b"01")


@dataclass(frozen=True, eq=False, repr=False)
class Expression:
    """An integer that depends on classical bits. It has any size and sign, and never wraps."""

    operator: str
    operands: tuple[Operand, ...]

    @staticmethod
    def of_bits(bits: Sequence[int]) -> Expression:
        """These classical bits (or digits) as an unsigned integer, with the first lowest."""
        return Expression("bits", tuple(bits))

    @staticmethod
    def apply(operator: str, *operands: Operand) -> Operand:
        """An operator on expressions and whole numbers, as in `apply("<", a, 3)`. Constants are worked out.

        These are as in Python: `+ - * & | ^ ~ << >> == != < <= > >=`, and `// % **` with a constant on the right.
        `and`, `or` and `not` give 1 or 0. `popcount` counts the 1s of the absolute value, and `if` takes a test and
        two values. A shift by a negative amount that is not a constant counts as no shift.
        """
        if operator not in OPERATORS or len(operands) != _OPERANDS.get(operator, 2):
            raise InputError(f"there is no operator {quoted(operator)} with {len(operands)} operand(s)")
        if not all(isinstance(operand, Expression | int) for operand in operands):
            raise InputError("an operand must be an Expression or a whole number")
        right = operands[-1]
        if operator in ("//", "%", "**") and not isinstance(right, int):
            raise InputError(f"the right side of {operator} must be a constant")
        if operator in ("//", "%") and right == 0:
            raise InputError("division by zero")
        if operator in ("**", "<<", ">>") and isinstance(right, int) and right < 0:
            raise InputError(f"the right side of {operator} cannot be negative")
        constants = [int(operand) for operand in operands if isinstance(operand, int)]
        if len(constants) < len(operands):
            return Expression(operator, operands)
        active_limits().check("expression", _size(operator, *constants), "the size of this constant in bits")
        return int(OPERATORS[operator](*constants))

    def __repr__(self) -> str:
        return f"<Expression {self.operator}>"


Operand: TypeAlias = Expression | int


def bits_in(part: Expression) -> list[int]:
    """The bits of a part that `Expression.of_bits` made."""
    return [bit for bit in part.operands if isinstance(bit, int)]


def parts_in(value: Operand) -> Iterator[Expression]:
    """Each part once, after its operands. A loop in a file can make a chain longer than Python's stack."""
    stack, seen = [value] if isinstance(value, Expression) else [], set[Expression]()
    while stack:
        if missing := [x for x in stack[-1].operands if isinstance(x, Expression) and x not in seen]:
            stack += missing
        elif (part := stack.pop()) not in seen:
            seen.add(part)
            yield part


def worked_out(operator: str, *operands: Sequence[int]) -> list[int]:
    """An operator in each of some runs, given the values that its operands take in them."""
    if operator in ("<<", ">>"):
        operands = operands[0], [max(amount, 0) for amount in operands[1]]
    return list(map(int, map(OPERATORS[operator], *operands)))


def moved(value: Operand, bit_for: Callable[[int], int]) -> Operand:
    """The same expression of other bits."""
    found: dict[Operand, Operand] = {}
    for part in parts_in(value):
        operands = map(bit_for, bits_in(part)) if part.operator == "bits" else (found.get(x, x) for x in part.operands)
        found[part] = Expression(part.operator, tuple(operands))
    return found.get(value, value)


def number_of(digits: Sequence[int], dims: Sequence[int]) -> int:
    """The number that digits of these dimensions spell, the first lowest."""
    if set(dims) == {2}:
        # The loop would take quadratic time on a wide register.
        return int(bytes(reversed(digits)).translate(_BINARY), 2)
    number = 0
    for digit, dimension in zip(reversed(digits), reversed(dims), strict=True):
        number = number * dimension + digit
    return number


def _size(operator: str, left: int, *rest: int) -> int:
    """About how many bits the operator's result has."""
    if operator == "**":
        return (left.bit_length() - 1) * rest[0]
    if operator == "<<":
        return left and left.bit_length() + rest[0]
    return sum(constant.bit_length() for constant in (left, *rest))
