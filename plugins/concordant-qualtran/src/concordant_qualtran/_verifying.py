"""One call that proves a bloq's ancillas, its phase and any claims."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product

from qualtran import Bloq

import concordant_core as cc
from concordant_core.interfaces.readers import quoted
from concordant_qualtran._circuits import Conversion
from concordant_qualtran._claims import rewritten
from concordant_qualtran._ranges import ranges_of
from concordant_qualtran._registers import Word

_GATE = re.compile(r"\bgate (\d+)")
_MOST_PLACES = 4
_CLOSING = "no bloq: it only puts a value in its register"
# The core's reason where it could follow every phase but the global one.
_NOT_EXACTLY = "it must be exact"
# The lengths at which the core's messages cut a claim short.
_QUOTED_LENGTHS = (200, 60)


def verify_bloq(
    bloq: Bloq,
    claims: str | Sequence[str] = (),
    *,
    assume: str | Sequence[str] = (),
    phase: str | int = 0,
    in_range: bool = True,
    exact_phase: bool | None = None,
    config: cc.Config | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> cc.Verification:
    """Prove that the decomposition frees only clean qubits, has this `phase` and meets the claims, or refute it.

    In an expression, and in a counter-example, a register is the whole number that Qualtran means by it, with its sign.
    The inputs are those that meet `assume` and, unless `in_range` is false, lie in the ranges of their types or below
    the bloq's modulus. The global phase is checked if `exact_phase` is true, and by default wherever it can be
    followed; `checked` says when it was not. The rest is as for `concordant_core.verify`.
    """
    config = config or cc.Config.discover()
    with config.active():
        conversion = Conversion(bloq, exact_phase is not False)
    circuit, lefts, rights = conversion.circuit, conversion.lefts, conversion.rights
    claimed, assumed = _texts(claims, "claims"), _texts(assume, "assume")
    assumed = [*(ranges_of(bloq, lefts.values()) if in_range else ()), *assumed]
    verify = partial(
        cc.verify,
        circuit,
        [rewritten(text, lefts, rights) for text in claimed],
        assume=[rewritten(text, lefts, rights) for text in assumed],
        phase=rewritten(phase, lefts, rights) if isinstance(phase, str) and phase.strip() != "any" else phase,
        config=config,
        progress=progress,
    )
    found = verify()
    if exact_phase is None and _NOT_EXACTLY in found.reason:
        exact_phase = False
        circuit.set_intent(clean=conversion.clean)
        found = verify()
    if exact_phase is False:
        checked = [f"{each} up to a global one" if each == "the phase" else each for each in found.checked]
        found = replace(found, checked=checked)
    return _in_the_bloqs_terms(found, conversion, claimed, assumed)


def _texts(given: str | Sequence[str], what: str) -> list[str]:
    if isinstance(given, str):
        return [given]
    if isinstance(given, Iterable) and set(map(type, texts := list(given))) <= {str}:
        return texts
    raise cc.InputError(f"{what} must be text, or a list of texts")


def _in_the_bloqs_terms(
    found: cc.Verification, conversion: Conversion, claims: Sequence[str], assumed: Sequence[str]
) -> cc.Verification:
    """With the user's own words, signed values, and the bloq in which each gate that is named lies."""

    def reworded(reason: str) -> str:
        for text, most in product(claims, _QUOTED_LENGTHS):
            ours = rewritten(text, conversion.lefts, conversion.rights)
            reason = reason.replace(quoted(ours, most), quoted(text, most))
        return reason

    found = replace(found, reason=reworded(found.reason), assumed=assumed)
    gates = [int(number) for number in _GATE.findall(found.reason)]
    if example := found.counterexample:
        old, new = (
            _values(example.old, conversion.lefts, conversion.spare),
            _values(example.new, conversion.rights, conversion.spare),
        )
        found = replace(found, counterexample=replace(example, reason=reworded(example.reason), old=old, new=new))
        gates = [] if example.gate is None else [example.gate]
        gates += [*map(int, _GATE.findall(example.reason)), *(each["gate"] for each in example.measured or ())]
    places = {gate: conversion.bloqs_around(gate) for gate in gates[:_MOST_PLACES]}
    notes = [f"gate {gate} is in {' > '.join(bloqs) or _CLOSING}" for gate, bloqs in places.items()]
    return replace(found, notes=[*found.notes, *notes])


def _values(values: Mapping[str, int], words: Mapping[str, Word], spare: Sequence[str]) -> dict[str, int]:
    """The bloq's registers on one side, and those of the others that are not 0."""
    own = {name: word.value(values[name]) for name, word in words.items() if name in values}
    return own | {name: values[name] for name in spare if values.get(name)}
