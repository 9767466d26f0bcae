"""Outcomes as text."""

from __future__ import annotations

import re
from collections.abc import Sequence

from concordant_core._base.errors import InputError, quoted
from concordant_core._labels.digits import Labels


def separator(dims: Sequence[int]) -> str:
    return "," if max(dims, default=2) > 10 else ""


def parse_outcome(outcome: str | Sequence[int], dims: Sequence[int], joiner: str) -> Labels:
    if isinstance(outcome, str):
        words = outcome.split(",") if joiner or "," in outcome else list(outcome.replace(" ", ""))
        if not all(re.fullmatch(r"\s*[0-9]{1,9}\s*", word) for word in words):
            raise InputError(f"the outcome {quoted(outcome)} must be made of digits")
        outcome = [int(word) for word in words]
    if len(outcome) != len(dims):
        raise InputError(f"the outcome has {len(outcome)} digits, but {len(dims)} are measured")
    for place, (digit, dimension) in enumerate(zip(outcome, dims, strict=True)):
        if not 0 <= digit < dimension:
            raise InputError(f"digit {place} of an outcome must be below {dimension}, not {digit}")
    return tuple(map(int, outcome))


def qiskit_order(outcome: str, groups: Sequence[int], joiner: str) -> str:
    """The last bit on the left, with a space between registers."""
    digits, parts, start = outcome.split(joiner) if joiner else outcome, [], 0
    for size in groups:
        parts.append(joiner.join(digits[start : start + size][::-1]))
        start += size
    return " ".join(reversed(parts))
