"""Which known gate a misspelt name can only mean.

Short names that look alike are different gates (`ccz` and `cz`, `iswap` and `swap`), so likeness is no guide.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

_SYNONYMS = [
    names.split()
    for names in (
        "x not paulix", "y pauliy", "z pauliz", "h hadamard", "id i identity", "cx cnot", "cz csign",
        "ccx ccnot toffoli", "cswap fredkin", "sdg sdag si", "tdg tdag ti", "sx sqrtx", "sxdg sqrtxdag",
        "p phaseshift", "cp cphaseshift", "depolarize depolarise depolarizing", "amplitudedamp amplitudedamping",
        "phasedamp phasedamping",
    )
]  # fmt: skip
_LONG = 6


def same_gate(name: str, known: Sequence[str]) -> str | None:
    """The known name that differs in case or underscores, is a synonym, or has one slip inside a long word."""
    plain, spelt = _plain(name), {_plain(other): other for other in reversed(known)}
    synonyms = next((names for names in _SYNONYMS if plain in names), [])
    slips = [other for other in spelt if _is_slip(plain, other)]
    return next((spelt[other] for other in (plain, *synonyms, *slips[: len(slips) == 1]) if other in spelt), None)


def _plain(name: str) -> str:
    return name[:200].lower().replace("_", "")


def _is_slip(one: str, other: str) -> bool:
    """Controls, axes, sizes and inverses are told by a name's ends, its digits and its letters x, y and z."""
    if min(len(one), len(other)) < _LONG or (one[:3], one[-1]) != (other[:3], other[-1]):
        return False
    if re.findall("[0-9xyz]", one) != re.findall("[0-9xyz]", other):
        return False
    shorter = [{word, *(word[:k] + word[k + 1 :] for k in range(3, len(word) - 1))} for word in (one, other)]
    return bool(shorter[0] & shorter[1])
