"""Integers that are known as the file is read, or only when the circuit runs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TypeAlias

from concordant_core import Expression, InputError
from concordant_core.interfaces.readers import Condition, Quantity

TESTS = ("==", "!=", "<", "<=", ">", ">=", "not", "and", "or")
_ON_INDICES = {"+": int.__add__, "-": int.__sub__, "//": int.__floordiv__, "%": int.__mod__}
# A shift by an amount that may be larger than this is read one amount at a time.
_LONGEST_SHIFT = 2**12


@dataclass(frozen=True, eq=False)
class Stored:
    """A number from `low` to `high` that classical bits hold, in two's complement if it can be negative."""

    bits: tuple[int, ...]
    low: int
    high: int

    def digits(self, number: int) -> tuple[int, ...]:
        return tuple([number >> k & 1 for k in range(len(self.bits))])


@dataclass(frozen=True, eq=False)
class Varying:
    """An expression with its bounds, and one `source` that it reads. It has `bits` if it is simply what they spell."""

    expression: Expression
    low: int
    high: int
    source: Stored
    bits: tuple[int, ...] = ()


Whole: TypeAlias = int | Varying


class NotConstantError(InputError):
    """A number was needed that depends on `source`. The statement can be read again for each value of that."""

    def __init__(self, what: str, source: Stored) -> None:
        super().__init__(f"{what} depends on classical bits in a way that is not supported")
        self.source = source


def known(number: Whole, what: str) -> int:
    if isinstance(number, Varying):
        raise NotConstantError(what, number.source)
    return number


def bounds(number: Whole) -> tuple[int, int]:
    return (number.low, number.high) if isinstance(number, Varying) else (number, number)


def operand(number: Whole) -> Expression | int:
    return number.expression if isinstance(number, Varying) else number


def width_for(low: int, high: int) -> int:
    return high.bit_length() if low >= 0 else max(~low, high).bit_length() + 1


def range_of(width: int, signed: bool) -> tuple[int, int]:
    return (-(1 << width - 1), (1 << width - 1) - 1) if signed else (0, (1 << width) - 1)


def read(stored: Stored, assumed: Mapping[int, int]) -> Whole:
    """The number, which is a constant if values are `assumed` for all of its bits."""
    bits, signed = stored.bits, stored.low < 0
    if all(bit in assumed for bit in bits):
        return wrapped(sum(assumed[bit] << k for k, bit in enumerate(bits)), len(bits), signed)
    expression: Expression | int = Expression.of_bits(bits)
    if signed:
        half = 1 << len(bits) - 1
        expression = Expression.apply("-", Expression.apply("^", expression, half), half)
    assert isinstance(expression, Expression)
    return Varying(expression, stored.low, stored.high, stored, bits)


def of_bits(bits: Sequence[int], assumed: Mapping[int, int], signed: bool = False) -> Whole:
    return read(Stored(tuple(bits), *range_of(len(bits), signed)), assumed)


def part_of(number: Varying, places: Sequence[int], signed: bool = False) -> Whole:
    """The number that some of the `bits` of another spell."""
    part = of_bits([number.bits[place] for place in places], {}, signed)
    return replace(part, source=number.source) if isinstance(part, Varying) else part


def wrapped(number: Whole, width: int, signed: bool) -> Whole:
    """The number that has the same lowest `width` bits, and fits in them."""
    (low, high), (least, most) = bounds(number), range_of(width, signed)
    if least <= low and high <= most:
        return number
    if isinstance(number, int):
        return (number - least) % (1 << width) + least
    if width <= len(number.bits):
        return part_of(number, range(width), signed)
    return apply("+", apply("&", apply("-", number, least), (1 << width) - 1), least)


def truth(number: Whole) -> Whole:
    low, high = bounds(number)
    return number if 0 <= low <= high <= 1 else apply("!=", number, 0)


def apply(operator: str, *numbers: Whole) -> Whole:
    """One of the operators of `Expression.apply`."""
    left, right = numbers[0], numbers[-1]
    # Most expressions are indices, and those of sized integers are worked out in several readings.
    if operator in _ON_INDICES and isinstance(left, int) and isinstance(right, int) and right > 0:
        return _ON_INDICES[operator](left, right)
    varying = [number for number in numbers if isinstance(number, Varying)]
    if not varying:
        return _constant(operator, *[known(number, "") for number in numbers])
    if operator in ("+", "-") and right == 0:
        return left
    if operator in ("==", "!=") and len(varying) == 1:
        numbers = (varying[0], value := known(left if isinstance(left, int) else right, ""))
        if not varying[0].low <= value <= varying[0].high:
            return int(operator == "!=")
        if bits := varying[0].bits:
            numbers = (of_bits(bits, {}), value % (1 << len(bits)))
    if operator in ("//", "%", "**") or (operator == "<<" and bounds(right)[1] > _LONGEST_SHIFT):
        known(right, f"the right side of {operator[0] if operator == '//' else operator}")
    expression = Expression.apply(operator, *map(operand, numbers))
    assert isinstance(expression, Expression)
    low, high = (0, 1) if operator in TESTS else _bounds(operator, *map(bounds, numbers))
    return low if low == high else Varying(expression, low, high, varying[0].source)


def _constant(operator: str, *numbers: int) -> int:
    if operator in ("**", "<<") and numbers[1] > 64:
        # A quantity refuses a number with too many digits before it is worked out.
        Quantity.of(numbers[0] if operator == "**" else 2) ** Quantity.of(numbers[1])
    result = Expression.apply(operator, *numbers)
    assert isinstance(result, int)
    if result.bit_length() > 64 and operator in ("*", "**"):
        Quantity.of(result)
    return result


def _bounds(operator: str, *ranges: tuple[int, int]) -> tuple[int, int]:
    (low, high), (least, most) = ranges[0], ranges[-1]
    if operator == "if":
        return min(ranges[1][0], least), max(ranges[1][1], most)
    if operator == "%":
        return 0, min(high, most - 1) if low >= 0 else most - 1
    if operator == "popcount":
        return 0, max(-low, high).bit_length()
    if operator == "&" and max(low, least) >= 0:
        return 0, min(top for bottom, top in ranges if bottom >= 0)
    if operator in ("&", "|", "^"):
        return range_of(width_for(min(low, least), max(high, most)), min(low, least) < 0)
    if operator in ("<<", ">>"):
        least, most = max(least, 0), max(most, 0)
    # What is left is monotonic in each operand on either side of 0.
    corners = [_constant(operator, a, b) for a, b in product((low, high, min(max(low, 0), high)), (least, most))]
    return min(corners), max(corners)


def quotient(left: Whole, right: Whole) -> Whole:
    """Division that rounds towards zero."""
    divisor = known(right, "a divisor")
    size = apply("//", _negated_if(negative := _is_negative(left), left), abs(divisor))
    return _negated_if(int(divisor < 0), _negated_if(negative, size))


def remainder(left: Whole, right: Whole) -> Whole:
    """What `quotient` leaves, which has the sign of `left`."""
    negative = _is_negative(left)
    return _negated_if(negative, apply("%", _negated_if(negative, left), abs(known(right, "a divisor"))))


def _is_negative(number: Whole) -> Whole:
    return 0 if bounds(number)[0] >= 0 else apply("<", number, 0)


def _negated_if(test: Whole, number: Whole) -> Whole:
    if isinstance(test, int):
        return apply("-", 0, number) if test else number
    return apply("if", test, apply("-", 0, number), number)


def as_condition(test: Expression | int) -> Condition | bool | None:
    """That the test is not 0, as "these bits have these values" or its negation. `None` if it has no such form."""
    if isinstance(test, int):
        return bool(test)
    operator, parts = test.operator, test.operands
    if operator == "bits":
        return negation(_equal(test, 0))
    if operator in ("==", "!=") and isinstance(parts[0], Expression) and isinstance(parts[1], int):
        equal = _equal(parts[0], parts[1]) if parts[0].operator == "bits" else None
        return equal if operator == "==" else negation(equal)
    if operator == "not":
        return negation(as_condition(parts[0]))
    if operator not in ("and", "or"):
        return None
    # A long chain leans to the left, so it is walked without recursion.
    terms: list[Expression | int] = []
    while isinstance(test, Expression) and test.operator == operator:
        test, last = test.operands
        terms.append(last)
    found = [as_condition(term) for term in (test, *reversed(terms))]
    return _conjunction(found) if operator == "and" else negation(_conjunction(list(map(negation, found))))


def negation(condition: Condition | bool | None) -> Condition | bool | None:
    if not isinstance(condition, Condition):
        return None if condition is None else not condition
    if len(condition.bits) == 1 and not condition.negated:
        return Condition(condition.bits, (1 - condition.values[0],))
    return condition._replace(negated=not condition.negated)


def _equal(register: Expression, value: int) -> Condition | bool | None:
    bits = tuple([bit for bit in register.operands if isinstance(bit, int)])
    condition = Condition(bits, tuple([value >> k & 1 for k in range(len(bits))]))
    return condition if len(set(bits)) == len(bits) else None


def _conjunction(terms: Sequence[Condition | bool | None]) -> Condition | bool | None:
    if False in terms:
        return False
    terms = [term for term in terms if term is not True]
    if len(terms) < 2:
        return terms[0] if terms else True
    wanted: dict[int, int] = {}
    for term in terms:
        if not isinstance(term, Condition) or term.negated:
            return None
        if any(wanted.setdefault(bit, value) != value for bit, value in zip(term.bits, term.values, strict=True)):
            return False
    return Condition(tuple(wanted), tuple(wanted.values()))
