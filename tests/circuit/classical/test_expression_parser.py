import random

import pytest

import concordant_core as cc
from concordant_core._circuit.classical.arithmetic import logic_of
from concordant_core._circuit.classical.expression_parser import parse_expression
from tests.circuit.classical.test_arithmetic import evaluate

SIZES = {"a": 4, "b": 4}


def resolve(digits):
    return [8 * digits.old + 4 * (digits.register == "b") + k for k in digits.positions]


def value(text, a=0, b=0, old_a=0, old_b=0):
    bits = [x >> k & 1 for x in (a, b, old_a, old_b) for k in range(4)]
    found = evaluate(logic_of(parse_expression(text, SIZES, resolve, "--event"), 64, lambda _: 2), bits)
    return found - (found >> 63 << 64)


def unbracketed(rng, depth):
    """Text whose meaning rests on precedence."""
    words = []
    for _ in range(rng.randint(1, 5)):
        atom = f"({unbracketed(rng, depth - 1)})" if depth and rng.random() < 0.2 else rng.choice("aabb0137")
        words += [rng.choice(["", "", "", "-", "~", "+", "- ~"]), atom, rng.choice(["", "", "", "** 2", "% 3", "// 2"])]
        words.append(
            rng.choice(["+", "-", "*", "&", "|", "^", "==", "!=", "<", "<=", ">", ">=", ">> 1 |", "<< 1 + 1 ^"])
        )
    return " ".join(words[:-1])


@pytest.mark.parametrize("seed", range(3))
def test_precedence_is_pythons(seed):
    rng = random.Random(seed)
    forms = ["{}", "{}", "not {} or {} and not {}", "{} if {} else {} if a or b else 5", "not {} and {} or {} > 1"]
    for _ in range(100):
        form = rng.choice(forms)
        text, a, b = form.format(*(unbracketed(rng, 1) for _ in range(3))), rng.randrange(16), rng.randrange(16)
        wanted = eval(text, {"a": a, "b": b})
        assert value(text, a, b) == (bool(wanted) if form.startswith("not") else wanted), text


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("a[0] + 2 * a[-1]", 3), ("a[1:]", 6), ("a[:2]", 1), ("a[::-1]", 11), ("a[1:][1]", 1), ("a[1 + 1:99]", 3),
        ("old(a)", 6), ("old(a)[1]", 1), ("old(a[1:3])", 3), ("old(a + b) - b", 13), ("old (a) [2:] + a", 14),
        ("popcount(a) * popcount(old(b))", 6), ("0xFf + 0b1_0 + 0o7 + 1_000", 1264), ("True + False", 1),
        ("2 ** 3 ** 2", 512), ("-2 ** 2", -4), ("b < a < 14 != 0", 1), ("a and b", 1), ("1" + "0" * 5000 + " % 7", 2),
    ],
    ids=lambda x: str(x)[:30],
)  # fmt: skip
def test_registers_and_numbers(text, wanted):
    assert value(text, a=13, b=2, old_a=6, old_b=9) == wanted


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "1:1: expected a number, a register or '(' but found the end"),
        ("a == c", "1:6: no register is called 'c'; there are a, b"),
        ("a = 1", "1:3: expected an operator or the end but found '='; write '=='"),
        ("(a +\n b", "2:3: expected ')' but found the end"),
        ("a[4]", "1:2: the index is out of range: the register has size 4"),
        ("a[4:]", "1:2: the slice holds none"),
        ("a[::0]", "1:2: the slice holds none"),
        ("a[]", "1:3: expected an index"),
        ("a[b]", "1:3: an index must be a constant"),
        ("a % b", "1:3: the right side of % must be a constant"),
        ("a // 0", "1:3: division by zero"),
        ("a > 1.5", "1:5: '1.5' is not a whole number"),
        ("a == 011", "1:6: '011' is not a whole number"),
        ("a == not b", "1:6: expected a number"),
        ("__import__('os')", "1:1: there is no function '__import__'"),
        ("9 ** 9 ** 9 ** 9", "--limit expression=N"),
        ("(" * 500 + "a" + ")" * 500, "--limit nesting=N"),
        ("-" * 500 + "a", "--limit nesting=N"),
    ],
    ids=lambda x: x[:20],
)
def test_a_fault_is_named_with_its_place(text, message):
    with pytest.raises(cc.InputError) as caught:
        value(text)
    assert str(caught.value).startswith("--event:")
    assert message in str(caught.value)


def test_a_long_sum_needs_no_deep_stack():
    assert value(" ^ ".join(["a"] * 3001), a=5) == 5


def test_any_register_can_be_named_in_quotes():
    circuit = cc.Circuit()
    for name in ("my sum", "if", "q(0)", "it's"):
        circuit.add_qudits(name, 2)
    program = cc.compile(circuit.set_initial("mixed").add("x", 0))
    assert program.event_probability("""'my sum' == old("my sum") ^ 1 and 'my sum'[1] == old('my sum')[1]""") == 1
    assert program.event_probability(r"""'if' + "q(0)" + 'it\'s' == 9""") == cc.exact("1/64")
    for bare, name in (("my sum == 1", "my sum"), ("q(0) == 1", r"q\(0\)")):
        with pytest.raises(cc.InputError, match=f"to name the register '{name}', put it in quotes"):
            program.event_probability(bare)
