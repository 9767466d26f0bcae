"""The instructions that a sampler runs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from concordant_core._numbers.exact import Real, binary_digits

if TYPE_CHECKING:
    from numpy.typing import NDArray

# The kinds of instruction, and a flag of `AND`, beside the flips of `_labels/columns.py`.
COIN, BATCH, ASSIGN = 1, 16, 4
FIRST_DEPTH = 64


class Digits(Protocol):
    """A bias that is known only by its binary digits."""

    def digits(self, depth: int) -> tuple[int, bool]:
        """The first binary digits, and whether those are all."""


@dataclass(frozen=True, eq=False)
class Plan:
    """Instructions on `rows` rows of bits, with one shot in each lane. Row 0 is zero, and is never written.

    Each instruction is `(code, t, a, b)`, and no other row is read before it is written:

    - `XOR`: row t ^= row a.
    - `COIN`: row t = coin number b, which is 1 with the a-th bias of `digits`.
    - `AND`, plus any of `NOT_A`, `NOT_B` and `ASSIGN`: row t ^= row a & row b, with either operand negated,
      and with = in place of ^= for `ASSIGN`.

    Bit k of a shot is row `outputs[k]`, negated where `negated[k]` is set. A coin compares its random words
    with the binary digits of its bias: in round r, a lane that is still open becomes 1 if the digit is 1
    and the word has 0, and 0 if the digit is 0 and the word has 1. When the digits of an exact bias end,
    the open lanes become 0.

    `working_rows` is the most rows that are in use at once, if that is known. The rest only keep outputs.

    A sampler with `draws_batches = True` may also get `BATCH + k`, always 2^k of them in a run with the
    same a and b. They draw a rare coin onto each of their rows t, from the coins c[j] of number b + j and bias a + j.
    Where c[0], c[1] and c[2] are all 1, the i-th row is the negation of c[3 + 2*k + 4*i + min(h, 3)], with h the number
    of earlier rows that are 1. Elsewhere it is 1 if c[0] is and c[3:3+k] spell i, lowest bit first, or if c[0] and c[1]
    are and c[3+k:3+2*k] spell i. Any other sampler gets this spelt out in the instructions above, for the same shots.
    """

    rows: int
    instructions: NDArray[np.uint32]
    outputs: NDArray[np.uint32]
    negated: NDArray[np.bool_]
    _biases: Sequence[Real | Digits]
    depth: int = FIRST_DEPTH
    working_rows: int | None = None

    @property
    def shot_bytes(self) -> int:
        """The bytes in one packed shot."""
        return (len(self.outputs) + 7) // 8

    @cached_property
    def digits(self) -> tuple[NDArray[np.uint8], NDArray[np.int64], NDArray[np.bool_]]:
        """For each bias: its first `depth` binary digits, how many of them to use, and whether those are all."""
        table = np.zeros((len(self._biases), self.depth), np.uint8)
        lengths, whole = np.full(len(self._biases), self.depth, np.int64), np.zeros(len(self._biases), np.bool_)
        for k, bias in enumerate(self._biases):
            value, whole[k] = binary_digits(bias, self.depth) if isinstance(bias, Real) else bias.digits(self.depth)
            bits = format(value, f"0{self.depth}b")
            table[k] = np.frombuffer(bits.encode(), np.uint8) & 1
            if whole[k]:
                lengths[k] = len(bits.rstrip("0"))
        return table, lengths, whole

    def deeper(self) -> Plan:
        """The same plan with twice the digits."""
        return replace(self, depth=2 * self.depth)


class Sampler(Protocol):
    """A backend of the kind `sampler`. It may be pickled, and called from several threads at once.

    It may also have `count_values`, with the arguments of `run`, for plans with 1 to 6 outputs. That gives an
    array of how often each value of a shot's one byte comes up, or `None` as `run` does. This and `draws_batches`
    count only in the class that defines `run`.
    """

    def run(self, plan: Plan, key: int, first: int, words: int) -> NDArray[np.uint8] | None:
        """The `64 * words` shots from shot `64 * first` on: one row a shot, packed lowest bit first.

        Coins use `random_words(key, ...)`. The answer is `None` if a coin ran out of digits, and the core
        then asks again with more.
        """


def extra_of(sampler: Sampler, name: str) -> Any:
    """An optional part of a sampler, or `None`. A subclass with a `run` of its own does not inherit such promises."""
    owner = next((kind for kind in type(sampler).__mro__ if "run" in vars(kind)), object)
    return getattr(sampler, name) if name in vars(owner) else None
