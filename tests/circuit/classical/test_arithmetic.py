import itertools
import random

import pytest

import concordant_core as cc
from concordant_core._circuit.classical.arithmetic import logic_of

DIMS = (2, 2, 2, 2, 3, 5)
REGISTERS = {"a": (0, 1, 2), "b": (3,), "c": (4, 5)}


def random_expression(rng, depth):
    """An expression, and the same as Python text."""
    if not depth or rng.random() < 0.15:
        name = rng.choice([*REGISTERS, rng.randint(-9, 9)])
        return (cc.Expression.of_bits(REGISTERS[name]), name) if name in REGISTERS else (name, f"({name})")
    operator = rng.choice(
        [
            "+",
            "-",
            "*",
            "//",
            "%",
            "**",
            "&",
            "|",
            "^",
            "~",
            "<<",
            ">>",
            "==",
            "!=",
            "<",
            "<=",
            ">",
            ">=",
            "and",
            "or",
            "not",
            "popcount",
            "if",
        ]
    )
    parts = [
        random_expression(rng, depth - 1) for _ in range({"~": 1, "not": 1, "popcount": 1, "if": 3}.get(operator, 2))
    ]
    if operator in ("//", "%", "**"):
        constant = rng.randint(0, 3) if operator == "**" else rng.choice([-4, -3, -1, 1, 2, 3, 7, 8])
        parts[1] = constant, f"({constant})"
    elif operator in ("<<", ">>"):
        parts[1] = rng.choice([(2, "2"), (cc.Expression.of_bits(REGISTERS["a"]), "a")])
    forms = {"~": "~{}", "not": "not {}", "popcount": "({}).bit_count()", "if": "{1} if {0} else {2}"}
    form = forms.get(operator, f"bool({{}} {operator} {{}})" if operator.isalpha() else f"{{}} {operator} {{}}")
    values, texts = zip(*parts, strict=True)
    return cc.Expression.apply(operator, *values), f"int({form.format(*texts)})"


def evaluate(logic, digits):
    values = [0]
    for operator, left, right in logic.nodes:
        if operator == "is":
            values.append(int(digits[left] == right))
        else:
            a, b = (values[literal >> 1] ^ literal & 1 for literal in (left, right))
            values.append(a & b if operator == "and" else a ^ b)
    return sum((values[literal >> 1] ^ literal & 1) << place for place, literal in enumerate(logic.outputs))


@pytest.mark.parametrize("seed", range(4))
def test_logic_agrees_with_pythons_integers(seed):
    rng = random.Random(seed)
    every = list(itertools.product(*map(range, DIMS)))
    for _ in range(60):
        expression, text = random_expression(rng, 3)
        logic = logic_of(expression, 40, DIMS.__getitem__)
        for x in rng.sample(every, 12):
            names = {"a": x[0] + 2 * x[1] + 4 * x[2], "b": x[3], "c": x[4] + 3 * x[5]}
            assert evaluate(logic, x) == eval(text, names) % 2**40, (text, x)


@pytest.mark.parametrize(
    ("operator", "right"), [("**", 10**6), ("<<", 10**12), ("<<", cc.Expression.of_bits(range(64)))]
)
def test_a_huge_expression_is_refused(operator, right):
    with pytest.raises(cc.LimitError, match="expression"):
        logic_of(cc.Expression.apply(operator, cc.Expression.of_bits(range(4000)), right), 1, lambda _: 2)


def test_a_count_of_many_bits_stays_narrow():
    total = 0
    for bit in range(255):
        total = cc.Expression.apply("+", total, cc.Expression.of_bits([bit]))
    for value in (total, cc.Expression.apply("popcount", cc.Expression.of_bits(range(255)))):
        logic = logic_of(value, 300, lambda _: 2)
        assert len(logic.nodes) < 255 * 30
        assert [evaluate(logic, [k < ones for k in range(255)]) for ones in (0, 100, 255)] == [0, 100, 255]
