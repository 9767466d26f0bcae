"""Verify Qualtran's arithmetic bloqs against what their documentation says, and print a table."""

import argparse
import math
import multiprocessing
import random
import re
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import galois
import sympy
from qualtran import QGF, Bloq, BloqBuilder, QInt, QIntOnesComp, QMontgomeryUInt, QUInt, Side
from qualtran.bloqs import arithmetic as ar
from qualtran.bloqs import gf_arithmetic as gf
from qualtran.bloqs import mod_arithmetic as mod
from qualtran.bloqs.arithmetic.comparison import LinearDepthGreaterThan
from qualtran.bloqs.arithmetic.controlled_add_or_subtract import ControlledAddOrSubtract
from qualtran.bloqs.arithmetic.conversions.sign_extension import SignTruncate
from qualtran.bloqs.arithmetic.lists import HasDuplicates, SortInPlace, SymmetricDifference
from qualtran.bloqs.arithmetic.permutation import PermutationCycle
from qualtran.bloqs.arithmetic.sorting import BitonicMerge
from qualtran.bloqs.arithmetic.trigonometric import ArcTan
from qualtran.bloqs.gf_arithmetic.gf2_multiplication import GF2MulMBUC

import concordant_core as cc
from benchmarks.measuring import figure, row
from concordant_qualtran import verify_bloq


class Case(NamedTuple):
    """`results` has the value of each register that the bloq writes. Any other that passes through must be kept."""

    name: str
    bloq: Bloq
    says: str = ""
    results: dict[str, str] | None = None
    assume: Sequence[str] = ()
    more: Sequence[str] = ()

    def claims(self) -> list[str]:
        results = self.results or {}
        written = {name.partition("[")[0] for name in results}
        through = [each for each in self.bloq.signature if each.side == Side.THRU and each.name not in written]
        kept = [each.name + "".join(f"[{k}]" for k in index) for each in through for index in each.all_idxs()]
        values = {name: f"old({name})" for name in kept} | results
        return [*(f"{name} == ({value})" for name, value in values.items() if value), *self.more]


def _constant(n: int) -> int:
    return random.Random(0).getrandbits(n - 1) | 1 << n - 2 | 1


def _and_back(bloq: Bloq) -> Bloq:
    builder = BloqBuilder()
    inputs = {each.name: builder.add_register(each) for each in bloq.signature.lefts()}
    return builder.finalize(**builder.add_d(bloq.adjoint(), **builder.add_d(bloq, **inputs)))


def sums(n: int) -> Iterator[Case]:
    k, half = _constant(n), n // 2

    def wrapped(name: str, value: str) -> dict[str, str]:
        return {f"{name}[:]": f"({value}) % 2**{n}"}

    for kind in (QUInt, QInt):
        whole, tag = kind(n), kind.__name__
        for a, sizes in ((whole, tag), (kind(half), f"{tag}, narrower a")):
            yield Case(f"Add ({sizes})", ar.Add(a, whole), "b += a", wrapped("b", "old(b) + old(a)"))
            yield Case(f"CAdd ({sizes})", ar.CAdd(a, whole), "b += ctrl·a", wrapped("b", "old(b + (a if ctrl else 0))"))
            yield Case(f"Subtract ({sizes})", ar.Subtract(a, whole), "b = a − b", wrapped("b", "old(a) - old(b)"))
            either = wrapped("b", "old(b + a if ctrl else b - a)")
            yield Case(f"ControlledAddOrSubtract ({sizes})", ControlledAddOrSubtract(a, whole), "b ±= a", either)
        yield Case(f"SubtractFrom ({tag})", ar.SubtractFrom(whole), "b −= a", wrapped("b", "old(b) - old(a)"))
        step = -k if kind is QInt else k
        yield Case(f"AddK ({tag})", ar.AddK(whole, step), "x += k", wrapped("x", f"old(x) + {step}"))
        yield Case(f"Negate ({tag})", ar.Negate(whole), "x = −x", wrapped("x", "-old(x)"))
    stepped = wrapped("x", f"old(x + ctrl * {k})")
    yield Case("AddK, controlled", ar.AddK(QUInt(n), k).controlled(), "x += ctrl·k", stepped)
    adder = ar.OutOfPlaceAdder(n)
    yield Case("OutOfPlaceAdder", adder, "c = a + b", {"c": "old(a) + old(b)"})
    yield Case("OutOfPlaceAdder†", adder.adjoint(), "clears c = a + b", assume=["old(c == a + b)"])
    weight, ones = ar.HammingWeightCompute(n), {"out": "popcount(old(x))"}
    yield Case("HammingWeightCompute", weight, "out = ones in x, and x is kept", ones)
    yield Case("HammingWeightCompute", weight, "out = ones in x", ones | {"x": ""})


def bitwise(n: int) -> Iterator[Case]:
    k, half = _constant(n), n // 2
    yield Case("Xor", ar.Xor(QUInt(n)), "y ^= x", {"y": "old(x) ^ old(y)"})
    yield Case("XorK", ar.XorK(QUInt(n), k), "x ^= k", {"x": f"old(x) ^ {k}"})
    yield Case("BitwiseNot", ar.BitwiseNot(QInt(n)), "x = ~x", {"x": "~old(x)"})
    for kind in (QInt, QIntOnesComp):
        short, long, same = kind(half), kind(n), {"y": "old(x)"}
        yield Case(f"SignExtend ({kind.__name__})", ar.SignExtend(short, long), "y = x", same)
        fits = [f"{-(2 ** (half - 1)) + (kind is QIntOnesComp)} <= old(x) < {2 ** (half - 1)}"]
        yield Case(f"SignTruncate ({kind.__name__})", SignTruncate(long, short), "y = x, if it fits", same, fits)
    yield Case("SignedIntegerToTwosComplement", ar.SignedIntegerToTwosComplement(n), "y = x", {"y": "old(x)"})
    cycle = (0, k, 2**n - 2)
    moved = "".join(f"{b} if old(x) == {a} else " for a, b in pairwise((*cycle, 0))) + "old(x)"
    yield Case("PermutationCycle", PermutationCycle(2**n - 1, cycle), "a cycle of 3 values", {"x": moved})


def comparisons(n: int) -> Iterator[Case]:
    k, half = _constant(n), n // 2

    def flips(name: str, bloq: Bloq, test: str, says: str = "") -> Case:
        return Case(name, bloq, f"target ^= {says or test.replace(str(k), 'k')}", {"target": f"old(target ^ ({test}))"})

    yield flips("LessThanConstant", ar.LessThanConstant(n, k), f"x < {k}")
    yield flips("GreaterThanConstant", ar.GreaterThanConstant(n, k), f"x > {k}")
    yield flips("EqualsAConstant", ar.EqualsAConstant(n, k), f"x == {k}")
    yield flips("Equals", ar.Equals(QUInt(n)), "x == y")
    for tag, sizes in (("", (n, n)), (" (first narrower)", (half, n)), (" (second narrower)", (n, half))):
        yield flips(f"LessThanEqual{tag}", ar.LessThanEqual(*sizes), "x <= y")
        yield flips(f"GreaterThan{tag}", ar.GreaterThan(*sizes), "a > b")
    yield flips("LinearDepthGreaterThan", LinearDepthGreaterThan(n), "a > b")
    # Its registers are declared as unsigned even so.
    signed = f"(a ^ {2 ** (n - 1)}) > (b ^ {2 ** (n - 1)})"
    yield (in_twos := flips("LinearDepthGreaterThan (signed)", LinearDepthGreaterThan(n, signed=True), signed, "a > b"))
    close = [f"{-(2 ** (n - 1))} < old((a ^ {2 ** (n - 1)}) - (b ^ {2 ** (n - 1)})) <= {2 ** (n - 1)}"]
    yield in_twos._replace(says=f"{in_twos.says}, if b − a fits", assume=close)
    halves = {
        ">": ar.LinearDepthHalfGreaterThan, ">=": ar.LinearDepthHalfGreaterThanEqual,
        "<": ar.LinearDepthHalfLessThan, "<=": ar.LinearDepthHalfLessThanEqual,
    }  # fmt: skip
    for kind in (QUInt, QInt):
        tag = kind.__name__
        yield flips(f"CLinearDepthGreaterThan ({tag})", ar.CLinearDepthGreaterThan(kind(n)), "ctrl and a > b")
        for sign, make in halves.items():
            test = f"a {sign} b"
            yield Case(f"{make.__name__} ({tag})", make(kind(n)), f"target = {test}", {"target": f"old({test})"})
    for make in halves.values():
        yield Case(f"{make.__name__}, then †", _and_back(make(QUInt(n))), "a and b are kept")


def lists(n: int) -> Iterator[Case]:
    ordered = {"a": "old(b if a > b else a)", "b": "old(a if a > b else b)", "out": "old(a > b)"}
    yield Case("Comparator", ar.Comparator(n), "sorts a, b; out = a > b", ordered)
    xs, pairs = [f"xs[{k}]" for k in range(4)], ["xs[0]", "xs[1]", "ys[0]", "ys[1]"]

    def sorted_from(outputs: Sequence[str], inputs: Sequence[str]) -> list[str]:
        def count(names: Sequence[str], value: str) -> str:
            return " + ".join(f"({name} == {value})" for name in names)

        olds = [f"old({name})" for name in inputs]
        return [" <= ".join(outputs), *(f"{count(outputs, old)} == {count(olds, old)}" for old in olds)]

    yield Case("BitonicSort", ar.BitonicSort(4, n), "sorts 4 numbers", {"xs": ""}, more=sorted_from(xs, xs))
    merged = sorted_from([f"result[{k}]" for k in range(4)], pairs)
    yield Case(
        "BitonicMerge", BitonicMerge(2, n), "merges 2 and 2", {}, ["old(xs[0] <= xs[1] and ys[0] <= ys[1])"], merged
    )
    repeats = {"flag": f"old(flag ^ ({' or '.join(f'{a} == {b}' for a, b in pairwise(xs))}))"}
    in_order = [f"old({' <= '.join(xs)})"]
    yield Case("HasDuplicates", HasDuplicates(4, QUInt(n)), "flag ^= any repeat in 4 sorted", repeats, in_order)


def modular(n: int) -> Iterator[Case]:
    p, k = int(sympy.prevprime(2**n)), _constant(n)
    dtype = QMontgomeryUInt(n, p)

    def case(bloq: Bloq, says: str, name: str, value: str) -> Case:
        return Case(type(bloq).__name__, bloq, f"{says} mod p", {name: f"old({value}) % {p}"})

    yield case(mod.ModAdd(n, p), "y += x", "y", "y + x")
    yield case(mod.CModAdd(dtype, p), "y += ctrl·x", "y", "y + (x if ctrl else 0)")
    yield case(mod.ModSub(dtype, p), "y −= x", "y", "y - x")
    yield case(mod.CModSub(dtype, p), "y −= ctrl·x", "y", "y - (x if ctrl else 0)")
    yield case(mod.ModNeg(dtype, p), "x = −x", "x", "-x")
    yield case(mod.CModNeg(dtype, p), "x = −x if ctrl,", "x", "-x if ctrl else x")
    yield case(mod.ModDbl(QUInt(n), p), "x = 2x", "x", "2 * x")
    yield case(mod.ModAddK(n, p, k), "x += k", "x", f"x + {k}")
    yield case(mod.CModAddK(k, p, n), "x += ctrl·k", "x", f"x + ctrl * {k}")
    yield case(mod.CtrlScaleModAdd(k, p, n), "y += ctrl·k·x", "y", f"y + (x * {k} if ctrl else 0)")
    yield case(mod.CModMulK(QUInt(n), k, p), "x *= k if ctrl,", "x", f"x * {k} if ctrl else x")
    # This bloq insists on a spare bit.
    small = int(sympy.prevprime(2 ** (n - 1)))
    product = [f"target < {small} and (target * 2**{n} - old(x) * old(y)) % {small} == 0"]
    montgomery = mod.DirtyOutOfPlaceMontgomeryModMul(n, math.gcd(4, n), small)
    yield Case("DirtyOutOfPlaceMontgomeryModMul", montgomery, "target = x·y/2ⁿ mod p", more=product)
    inverse = [f"x < {p} and x * old(x) % {p} == {pow(4, n, p)}"]
    yield Case("KaliskiModInverse", mod.KaliskiModInverse(n, p), "x = 4ⁿ/x mod p", {"x": ""}, ["old(x) != 0"], inverse)


def binary_fields(n: int) -> Iterator[Case]:
    k, modulus = _constant(n), galois.irreducible_poly(2, n)
    field, t = QGF(2, n, modulus), galois.Poly.Int(2)

    def linear(digits: Sequence[str], images: Callable[[int], galois.Poly]) -> str:
        return " ^ ".join(f"({int(images(place))} if {digit} else 0)" for place, digit in enumerate(digits))

    def reduced(name: str, images: Callable[[int], galois.Poly]) -> dict[str, str]:
        return {name: linear([f"old({name}[{i}])" for i in range(n)], lambda i: images(i) % modulus)}

    def coefficients(a: str, b: str) -> list[str]:
        terms = ([f"{a}[{i}] & {b}[{s - i}]" for i in range(n) if 0 <= s - i < n] for s in range(2 * n - 1))
        return [f"({' ^ '.join(each)})" for each in terms]

    def times(a: str, b: str) -> str:
        return linear(coefficients(a, b), lambda s: t**s % modulus)

    yield Case("GF2Addition", gf.GF2Addition(field), "y += x", {"y": "old(x) ^ old(y)"})
    yield Case("GF2AddK", gf.GF2AddK(n, k), "x += k", {"x": f"old(x) ^ {k}"})
    yield Case("GF2Square", gf.GF2Square(field), "x = x²", reduced("x", lambda i: t ** (2 * i)))
    yield Case("GF2MulK", gf.GF2MulK(field, k), "g *= k", reduced("g", lambda i: t**i * galois.Poly.Int(k)))
    yield Case("GF2Square (k = 3)", gf.GF2Square(field, 3), "x = x⁸", reduced("x", lambda i: t ** (8 * i)))
    undone = [f"old(g) == ({linear([f'g[{i}]' for i in range(n)], lambda i: t**i * galois.Poly.Int(k) % modulus)})"]
    yield Case("GF2MulK†", gf.GF2MulK(field, k).adjoint(), "g /= k", {"g": ""}, more=undone)
    yield Case("GF2ShiftRight", gf.GF2ShiftRight(field, 3), "f *= t³", reduced("f", lambda i: t ** (i + 3)))
    divided = reduced("f", lambda i: t**i * (modulus // t) ** 3)
    yield Case("GF2ShiftLeft", gf.GF2ShiftLeft(field, 3), "f /= t³", divided)
    product = f"old({times('x', 'y')})"
    yield Case("GF2Multiplication", gf.GF2Multiplication(field), "result = x·y", {"result": product})
    added = {"result": f"old(result) ^ {product}"}
    yield Case("GF2Multiplication (plus_equal_prod)", gf.GF2Multiplication(field, True), "result += x·y", added)
    yield Case("GF2MulViaKaratsuba", gf.GF2MulViaKaratsuba(field), "result = x·y", {"result": product})
    yield Case("GF2MulMBUC", GF2MulMBUC(field), "clears result = x·y", assume=[f"old(result) == {product}"])
    for bloq, says, factor in (
        (gf.BinaryPolynomialMultiplication(n), "h += f·g", t**0),
        (gf.MultiplyPolyByOnePlusXk(n, n), "h += (1 + tⁿ)·f·g", t**0 + t**n),
    ):
        total = linear(coefficients("f", "g"), lambda s, factor=factor: t**s * factor)
        yield Case(type(bloq).__name__, bloq, says, {"h": f"old(h ^ {total})"})
    inverse = [f"({times('x', 'result')}) == (x != 0)"]
    yield Case("GF2Inverse", gf.GF2Inverse(field), "result = 1/x", more=inverse)


def products(n: int) -> Iterator[Case]:
    added = {"result": f"old(result + a * b) % 2**{2 * n}"}
    yield Case("PlusEqualProduct", ar.PlusEqualProduct(n, n, 2 * n), "result += a·b", added)
    yield Case("Product", ar.Product(n, n), "result = a·b", {"result": "old(a * b)"})
    yield Case("Square", ar.Square(n), "result = a²", {"result": "old(a * a)"})
    # Qualtran 0.7 only counts the gates of these, so there is nothing to hold a claim against.
    for bloq in (
        ar.SumOfSquares(n, 2), ar.ScaleIntByReal(n, n // 2), ar.MultiplyTwoReals(n), ar.SquareRealNumber(n),
        ar.InvertRealNumber(n, n // 2), ar.ToContiguousIndex(n, 2 * n), ar.ArcSin(n, n // 2), ArcTan(n, n),
        SortInPlace(4, QUInt(n)), SymmetricDifference(2, 2, 2, QUInt(n)),
    ):  # fmt: skip
        yield Case(type(bloq).__name__, bloq)


def _refusal(message: str) -> str:
    if not (opaque := re.match(r"the bloq (\S+)( \(in )?.*no decomposition", message)):
        return "refused"
    return f"no decomposition of its {opaque[1]}" if opaque[2] else "no decomposition"


def _answer(case: Case, claims: Sequence[str]) -> tuple[str, str]:
    """The answer in a word or two, and in full."""
    try:
        found = verify_bloq(case.bloq, claims, assume=case.assume)
    except cc.InputError as error:
        return _refusal(str(error)), str(error)
    example = found.counterexample
    answer = f"**fails {example.fails}**" if example else "verified" if found else "undecided"
    return answer, "\n".join([str(found), *found.notes])


def within(seconds: float, work: Callable[[], tuple[str, str]]) -> tuple[str, str, float]:
    """Run in a copy of this process, which has all the imports. The time is that of converting and proving."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    child, start = context.Process(target=lambda: theirs.send(work())), time.perf_counter()
    child.start()
    theirs.close()
    try:
        answer = ours.recv() if ours.poll(seconds) else ("undecided", "out of time")
    except EOFError:
        answer = "crashed", "the process ended with no answer"
    taken = time.perf_counter() - start
    child.kill()
    child.join()
    return *answer, taken


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.qualtran_bloqs", description=__doc__)
    parser.add_argument("names", nargs="*", help="only the bloqs whose names start with one of these")
    parser.add_argument("--bits", type=int, default=32, help="the width of a register, at least 4")
    parser.add_argument("--seconds", type=float, default=30, help="the time allowed for each answer")
    options = parser.parse_args()
    # Whatever the first proof imports is then there for every child.
    verify_bloq(ar.Add(QUInt(4)), "b == old(a + b) % 16")
    row("Bloq", "Checked, beside ancillas and phase", "Answer", "Seconds")
    row(*["---"] * 4)
    for family in (sums, bitwise, comparisons, lists, modular, binary_fields, products):
        for case in family(options.bits):
            if not case.name.startswith(tuple(options.names) or ""):
                continue
            for says, claims in ((case.says, case.claims()), ("nothing more", [])):
                answer, detail, taken = within(options.seconds, partial(_answer, case, claims))
                row(
                    case.name,
                    says,
                    answer,
                    f"over {options.seconds:g}" if taken >= options.seconds else figure(round(taken, 2)),
                )
                if answer != "verified":
                    print(f"{case.name}: {detail}", file=sys.stderr, flush=True)
                if answer != "undecided":
                    break


if __name__ == "__main__":
    main()
