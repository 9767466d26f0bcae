"""Stim's unitary gates as exact matrices, built from what their names say."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, reduce

from concordant_core import Exact, exact
from concordant_core.interfaces.readers import Gate, named_gate

Rows = Sequence[Sequence[Exact]]
_I = exact("i")
_NAMED = {
    "I": "id", "X": "x", "Y": "y", "Z": "z", "H": "h", "H_XZ": "h", "S": "s", "SQRT_Z": "s", "S_DAG": "sdg",
    "SQRT_Z_DAG": "sdg", "SWAP": "swap", "CX": "cx", "CNOT": "cx", "ZCX": "cx", "CY": "cy", "ZCY": "cy",
    "CZ": "cz", "ZCZ": "cz",
}  # fmt: skip
_STIM_NAMES = {ours: theirs for theirs, ours in _NAMED.items()}


def _pauli(letters: str) -> Rows:
    factors = (named_gate(_NAMED[letter]).rows() for letter in letters)
    return reduce(
        lambda left, right: [[a * b for a in upper for b in lower] for upper in left for lower in right],
        factors,
        [[exact(1)]],
    )


def pauli_sum(name: str, terms: dict[str, Exact | int]) -> Gate:
    """The gate that is, up to a factor, this combination of Pauli strings."""
    scaled = [[[x * weight for x in row] for row in _pauli(letters)] for letters, weight in terms.items()]
    rows = [[sum(entries, exact(0)) for entries in zip(*same, strict=True)] for same in zip(*scaled, strict=True)]
    return Gate.from_matrix(rows, [2] * len(next(iter(terms))), name)


def pauli_root(name: str, letters: str, sign: int) -> Gate:
    """The square root of a Pauli string, or its inverse."""
    return pauli_sum(name, {"I" * len(letters): 1, letters: -_I * sign})


def _recipes() -> dict[str, dict[str, Exact | int]]:
    recipes: dict[str, dict[str, Exact | int]] = {"II": {"II": 1}}
    for a, b in ("XY", "XZ", "YZ"):
        recipes[f"H_{a}{b}"], recipes[f"H_N{a}{b}"] = {a: 1, b: 1}, {a: 1, b: -1}
    for order, turn in (("XYZ", -_I), ("ZYX", _I)):
        for negated in ("", *order):
            # A third of a turn about a diagonal; negating one axis reverses its sense.
            axis = {p: turn * (1 if p == negated or not negated else -1) for p in order}
            recipes["C_" + "".join("N" + p if p == negated else p for p in order)] = {"I": 1, **axis}
    for suffix, sign in (("", 1), ("_DAG", -1)):
        for letters in ("X", "Y", "XX", "YY", "ZZ"):
            recipes[f"SQRT_{letters}{suffix}"] = {"I" * len(letters): 1, letters: -_I * sign}
        recipes[f"ISWAP{suffix}"] = {"II": 1, "ZZ": 1, "XX": _I * sign, "YY": _I * sign}
    for a in "XY":
        for b in "XYZ":
            recipes[f"{a}C{b}"] = {"II": 1, f"{a}I": 1, f"I{b}": 1, f"{a}{b}": -1}
    recipes["CZSWAP"] = recipes["SWAPCZ"] = {"ZI": 1, "IZ": 1, "XX": 1, "YY": 1}
    return recipes


_RECIPES = _recipes()
_PERMUTATIONS = {"CXSWAP": (0, 2, 3, 1), "SWAPCX": (0, 3, 1, 2)}


@lru_cache(maxsize=256)
def stim_gate(name: str) -> Gate | None:
    if name in _NAMED:
        return named_gate(_NAMED[name])
    if name in _PERMUTATIONS:
        return Gate.from_permutation(_PERMUTATIONS[name], (2, 2), name)
    return pauli_sum(name, _RECIPES[name]) if name in _RECIPES else None


def stim_name(gate: Gate) -> str:
    """A name for which `stim_gate` gives this gate."""
    return _STIM_NAMES.get(gate.name, gate.name)
